using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Puts times in order, and explains what to do where one comes twice.</summary>
internal static class TimeOrder
{
    // Daily reports come within some hours of each other. A third of a day is more than that.
    private const double WideClock = 1.0 / 3;

    /// <summary>Sorts the times, and gives the position that each had. A time of day is dropped where each date has one row.</summary>
    /// <param name="times">Sorted in place.</param>
    /// <param name="isDated">Whether they are day numbers.</param>
    /// <param name="reading">The record to add to.</param>
    /// <param name="repeated">The error for two positions with the same time.</param>
    public static int[] Sort(double[] times, bool isDated, Reading reading, Func<int, int, InputException> repeated)
    {
        int[] order = new int[times.Length];
        bool rises = true,
            sharesDay = false,
            hasClock = false;
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = i;
            rises &= i == 0 || times[i] > times[i - 1];
            hasClock |= isDated && times[i] % 1 != 0;
        }

        if (!rises)
        {
            Array.Sort(times, order);
            reading.Note("The times were not in rising order, and are sorted.");
        }

        for (int i = 1; i < times.Length; i++)
        {
            sharesDay |= Math.Floor(times[i]) == Math.Floor(times[i - 1]);
            if (times[i] == times[i - 1])
            {
                int end = Array.LastIndexOf(times, times[i]) + 1;
                Array.Sort(order, i - 1, end - i + 1);
                throw repeated(order[i - 1], order[i]);
            }
        }

        if (hasClock)
        {
            reading.Note(sharesDay ? "The time of day is kept, as some dates have several rows." : "The time of day is dropped.");
            if (!sharesDay && times.Max(time => time % 1) - times.Min(time => time % 1) > WideClock)
            {
                reading.Warn(
                    Code.ClockDropped,
                    $"The rows of {reading.Name} are from very different times of day, but each is taken at its date alone.",
                    "If the hours matter, give the time as a number, such as the hours since the start.",
                    null
                );
            }

            for (int i = 0; i < times.Length && !sharesDay; i++)
            {
                times[i] = Math.Floor(times[i]);
            }
        }

        return order;
    }

    /// <summary>Names the columns that sort the rows into series, judged by two rows of the same time; null if there are none.</summary>
    public static string? SuggestFilter(Layout layout, List<Row> rows, List<int> columns, Row first, Row second)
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
            + $"that column holds {Words.List(Values(key))}.";
    }
}
