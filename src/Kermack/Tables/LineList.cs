using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Counts the cases of a table that has a row for each.</summary>
internal static class LineList
{
    /// <summary>The column <c>count</c>, for every period from the first case to the last.</summary>
    /// <param name="times">The distinct times in the table.</param>
    /// <param name="cases">How many cases each time has.</param>
    /// <param name="isDated">Whether the times are day numbers.</param>
    /// <param name="period">What to count by.</param>
    /// <param name="weeks">The calendar, where the times are weeks already.</param>
    /// <param name="reading">The options, and the record to add to.</param>
    public static TimeTable Count(
        double[] times,
        List<int> cases,
        bool isDated,
        CountingPeriod period,
        WeekCalendar? weeks,
        Reading reading
    )
    {
        int step = period == CountingPeriod.Week || weeks is not null ? 7 : 1;
        WeekCalendar calendar = weeks ?? reading.Options.Weeks ?? WeekCalendar.Iso;
        (double first, double last) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int i = 0; i < times.Length; i++)
        {
            times[i] =
                !isDated ? Math.Ceiling(times[i] / step) * step
                : step == 7 ? Calendars.EndOfWeek(Math.Floor(times[i]), calendar)
                : Math.Floor(times[i]);
            (first, last) = (Math.Min(first, times[i]), Math.Max(last, times[i]));
        }

        if (!((last - first) / step < TableLimits.CountedPeriods))
        {
            throw Limits.Exceeded(
                $"The cases in {reading.Name} run from {TimeTable.Text(first, isDated)} to {TimeTable.Text(last, isDated)}",
                Words.Count(TableLimits.CountedPeriods, "period"),
                "Look for a mistyped time."
            );
        }

        double[] ends = new double[(int)((last - first) / step) + 1];
        double?[] counts = new double?[ends.Length];
        for (int i = 0; i < ends.Length; i++)
        {
            (ends[i], counts[i]) = (first + (i * step), 0);
        }

        for (int i = 0; i < times.Length; i++)
        {
            counts[(int)((times[i] - first) / step)] += cases[i];
        }

        string by =
            step == 1 ? "day"
            : isDated ? $"{Calendars.Describe(calendar)}, each standing for its last day"
            : "7 days, each ending at its time";
        reading.Note($"Each row is one case. Column \"count\" holds {Words.Count(cases.Sum(), "case")} by {by}.");
        return new TimeTable(reading, ends, isDated, [new DataColumn("count", counts, _ => null)], null);
    }
}
