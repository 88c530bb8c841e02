using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Counts the cases of a table that has a row for each.</summary>
/// <param name="timed">A row for each time and group, with the number of its cases.</param>
/// <param name="times">The time of each of those rows.</param>
/// <param name="isDated">Whether the times are day numbers.</param>
/// <param name="period">What to count by.</param>
/// <param name="areWeeks">Whether the times are the ends of weeks already.</param>
internal sealed class LineList(TimedRows timed, double[] times, bool isDated, CountingPeriod period, bool areWeeks)
{
    // A few cases may well fall on days in a row, one on each.
    private const int FewestRegular = 5;

    /// <summary>The column <c>count</c> of each group, for every period from the first case to the last.</summary>
    public TimeTable Count(List<RowGroup> groups, Reading reading)
    {
        int step = period == CountingPeriod.Week || areWeeks ? 7 : 1;
        WeekCalendar calendar = reading.Options.Weeks ?? WeekCalendar.Iso;
        bool keepsWeeks = areWeeks && Array.TrueForAll(times, time => (time - times[0]) % 7 == 0);
        double End(int row) =>
            !isDated ? Math.Ceiling(times[row] / step) * step
            : step == 7 && !keepsWeeks ? Calendars.EndOfWeek(Math.Floor(times[row]), calendar)
            : Math.Floor(times[row]);
        int[] all = [.. groups.SelectMany(group => group.Rows)];
        (double first, double last) = (all.Min(End), all.Max(End));
        if (!((last - first) / step < TableLimits.CountedPeriods))
        {
            throw Limits.Exceeded(
                $"The cases in {reading.Name} run from {TimeTable.Text(first, isDated)} to {TimeTable.Text(last, isDated)}",
                Words.Count(TableLimits.CountedPeriods, "period"),
                "Look for a mistyped time."
            );
        }

        double[] ends = [.. Enumerable.Range(0, (int)((last - first) / step) + 1).Select(at => first + (at * step))];
        TableLimits.CheckCells((long)ends.Length * groups.Count, reading.Name);
        DataColumn Counted(RowGroup group)
        {
            double?[] counts = new double?[ends.Length];
            Array.Fill(counts, 0);
            group.Rows.ForEach(row => counts[(int)((End(row) - first) / step)] += timed.Counts[row]);
            return new DataColumn("count", counts, _ => null) { Labels = group.Labels };
        }

        string by =
            step == 1 ? "day"
            : isDated ? $"{(keepsWeeks ? "weeks" : Calendars.Describe(calendar))}, each standing for its last day"
            : "7 days, each ending at its time";
        reading.Note($"Each row is one case. Column \"count\" holds {Words.Count(all.Sum(row => timed.Counts[row]), "case")} by {by}.");
        return new TimeTable(reading, ends, isDated, groups.ConvertAll(Counted), null);
    }

    /// <summary>Warns where the rows seem to hold counts: a heading says so, or there are as many rows for every time of a regular run.</summary>
    public void CheckRowsAreCases(Layout layout, List<int> others, Reading reading)
    {
        List<int> numeric = others.FindAll(i => Layout.IsMostly(timed.Rows, i, Cells.IsNumber));
        List<int> counts = numeric.FindAll(i =>
            Headings.NamesCount(layout.Headings[i]) && timed.Rows.Exists(row => Numeral.Parse(row[i]).Either > 1)
        );
        double[] distinct = [.. times.Distinct().Order()];
        bool isRegular =
            distinct.Length >= FewestRegular
            && timed.Counts.TrueForAll(count => count == timed.Counts[0])
            && distinct.Zip(distinct.Skip(1), (earlier, later) => later - earlier).CountBy(gap => gap).Max(gap => gap.Value)
                >= 0.8 * (distinct.Length - 1);
        if (counts.Count > 0 || (isRegular && numeric.Count > 0))
        {
            reading.Warn(
                Code.CountsCounted,
                $"{reading.Name} looks like a table of counts, but each row is counted as one case, whatever it holds in "
                    + $"{Printable.List((counts.Count > 0 ? counts : numeric).Select(i => Words.Quoted(layout.Names[i])), "or", most: 4)}.",
                $"If so, leave out {Mention.Count}. {Mention.Sum.With("week")} adds days up, and {Mention.Group} parts the rows of several places.",
                layout.HeaderPlace
            );
        }
    }
}
