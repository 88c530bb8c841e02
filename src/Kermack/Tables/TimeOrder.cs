using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Puts times in order, and explains what to do where one comes twice.</summary>
internal static class TimeOrder
{
    /// <summary>The times of a file with those that are missing from their grid.</summary>
    public static double[] Filled(double[] times, bool isDated, Reading reading)
    {
        Rhythm rhythm = reading.Unit
            ?? Rhythm.Of(times, isDated)
            ?? throw new InputException(
                Code.WhichPeriod,
                $"The times of {reading.Name} are not evenly spaced, so {Mention.FillZeros} cannot tell which are missing.",
                "Leave it out, and add the rows with 0."
            );
        List<double> grid = [times.Min()];
        for (double last = times.Max(); grid[^1] < last;)
        {
            grid.Add(
                grid.Count < TableLimits.CountedPeriods
                    ? rhythm.After(grid[^1])
                    : throw Limits.Exceeded(
                        $"{reading.Name} has too long a span to fill",
                        Words.Count(TableLimits.CountedPeriods, "period"),
                        "Look for a mistyped time."
                    )
            );
        }

        return [.. grid];
    }

    /// <summary>All the times that some groups have, in rising order.</summary>
    /// <param name="times">The time of each row.</param>
    /// <param name="groups">The rows of each group.</param>
    /// <param name="besides">Times to have even if no group has them.</param>
    /// <param name="reading">The record to add to.</param>
    /// <param name="repeated">The error for two rows of one group with the same time.</param>
    /// <param name="positions">For each group, its row at each of the times, or -1.</param>
    public static double[] Align(
        double[] times,
        List<RowGroup> groups,
        double[] besides,
        Reading reading,
        Func<int, int, InputException> repeated,
        out int[][] positions
    )
    {
        double[] shared = [.. groups.SelectMany(group => group.Rows).Select(row => times[row]).Union(besides).Order()];
        TableLimits.CheckCells((long)shared.Length * groups.Count, reading.Name);
        positions = new int[groups.Count][];
        bool rises = true;
        for (int each = 0; each < groups.Count; each++)
        {
            int[] own = positions[each] = new int[shared.Length];
            Array.Fill(own, -1);
            int last = -1;
            foreach (int row in groups[each].Rows)
            {
                int at = Array.BinarySearch(shared, times[row]);
                own[at] = own[at] < 0 ? row : throw repeated(own[at], row);
                (rises, last) = (rises && at > last, at);
            }
        }

        if (!rises)
        {
            reading.Note("The times were not in rising order, and are sorted.");
        }

        return shared;
    }

    /// <summary>Names the columns that sort the rows into series, judged by two rows of the same time; null if there are none.</summary>
    public static string? SuggestFilter(Layout layout, List<Row> rows, List<int> columns, Row first, Row second, Reading reading)
    {
        List<string> Values(int column) => [.. rows.Select(row => row[column]).Distinct()];

        // Text is the likelier key. A column of numbers is one only if it takes few values.
        List<int> differing = columns.FindAll(i => first[i] != second[i]);
        List<int> keys = differing.FindAll(i => !Cells.IsValue(first[i]) && !Cells.IsValue(second[i]));
        keys = keys.Count > 0 ? keys : differing.FindAll(i => Values(i).Count * 2 <= rows.Count);
        if (keys.Count == 0)
        {
            return null;
        }

        int key = keys.Find(i => i == keys[^1] || first[i].Length > 0);
        return $"They differ in {Words.List(keys.ConvertAll(i => layout.Names[i]))}. "
            + $"Choose one series, as in {Mention.Filter.With(Words.Quoted($"{layout.Names[key]}={first[key]}"))}; "
            + $"that column holds {Words.List(Values(key))}."
            + (reading.Options.IsForSeries ? "" : $" Or keep them all with {Mention.Group.With(Words.Quoted(layout.Names[key]))}.");
    }
}
