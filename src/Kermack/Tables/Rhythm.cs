namespace Kermack.Tables;

/// <summary>The step of times that lie on an exact grid, from which some may be missing.</summary>
/// <param name="Days">The step in days, or in the table's own unit; 0 for months.</param>
/// <param name="Months">The step in calendar months, or 0.</param>
internal sealed record Rhythm(int Days, int Months)
{
    /// <summary>Whether the months are named by their last days.</summary>
    private bool EndsMonths { get; init; }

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

    public double After(double time) =>
        Months == 0 ? time + Days
        : EndsMonths ? Date(time + 1).AddMonths(Months).DayNumber - 1
        : Date(time).AddMonths(Months).DayNumber;

    private static DateOnly Date(double day) => DateOnly.FromDayNumber((int)day);
}
