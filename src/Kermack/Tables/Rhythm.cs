namespace Kermack.Tables;

/// <summary>The step of times that lie on an exact grid, from which some may be missing.</summary>
/// <param name="Days">The step in days, or in the table's own unit; 0 for months.</param>
/// <param name="Months">The step in calendar months, or 0.</param>
internal sealed record Rhythm(int Days, int Months)
{
    /// <summary>Whether a data frame states that each row covers one step. A file may name a fortnight by its last week.</summary>
    public bool IsStated { get; init; }

    /// <summary>The step in days, with months at their mean length.</summary>
    public double Length => Days + (Months * 365.25 / 12);

    /// <summary>Whether the months are named by their last days.</summary>
    private bool EndsMonths { get; init; }

    public static Rhythm MonthEnds(int months) => new(0, months) { EndsMonths = true };

    /// <summary>Null unless every gap is a whole number of the least one, and that is the commonest.</summary>
    public static Rhythm? Of(double[] times, bool isDated)
    {
        double[] distinct = [.. times.Distinct().Order()];
        if (distinct.Length < 2 || !Array.TrueForAll(distinct, time => double.IsInteger(time) && Math.Abs(time) < int.MaxValue / 2))
        {
            return null;
        }

        bool endsMonths = isDated && Array.TrueForAll(distinct, day => Date(day + 1).Day == 1),
            isMonthly = endsMonths || (isDated && Array.TrueForAll(distinct, day => Date(day).Day == Date(distinct[0]).Day));
        int Count(double time) => isMonthly ? (12 * Date(time).Year) + Date(time).Month : (int)time;
        int[] gaps = [.. distinct.Zip(distinct.Skip(1), (earlier, later) => Count(later) - Count(earlier))];
        int least = gaps.Min();
        return Array.Exists(gaps, gap => gap % least != 0)
            || gaps.Count(gap => gap == least) < gaps.CountBy(gap => gap).Max(each => each.Value)
                ? null
            : isMonthly ? new(0, least) { EndsMonths = endsMonths }
            : new(least, 0);
    }

    /// <summary>Whether the dates are whole steps apart, and at the ends of months where the steps are months.</summary>
    public bool Fits(double[] days) =>
        Array.TrueForAll(days, day =>
            double.IsInteger(day)
            && (Months == 0 ? (day - days[0]) % Days == 0 : Date(day + 1).Day == 1 && (Date(day).Month - Date(days[0]).Month) % Months == 0)
        );

    public double After(double time) =>
        Months == 0 ? time + Days
        : EndsMonths ? Date(time + 1).AddMonths(Months).DayNumber - 1
        : Date(time).AddMonths(Months).DayNumber;

    private static DateOnly Date(double day) => DateOnly.FromDayNumber((int)day);
}
