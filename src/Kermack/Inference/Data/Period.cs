using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>The usual spacing of a table's rows, in its own time.</summary>
/// <param name="Length">The commonest gap.</param>
/// <param name="Months">The gap in calendar months where it is a whole number of them, whose lengths differ; else 0.</param>
/// <param name="EndsMonths">Whether the rows fall on the last days of months.</param>
internal sealed record Period(double Length, int Months, bool EndsMonths)
{
    // Times such as 44.0385 for fortnights are rounded.
    private const double Rounding = 0.03;

    /// <summary>That of the table, unless the column keeps a slower rhythm of its own, as weekly deaths in a daily file. Null for one row.</summary>
    public static Period? Of(TimeTable table, DataColumn column)
    {
        double[] own = [.. table.Times.Where((_, row) => column.Has(row))];
        Period? stated = table.Reading.Unit is { IsStated: true } unit ? new(unit.Length, unit.Months, unit.Months > 0) : null;
        return
            own.Length > 3
            && (stated is null || own.Length < table.Times.Count)
            && Of(own, table.IsDated) is { } period
            && own.Zip(own.Skip(1)).Count(pair => period.Follows(pair.First, pair.Second)) >= 0.8 * (own.Length - 1)
            ? period
            : stated ?? Of([.. table.Times], table.IsDated);
    }

    /// <summary>The time some periods later, or earlier.</summary>
    public double After(double time, int periods)
    {
        if (Months == 0)
        {
            return time + (periods * Length);
        }

        int shift = EndsMonths ? 1 : 0;
        return DateOnly.FromDayNumber((int)time + shift).AddMonths(periods * Months).DayNumber - shift;
    }

    public bool Follows(double earlier, double later) => Math.Abs(After(later, -1) - earlier) <= Rounding * Length;

    private static Period? Of(double[] times, bool isDated)
    {
        double[] gaps = [.. times.Zip(times.Skip(1), (earlier, later) => later - earlier).Order()];
        (int first, int count) = (0, 0);
        for (int from = 0, to = 0; from < gaps.Length; from++)
        {
            while (to < gaps.Length && gaps[to] <= gaps[from] * (1 + Rounding))
            {
                to++;
            }

            (first, count) = to - from > count ? (from, to - from) : (first, count);
        }

        if (count == 0)
        {
            return null;
        }

        double length = gaps[first] == gaps[first + count - 1] ? gaps[first] : gaps[first..(first + count)].Average();
        static int DayOfMonth(double time) => DateOnly.FromDayNumber((int)time).Day;
        bool isLong = isDated && length >= 28,
            endsMonths = isLong && Array.TrueForAll(times, time => DayOfMonth(time + 1) == 1);
        bool isMonthly = endsMonths || (isLong && Array.TrueForAll(times, time => DayOfMonth(time) == DayOfMonth(times[0])));
        return new Period(length, isMonthly ? (int)Math.Round(length / 30.44) : 0, endsMonths);
    }
}
