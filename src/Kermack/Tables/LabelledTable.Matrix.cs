using Kermack.Diagnostics;

namespace Kermack.Tables;

internal sealed partial class LabelledTable
{
    /// <summary>A number for each pair of labels, from a grid or from a list of origin, destination and value.</summary>
    /// <param name="rows">The labels of the first index.</param>
    /// <param name="columns">The labels of the second index.</param>
    /// <param name="column">A list's column of numbers; null where it has only one.</param>
    /// <param name="isList">Whether the table is a list. The pairs that a list leaves out are zero; a grid gives every pair.</param>
    public IReadOnlyList<(int Row, int Column, double Value)> Matrix(
        IReadOnlyList<string> rows, IReadOnlyList<string> columns, string? column, out bool isList)
    {
        (LabelSet down, LabelSet across) = (new(rows), new(columns));
        (int origin, int destination) = ListColumns();
        int listed = body.FindAll(row => down.Find(row[origin]) >= 0 && across.Find(row[destination]) >= 0).Count;
        List<TextCell> top = GridHeadings(down, across);
        bool isGrid = across.IsMatchedBy(top) && down.IsMatchedBy(TextCell.Down(GridRows(down), margin));
        int bare = isGrid ? -1 : BareGridColumn(down, across);
        bool hasListHeader = layout.Header is not null && !top.Exists(cell => across.Find(cell.Text) >= 0);
        bool fitsList = listed == body.Count && layout.Names.Length >= labelColumn + 3 && (layout.Header is null || hasListHeader || !isGrid);
        if (fitsList && layout.Header is null && layout.Names.Length == margin + 3 && (isGrid || bare >= 0))
        {
            throw new InputException(
                Code.WhichTableForm,
                $"{name} could be a grid, or a list of origin, destination and value.",
                "Give a list the header origin,destination,value. Give a grid labels, with the word group in its corner.",
                body[0].Place(margin));
        }

        // Where nothing fits, the error is that of the form which the table comes closest to.
        isList = column is not null || (!isGrid && bare < 0 && (fitsList || (hasListHeader && layout.Names.Length >= labelColumn + 3
            && (listed * 2 > body.Count || !Layout.IsMostly(body, labelColumn + 1, Cells.IsNumber) || Headings.IsLabel(layout.Headings[labelColumn + 1])))));
        if (isList)
        {
            return ReadList(down, across, origin, destination, column);
        }

        if (bare >= 0)
        {
            return ReadGrid(body, bare, [.. Layout.Span(0, down.Count)], [.. Layout.Span(0, across.Count)], across);
        }

        if (!isGrid && layout.Header is null && body.TrueForAll(row => Cells.IsNumber(row[margin])) && !across.IsMatchedBy(top))
        {
            throw WrongSize(down, across);
        }

        List<Row> grid = GridRows(down);
        int[] columnPositions = across.Match(top, $"columns of {name}");
        CheckWidth(grid, margin + 1 + across.Count + (HasTotalColumn(across) ? 1 : 0));
        return ReadGrid(grid, margin + 1, down.Match(TextCell.Down(grid, margin), $"rows of {name}"), columnPositions, across);
    }

    private static List<(int, int, double)> ReadGrid(List<Row> grid, int from, int[] rowPositions, int[] columnPositions, LabelSet across)
    {
        var numbers = new NumberReader(grid, Layout.Span(from, across.Count), null);
        List<(int, int, double)> entries = new(grid.Count * across.Count);
        for (int i = 0; i < grid.Count; i++)
        {
            for (int j = 0; j < across.Count; j++)
            {
                entries.Add((rowPositions[i], columnPositions[j], numbers.Require(grid[i], from + j, across.Labels[columnPositions[j]])));
            }
        }

        return entries;
    }

    private List<(int, int, double)> ReadList(LabelSet down, LabelSet across, int origin, int destination, string? column)
    {
        CheckWidth(body, layout.Names.Length);
        int from = ValueColumn(body, column, labelColumn + 2);
        var numbers = new NumberReader(body, [from], null);
        List<(int, int, double)> entries = new(body.Count);
        Dictionary<long, Row> seen = new(body.Count);
        foreach (Row row in body)
        {
            (int i, int j) = (down.Find(row[origin]), across.Find(row[destination]));
            if (i < 0 || j < 0)
            {
                throw i < 0
                    ? down.Mismatch(TextCell.Down(body, origin), $"origins in {name}")
                    : across.Mismatch(TextCell.Down(body, destination), $"destinations in {name}");
            }

            long pair = ((long)i * across.Count) + j;
            if (!seen.TryAdd(pair, row))
            {
                throw new InputException(
                    Code.RepeatedLabel,
                    $"The pair {row.Quoted(origin)}, {row.Quoted(destination)} is given twice, in rows {seen[pair].Line} and {row.Line}.",
                    "Keep one of the two, or add them up.",
                    row.Place(origin));
            }

            entries.Add((i, j, numbers.Require(row, from, layout.Names[from])));
        }

        return entries;
    }

    /// <summary>The origin comes first, unless the headings say otherwise.</summary>
    private (int Origin, int Destination) ListColumns()
    {
        bool Says(int column, string words) =>
            column < layout.Headings.Length && Words.Split(layout.Headings[column]).Exists(word => Words.IsIn(word, words));

        return Says(labelColumn, " to destination target ") && Says(labelColumn + 1, " from origin source ")
            ? (labelColumn + 1, labelColumn)
            : (labelColumn, labelColumn + 1);
    }

    private bool HasTotalColumn(LabelSet across) => Top is { } top && Cells.IsTotal(top[top.Width - 1]) && across.Find(top[top.Width - 1]) < 0;

    private List<TextCell> GridHeadings(LabelSet down, LabelSet across)
    {
        if (Top is not { } top)
        {
            return [];
        }

        List<TextCell> cells = TextCell.Across(top, margin);
        bool lacksCorner = top[margin].Length > 0 && GridRows(down).Exists(row => row.Width == top.Width + 1)
            && (layout.Shift == 1 || across.Find(top[margin]) >= 0);
        return cells[Math.Min(lacksCorner ? 0 : 1, cells.Count)..(HasTotalColumn(across) && cells.Count > 1 ? ^1 : ^0)];
    }

    private List<Row> GridRows(LabelSet down) => WithoutTotal(down)[(layout.Header is null ? 1 : 0)..];

    /// <summary>
    /// The column where the numbers of a grid without row labels start, if it has the right size; else -1. Such a grid is taken
    /// in order, so a header may only hold the labels in that order, or the V1, V2, ... that R writes for want of any.
    /// </summary>
    private int BareGridColumn(LabelSet down, LabelSet across)
    {
        int from = layout.Header is null ? margin : layout.Headings.Length - across.Count;
        bool isNumbered = from == margin + 1 && Layout.Span(0, body.Count).TrueForAll(i => body[i][margin] == $"{i + 1}");
        bool fits = body.Count == down.Count && (from == margin || isNumbered)
            && body.TrueForAll(row => row.Width <= from + across.Count && Cells.IsNumber(row[from]))
            && body.Exists(row => row.Width == from + across.Count);
        return fits && (layout.Header is null || Layout.Span(0, across.Count).TrueForAll(j =>
            layout.Headings[from + j] is var heading && (heading == $"V{j + 1}" || heading == $"X{j + 1}" || (!isNumbered && across.Find(heading) == j))))
            ? from
            : -1;
    }

    private InputException WrongSize(LabelSet down, LabelSet across) => new(
        Code.OtherLabels,
        $"{name} has {Words.Count(body.Count, "row")} of {Words.Count(body.Max(row => row.Width) - margin, "number")}, "
        + "which match the model's labels neither as a grid nor as a list.\n"
        + $"  The model needs {Words.Count(down.Count, "row")} ({Words.List(down.Labels)}) "
        + $"of {Words.Count(across.Count, "number")} ({Words.List(across.Labels)}).",
        "Give the table a row and a column for each label.",
        body[0].Place(margin));
}
