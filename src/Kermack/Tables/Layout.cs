using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Where a table starts under its titles, and what its columns are called.</summary>
internal sealed class Layout
{
    private Layout(List<Row> rows, int header, int start, Predicate<string> isKnown)
    {
        Start = start;
        Header = header < 0 ? null : rows[header];
        Titles = header < 0 ? start : header;
        List<Row> data = rows[start..].FindAll(row => row.Filled > 1 && !Cells.IsNote(row.Opening));
        int width = Header is { IsOfFrame: true, Typed: { } columns } ? columns.Length : Header?.Width ?? TypicalWidth(rows[start..]);

        // R's write.table has no heading over the row names. Decimal commas without quotes also leave the heading short.
        Shift =
            Header is { IsOfFrame: false }
            && data.Count > 0
            && data.TrueForAll(row => row.Width == width + 1)
            && (Header.Text.StartsWith('"') || !isKnown(Header.Opening))
                ? 1
                : 0;
        Headings = new string[width + Shift];
        Names = new string[Headings.Length];
        HashSet<string> seen = [],
            repeated = [];
        for (int i = 0; i < Headings.Length; i++)
        {
            string heading = (Header?[i - Shift] ?? "").ReplaceLineEndings(" ");
            Headings[i] = heading is ['#', _, ..] && i == Shift && !Header!.IsOfFrame ? heading[1..].TrimStart() : heading;
            if (!seen.Add(Headings[i]))
            {
                repeated.Add(Headings[i]);
            }
        }

        for (int i = 0; i < Names.Length; i++)
        {
            Names[i] =
                Headings[i].Length == 0 ? $"column {i + 1}"
                : repeated.Contains(Headings[i]) ? $"{Headings[i]} (column {i + 1})"
                : Headings[i];
        }
    }

    public Row? Header { get; }

    /// <summary>How many rows stand above the table.</summary>
    public int Titles { get; }

    /// <summary>The position of the first row of data.</summary>
    public int Start { get; }

    /// <summary>1 where the header is a cell short, so that each heading belongs to the next column.</summary>
    public int Shift { get; }

    /// <summary>As the file has them, one for each column of data.</summary>
    public string[] Headings { get; }

    /// <summary>The headings, made distinct and never empty.</summary>
    public string[] Names { get; }

    public List<int> Columns => Span(0, Names.Length);

    public Place? HeaderPlace => Header?.Place(0);

    public static Layout At(List<Row> rows, int header) => new(rows, header, header + 1, _ => false);

    /// <summary>Finds the first row of data, then the header above it.</summary>
    /// <param name="rows">The first rows of the file.</param>
    /// <param name="name">The file's name.</param>
    /// <param name="isValue">Tells data from headings.</param>
    /// <param name="isKnown">Tells the usual headings of this kind of table.</param>
    public static Layout Find(List<Row> rows, string name, Predicate<string> isValue, Predicate<string> isKnown)
    {
        if (rows.Count == 0)
        {
            throw Empty(name);
        }

        if (rows[0].IsOfFrame)
        {
            return At(rows, 0);
        }

        List<Row> data = rows.FindAll(row => row.Any(isValue) && !Cells.IsNote(row.Opening));
        int width = TypicalWidth(data.Count > 0 ? data : rows);
        int least = Math.Min(width, 2);
        int key = KeyColumn(data, width, isValue);
        bool dated = key >= 0 && IsMostly(data, key, Cells.IsDate);
        int start = rows.FindIndex(row =>
            (dated ? Cells.IsDate(row[key]) : isValue(row[key]))
            && !Cells.IsNote(row.Opening)
            && (row.Filled >= least || row.Width > width / 2)
        );
        if (start < 0)
        {
            // No column of numbers: a list of labels, or a table whose numbers are all missing.
            int top = Math.Max(0, rows.FindIndex(row => row.Width >= least && !Cells.IsNote(row.Opening)));
            int known = rows.FindIndex(0, Math.Min(rows.Count, top + 3), row => row.Width >= least && isKnown(row.Opening));
            return known < 0 && width == 1
                ? new(rows, -1, top, isKnown)
                : new(rows, Math.Max(top, known), Math.Max(top, known) + 1, isKnown);
        }

        int header = FindHeader(rows, start, width, key, isValue, isKnown);
        int first = header < 0 ? start : header + 1;
        while (!dated && first < start && IsSubheading(rows[first], key, isValue))
        {
            first++;
        }

        return new(rows, header, first, isKnown);
    }

    public static List<int> Span(int from, int count)
    {
        List<int> columns = [];
        while (columns.Count < count)
        {
            columns.Add(from + columns.Count);
        }

        return columns;
    }

    public static InputException Empty(string name) =>
        new(Code.EmptyTable, $"{name} has no rows of data.", "Check that it is the right file, and that it was saved whole.");

    public static bool IsMostly(List<Row> rows, int column, Predicate<string> test, Predicate<string>? isNeutral = null)
    {
        int lead = 0;
        foreach (Row row in rows)
        {
            lead +=
                test(row[column]) ? 2
                : (isNeutral ?? Cells.IsMissing)(row[column]) ? 0
                : -1;
        }

        return lead > 0;
    }

    /// <summary>Refuses a row with more cells than there are headings: its cells may be in the wrong columns.</summary>
    public static void CheckWidth(Row row, int width)
    {
        if (row.Width > width)
        {
            throw new InputException(
                Code.RowTooWide,
                $"Row {row.Line} has {Words.Count(row.Width, "cell")}, but the table has {Words.Count(width, "column")}.",
                "Give every column a heading, and put quotes around a cell that holds the separator, as in \"1,204\".",
                row.Place(width)
            );
        }
    }

    /// <summary>Whether a row repeats the header, as in files that were joined end to end.</summary>
    public bool IsHeader(Row row) => Header is not null && Span(0, Math.Max(row.Width, Header.Width)).TrueForAll(i => row[i] == Header[i]);

    // A row of units under the header. Above dates it could be a case without one, so there the reader of rows decides.
    private static bool IsSubheading(Row row, int key, Predicate<string> isValue) =>
        !row.Any(isValue) && (row.Opening[0] is '(' or '[' || (key == 0 && row.Any(cell => !Cells.IsMissing(cell))) || row[0].Length == 0);

    private static int FindHeader(List<Row> rows, int start, int width, int key, Predicate<string> isValue, Predicate<string> isKnown)
    {
        int best = -1,
            bestRank = 0;
        for (int i = 0; i < start; i++)
        {
            Row row = rows[i];
            bool isNote = Cells.IsNote(row.Opening) && !(row.IsComment && row.Width == width && i == start - 1);
            bool spans = row.Width >= width - 1 && (row.Filled > 1 || row.Width == width || row.Text.StartsWith('"') && width == 2);
            if (!spans || (isNote && (width == 1 || row.Width != width || row.IsComment || row.Opening[^1] == ':')))
            {
                continue;
            }

            // A header is text with a usual word in it. Of two that look alike, the later wins only if it is set apart or has such a word.
            bool isText = !row.Any(isValue) && (!Cells.IsMissing(row[key]) || row[0].Length == 0 || i == 0);
            int rank = (isText ? 4 : 1) + (row.Any(isKnown) ? 2 : 0) + (row.Width >= width ? 1 : 0);
            bool isApart = i > 0 && row.Line > rows[i - 1].Line + 1;
            bool isFuller = best >= 0 && row.Filled > rows[best].Filled && isText;
            if (rank > bestRank || (rank == bestRank && (isApart || isFuller || rank >= 6)))
            {
                (best, bestRank) = (i, rank);
            }
        }

        return best;
    }

    /// <summary>The first column of dates, or else of numbers.</summary>
    private static int KeyColumn(List<Row> data, int width, Predicate<string> isValue)
    {
        int numbers = -1;
        for (int i = 0; i < width; i++)
        {
            List<Row> valued = data.FindAll(row => isValue(row[i]));
            if (valued.Count * 2 >= data.Count && valued.Count > 0)
            {
                if (valued.FindAll(row => Cells.IsDate(row[i])).Count * 2 > valued.Count)
                {
                    return i;
                }

                numbers = numbers < 0 ? i : numbers;
            }
        }

        return numbers;
    }

    private static int TypicalWidth(List<Row> rows)
    {
        int[] widths = new int[rows.Count];
        for (int i = 0; i < widths.Length; i++)
        {
            widths[i] = rows[i].Width;
        }

        Array.Sort(widths);
        return widths.Length == 0 ? 0 : widths[widths.Length / 2];
    }
}
