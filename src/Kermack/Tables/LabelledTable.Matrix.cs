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
        IReadOnlyList<string> rows,
        IReadOnlyList<string> columns,
        string? column,
        out bool isList
    )
    {
        (LabelSet down, LabelSet across) = (new(rows), new(columns));
        (int origin, int destination) = ListColumns();
        List<Row> list = WithoutTotal(down),
            grid = list[(_layout.Header is null ? 1 : 0)..];
        int listed = list.FindAll(row => down.Find(row[origin]) >= 0 && across.Find(row[destination]) >= 0).Count;
        List<TextCell> top = GridHeadings(grid, across, out int shift);
        bool isGrid = across.IsMatchedBy(top) && down.IsMatchedBy(TextCell.Down(grid, _labelColumn));
        int bare = isGrid ? -1 : BareGridColumn(down, across);
        bool hasListWidth = _layout.Names.Length >= _firstColumn + 3;
        bool hasGridHeader = _layout.Header is not null && top.Count > 1 && top.TrueForAll(cell => across.Find(cell.Text) >= 0);
        bool fitsList = hasListWidth && listed == list.Count && !hasGridHeader;
        if (fitsList && _layout.Header is null && _layout.Names.Length == _margin + 3 && (isGrid || bare >= 0))
        {
            throw new InputException(
                Code.WhichTableForm,
                $"{_name} could be a grid, or a list of origin, destination and value.",
                "Give a list the header origin,destination,value. Give a grid labels, with the word group in its corner.",
                _body[0].Place(_margin)
            );
        }

        // Where nothing fits, the error is that of the form which the table comes closest to.
        bool isNearList =
            hasListWidth
            && _layout.Header is not null
            && !top.Exists(cell => across.Find(cell.Text) >= 0)
            && (
                listed * 2 > list.Count
                || !Layout.IsMostly(list, destination, Cells.IsNumber)
                || Headings.IsLabel(_layout.Headings[destination])
            );
        isList = column is not null || (!isGrid && bare < 0 && (fitsList || isNearList));
        if (isList)
        {
            return ReadList(list, down, across, column);
        }

        if (bare >= 0)
        {
            return ReadGrid(
                _body,
                Layout.Span(bare, across.Count),
                [.. Layout.Span(0, down.Count)],
                [.. Layout.Span(0, across.Count)],
                across
            );
        }

        if (_layout.Header is null && _body.TrueForAll(row => Cells.IsNumber(row[_margin])) && !across.IsMatchedBy(top))
        {
            throw WrongSize(down, across);
        }

        int[] columnPositions = across.Match(top, $"columns of {_name}");
        CheckWidth(grid, Top!.Width + shift);
        int[] rowPositions = down.Match(TextCell.Down(grid, _labelColumn), $"rows of {_name}");
        return ReadGrid(grid, top.ConvertAll(cell => cell.Column + shift), rowPositions, columnPositions, across);
    }

    private List<(int, int, double)> ReadGrid(List<Row> grid, List<int> from, int[] rowPositions, int[] columnPositions, LabelSet across)
    {
        var numbers = new NumberReader(grid, from, _mark);
        List<(int, int, double)> entries = new(grid.Count * across.Count);
        for (int i = 0; i < grid.Count; i++)
        {
            for (int j = 0; j < across.Count; j++)
            {
                entries.Add((rowPositions[i], columnPositions[j], numbers.Require(grid[i], from[j], across.Labels[columnPositions[j]])));
            }
        }

        return entries;
    }

    private List<(int, int, double)> ReadList(List<Row> list, LabelSet down, LabelSet across, string? column)
    {
        (int origin, int destination) = ListColumns();
        CheckWidth(list, _layout.Names.Length);
        int from = ValueColumn(list, column, [origin, destination]);
        var numbers = new NumberReader(list, [from], _mark);
        List<(int, int, double)> entries = new(list.Count);
        Dictionary<long, Row> seen = new(list.Count);
        foreach (Row row in list)
        {
            (int i, int j) = (down.Find(row[origin]), across.Find(row[destination]));
            if (i < 0 || j < 0)
            {
                throw i < 0
                    ? down.Mismatch(TextCell.Down(list, origin), $"origins in {_name}")
                    : across.Mismatch(TextCell.Down(list, destination), $"destinations in {_name}");
            }

            long pair = ((long)i * across.Count) + j;
            if (!seen.TryAdd(pair, row))
            {
                throw new InputException(
                    Code.RepeatedLabel,
                    $"The pair {row.Quoted(origin)}, {row.Quoted(destination)} is given twice, in rows {seen[pair].Line} and {row.Line}.",
                    "Keep one of the two, or add them up.",
                    row.Place(origin)
                );
            }

            entries.Add((i, j, numbers.Require(row, from, _layout.Names[from])));
        }

        return entries;
    }

    /// <summary>The origin comes first, unless the headings say otherwise.</summary>
    private (int Origin, int Destination) ListColumns()
    {
        List<int> Saying(string words) =>
            _layout.Columns.FindAll(i => Words.Split(_layout.Headings[i]).Exists(word => Words.IsIn(word, words)));

        return
            Saying(" from origin source ") is [var origin]
            && Saying(" to destination target ") is [var destination]
            && origin != destination
            ? (origin, destination)
            : (_labelColumn, _labelColumn + 1);
    }

    /// <summary>The labels across a grid, without its corner and any column of totals or remarks.</summary>
    /// <param name="grid">The rows under them.</param>
    /// <param name="across">The labels that are expected.</param>
    /// <param name="shift">1 where there is no corner cell, so that each label belongs to the next column.</param>
    private List<TextCell> GridHeadings(List<Row> grid, LabelSet across, out int shift)
    {
        if (Top is not { } top)
        {
            shift = 0;
            return [];
        }

        bool lacksCorner =
            top[_margin].Length > 0
            && grid.Exists(row => row.Width == top.Width + 1)
            && (_layout.Shift == 1 || across.Find(top[_margin]) >= 0);
        int offset = shift = lacksCorner ? 1 : 0;
        return TextCell
            .Across(top, _margin)
            .FindAll(cell =>
                cell.Column + offset >= _firstColumn
                && cell.Column + offset != _labelColumn
                && (across.Find(cell.Text) >= 0 || (!Cells.IsTotal(cell.Text) && HasNumbers(grid, cell.Column + offset)))
            );
    }

    /// <summary>
    /// The column where the numbers of a grid without row labels start, if it has the right size; else -1. Such a grid is taken
    /// in order, so a header may only hold the labels in that order, or the V1, V2, ... that R writes for want of any.
    /// </summary>
    private int BareGridColumn(LabelSet down, LabelSet across)
    {
        int from = _layout.Header is null ? _margin : _layout.Headings.Length - across.Count;
        bool isNumbered = from == _margin + 1 && Layout.Span(0, _body.Count).TrueForAll(i => _body[i][_margin] == $"{i + 1}");
        bool fits =
            _body.Count == down.Count
            && (from == _margin || isNumbered)
            && _body.TrueForAll(row => row.Width <= from + across.Count && Cells.IsNumber(row[from]))
            && _body.Exists(row => row.Width == from + across.Count);
        bool IsInOrder(int j) =>
            _layout.Headings[from + j] is var heading
            && (heading == $"V{j + 1}" || heading == $"X{j + 1}" || (!isNumbered && across.Find(heading) == j));

        return fits && (_layout.Header is null || Layout.Span(0, across.Count).TrueForAll(IsInOrder)) ? from : -1;
    }

    private InputException WrongSize(LabelSet down, LabelSet across) =>
        new(
            Code.OtherLabels,
            $"{_name} has {Words.Count(_body.Count, "row")} of {Words.Count(_body.Max(row => row.Width) - _margin, "number")}, "
                + "which match the model's labels neither as a grid nor as a list.\n"
                + $"  The model needs {Words.Count(down.Count, "row")} ({Words.List(down.Labels)}) "
                + $"of {Words.Count(across.Count, "number")} ({Words.List(across.Labels)}).",
            "Give the table a row and a column for each label.",
            _body[0].Place(_margin)
        );
}
