using System.Globalization;
using Kermack.Algebra;

namespace Kermack.Reports.Charts;

/// <summary>Round values along an axis, and their labels.</summary>
internal static class Ticks
{
    private static readonly double[] Multiples = [1, 2, 5, 10];
    private static readonly int[] DaySteps = [1, 2, 7, 14];
    private static readonly int[] MonthSteps = [1, 2, 3, 6];

    /// <summary>At most <paramref name="gaps"/> + 1 ticks. With <paramref name="ascii"/>, 10⁻⁵ is written 1e-5.</summary>
    public static Tick[] Along(Axis axis, int gaps, bool ascii = false, DateOnly? dayZero = null) =>
        dayZero is { } zero
        && axis.High - axis.Low >= 2
        && zero.DayNumber + axis.Low >= 0
        && zero.DayNumber + axis.High <= DateOnly.MaxValue.DayNumber
            ? Dates(axis, gaps, zero)
        : axis.Log && axis.High / axis.Low >= 10 ? Logarithmic(axis, gaps, ascii)
        : Linear(axis, gaps, ascii);

    private static double RoundStep(double least)
    {
        least = Math.Max(least, 1e-305);
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * Multiples.First(multiple => multiple * power >= least * (1 - 1e-9));
    }

    private static IEnumerable<double> Steps(double low, double high, double step)
    {
        double first = Math.Ceiling(low / step - 1e-9);
        int count = (int)(Math.Floor(high / step + 1e-9) - first) + 1;
        return Enumerable.Range(0, Math.Max(count, 0)).Select(index => (first + index) * step);
    }

    private static Tick[] Linear(Axis axis, int gaps, bool ascii)
    {
        double step = RoundStep(axis.High / gaps - axis.Low / gaps),
            size = Math.Max(Math.Abs(axis.Low), Math.Abs(axis.High));
        while (Steps(axis.Low, axis.High, step).Count() < 2 && step > 1e-304)
        {
            step = RoundStep(step / 2.6);
        }

        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9));
        string Text(double value) =>
            value == 0 ? "0"
            : size is >= 1e-4 and < 1e10 ? value.ToString($"N{decimals}", CultureInfo.InvariantCulture)
            : Scientific(value, ascii);
        return [.. Steps(axis.Low, axis.High, step).Select(value => new Tick(value, ascii ? Text(value) : Text(value).Replace('-', '−')))];
    }

    private static Tick[] Logarithmic(Axis axis, int gaps, bool ascii)
    {
        double low = Math.Log10(axis.Low),
            high = Math.Log10(axis.High);
        double[] multiples = high - low < 2 ? Multiples[..3] : [1];
        bool written = low > -4 && high < 5;
        return
        [
            .. from power in Steps(Math.Floor(low), high, Math.Max(1, RoundStep((high - low) / gaps)))
            from multiple in multiples
            let value = multiple * Math.Pow(10, power)
            where axis.Fraction(value) is > -1e-9 and < 1 + 1e-9
            select new Tick(value, written ? value.ToString("#,0.####", CultureInfo.InvariantCulture) : Scientific(value, ascii)),
        ];
    }

    private static string Scientific(double value, bool ascii)
    {
        string text = value.ToString(Math.Abs(value) < 1e-308 ? "0e0" : "0.###########e0", CultureInfo.InvariantCulture);
        string[] parts = text.Split('e');
        string power = "10" + string.Concat(parts[1].Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
        return ascii ? text
            : parts[0] == "1" ? power
            : $"{parts[0]}×{power}";
    }

    private static Tick[] Dates(Axis axis, int gaps, DateOnly zero)
    {
        double least = (axis.High - axis.Low) / gaps;
        int days = DaySteps.FirstOrDefault(step => step >= least),
            months = MonthSteps.FirstOrDefault(step => step * 30.5 >= least);
        int years = (int)RoundStep(Math.Max(1, least / 365.25));
        // Day number 0 was a Monday, so weekly ticks fall on Mondays.
        DateOnly[] dates =
        [
            .. Steps(axis.Low, axis.High, 1)
                .Select(day => zero.AddDays((int)day))
                .Where(date =>
                    days > 0 ? date.DayNumber % days == 0
                    : months > 0 ? date.Day == 1 && (date.Month - 1) % months == 0
                    : date.DayOfYear == 1 && date.Year % years == 0
                ),
        ];
        string Format(int index) =>
            days == 0
                ? months > 0
                    ? "MMM yyyy"
                    : "yyyy"
                : index == 0 || dates[index].Year != dates[index - 1].Year
                    ? "d MMM yyyy"
                    : "d MMM";
        string Text(int index) => dates[index].ToString(Format(index), CultureInfo.InvariantCulture);
        return [.. dates.Select((date, index) => new Tick(date.DayNumber - zero.DayNumber, Text(index)))];
    }

    /// <summary>A value to stand alone, as on a contour.</summary>
    public static string Alone(double value) => NumberText.Rounded(value, 4).Replace('-', '−');
}
