using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A table of numbers by group, such as populations or contacts, matched to a model's index by its labels.</summary>
internal sealed partial class LabelledTable
{
    private readonly string _name;
    private readonly Layout _layout;
    private readonly DecimalMark? _mark;

    /// <summary>The rows under the header, without notes.</summary>
    private readonly List<Row> _body;

    /// <summary>The first column, past any empty margin.</summary>
    private readonly int _margin;

    /// <summary>The first column past the margin and any row numbers.</summary>
    private readonly int _firstColumn;

    /// <summary>The column of labels: the first, unless the numbers come before the labels.</summary>
    private readonly int _labelColumn;

    private LabelledTable(List<Row> rows, string name, DecimalMark? mark)
    {
        (_name, _mark) = (name, mark);
        List<Row> sample = rows[..Math.Min(rows.Count, rows.FindIndex(row => !row.IsComment) + RowSource.SampleRows)];
        _layout = Layout.Find(sample, name, Cells.IsNumber, Headings.IsLabel);
        if (_layout.Header is null && rows.Count > _layout.Start + 1 && IsHeaderOfNumbers(rows[_layout.Start], rows[_layout.Start + 1]))
        {
            _layout = Layout.At(sample, _layout.Start);
        }

        _body = rows[_layout.Start..].FindAll(row => !(Cells.IsNote(row.Opening) && (row.IsComment || !IsFull(row))));
        while (_body.Count > 1 && IsFootnote(_body[^1], _body[^2]))
        {
            _body.RemoveAt(_body.Count - 1);
        }

        if (_body.Count == 0)
        {
            throw Layout.Empty(name);
        }

        while (
            _body.TrueForAll(row => row[_margin].Length == 0)
            && (_margin >= _layout.Headings.Length || _layout.Headings[_margin].Length == 0)
        )
        {
            _margin++;
        }

        _firstColumn = _margin + (HasRowNumbers() ? 1 : 0);
        _labelColumn = FindLabelColumn();
    }

    /// <summary>Reads a CSV file, a TSV file or a workbook. Of the options, the sheet and the decimal mark apply. The stream is left open.</summary>
    public static LabelledTable Read(Stream stream, string name, TableOptions options)
    {
        using var source = RowSource.Open(stream, name, options.Sheet, options.Cancellation);
        return new LabelledTable(source.Take(int.MaxValue), name, options.DecimalMark);
    }

    /// <summary>The distinct labels of the first column, in order, without a closing row of totals.</summary>
    public IReadOnlyList<string> Labels()
    {
        List<TextCell> cells = TextCell.Down(WithoutTotal(null), _labelColumn);
        if (cells.Find(cell => cell.Text.Length == 0) is { } blank)
        {
            throw new InputException(
                Code.OtherLabels,
                $"Row {blank.Row.Line} has no label.",
                "Write its label, or remove it.",
                blank.Place
            );
        }

        if (cells.Exists(cell => IsRange(cell.Text)) && cells.Find(cell => LabelSet.AsRange(cell.Text) is not null) is { } dated)
        {
            throw LabelSet.BecameDate(dated);
        }

        HashSet<string> seen = [];
        return cells.ConvertAll(cell => cell.Text).FindAll(seen.Add);
    }

    /// <summary>A number for each label, from a table with a row for each, or from one row under the labels.</summary>
    /// <param name="labels">The index's labels, whose order the result has.</param>
    /// <param name="column">The column of numbers; null where the table has only one.</param>
    public double[] Vector(IReadOnlyList<string> labels, string? column)
    {
        var wanted = new LabelSet(labels);
        List<Row> rows = WithoutTotal(wanted);
        int key = KeyColumn(rows, wanted);
        List<TextCell> cells = TextCell.Down(rows, key);
        if (column is null && !(_layout.Names.Length > _firstColumn + 1 && wanted.IsMatchedBy(cells)) && VectorAcross(wanted) is { } across)
        {
            return across;
        }

        CheckWidth(rows, _layout.Names.Length);
        int[] positions = wanted.Match(cells, $"rows of {_name}");
        int from = ValueColumn(rows, column, [_labelColumn, key]);
        var numbers = new NumberReader(rows, NumberColumns(rows, [_labelColumn, key]), _mark);
        double[] values = new double[labels.Count];
        for (int i = 0; i < rows.Count; i++)
        {
            values[positions[i]] = numbers.Require(rows[i], from, _layout.Names[from]);
        }

        return values;
    }

    /// <summary>As in "age,2020" or "group,1,2,3", but not "group A,5" above "group B,7".</summary>
    private static bool IsHeaderOfNumbers(Row top, Row next) =>
        top.Opening.Length > 1 && Headings.IsLabel(top.Opening) && !Headings.IsLabel(next.Opening);

    private static bool IsRange(string label) =>
        Words.Plain(label).Split('-') is [var low, var high] && Cells.IsDigits(low) && Cells.IsDigits(high);

    private double[]? VectorAcross(LabelSet wanted)
    {
        if (Top is not { } top || UnderTop is not [var row])
        {
            return null;
        }

        // The row may have a name of its own in front, with or without a heading.
        int shift = _layout.Header is null ? Math.Clamp(row.Width - top.Width, 0, 1) : _layout.Shift;
        bool isNamed = shift == 0 && wanted.Find(top[_margin]) < 0 && (top[_margin].Length == 0 || !Cells.IsNumber(row[_margin]));
        int from = _margin + (isNamed ? 1 : 0);
        List<TextCell> cells = TextCell.Across(top, from);
        cells.RemoveAll(cell => cell == cells[^1] && Cells.IsTotal(cell.Text) && wanted.Find(cell.Text) < 0);
        if (cells.Count < 2 && !wanted.IsMatchedBy(cells))
        {
            return null;
        }

        CheckWidth([row], top.Width + shift);
        int[] positions = wanted.Match(cells, $"columns of {_name}");
        var numbers = new NumberReader([row], Layout.Span(from + shift, cells.Count), _mark);
        double[] values = new double[wanted.Count];
        for (int i = 0; i < cells.Count; i++)
        {
            values[positions[i]] = numbers.Require(row, from + shift + i, cells[i].Text);
        }

        return values;
    }

    /// <summary>The row that would hold labels across the table. Where they are numbers it looks like data.</summary>
    private Row? Top => _layout.Header ?? (_body.Count > 1 ? _body[0] : null);

    private List<Row> UnderTop => _layout.Header is null ? _body[1..] : _body;

    private static void CheckWidth(List<Row> rows, int width) => rows.ForEach(row => Layout.CheckWidth(row, width));

    /// <summary>The column of labels, or another column of text where only that one matches, as names do beside codes.</summary>
    private int KeyColumn(List<Row> rows, LabelSet wanted)
    {
        for (int i = _labelColumn; i < _layout.Names.Length; i++)
        {
            if ((i == _labelColumn || !Cells.IsNumber(rows[0][i])) && wanted.IsMatchedBy(TextCell.Down(rows, i)))
            {
                return i;
            }
        }

        return _labelColumn;
    }

    private List<int> ColumnsBesides(List<int> keys) => _layout.Columns.FindAll(i => i >= _firstColumn && !keys.Contains(i));

    private List<int> NumberColumns(List<Row> rows, List<int> keys) => ColumnsBesides(keys).FindAll(i => HasNumbers(rows, i));

    private static bool HasNumbers(List<Row> rows, int column) => rows.Exists(row => Cells.IsNumber(row[column]));

    private int FindLabelColumn()
    {
        List<int> columns = ColumnsBesides([]);
        int last = columns.FindLastIndex(i => HasNumbers(_body, i));
        bool startsWithNumbers = last >= 0 && Cells.IsNumber(_body[0][_firstColumn]) && !Headings.IsLabel(_layout.Headings[_firstColumn]);
        return startsWithNumbers && last + 1 < columns.Count && Headings.IsLabel(_layout.Headings[columns[last + 1]])
            ? columns[last + 1]
            : _firstColumn;
    }

    private int ValueColumn(List<Row> rows, string? column, List<int> keys)
    {
        if (column is not null)
        {
            return Words.FindColumn(_layout.Names, column, _name, _layout.HeaderPlace);
        }

        List<int> columns = ColumnsBesides(keys) is [_] one ? one : NumberColumns(rows, keys);
        return columns switch
        {
            [var only] => only,
            [] => throw new InputException(
                Code.NoSuchColumn,
                $"{_name} has no numbers beside its labels.",
                "Add a column of them.",
                rows[0].Place(0)
            ),
            _ => throw new InputException(
                Code.NoSuchColumn,
                $"{_name} has several columns of numbers: {Words.List(columns.ConvertAll(i => _layout.Names[i]))}.",
                $"Name one, as in read(\"{_name}\", {Words.Quoted(_layout.Names[columns[0]])}).",
                _layout.HeaderPlace
            ),
        };
    }

    private List<Row> WithoutTotal(LabelSet? wanted) =>
        _body.Count > 1 && _body[^1][_labelColumn] is var label && Cells.IsTotal(label) && !(wanted?.Find(label) >= 0)
            ? _body[..^1]
            : _body;

    private bool IsFull(Row row) => row.Width >= _layout.Names.Length && row.Any(Cells.IsNumber);

    // A label whose number is missing must stay, to be reported.
    private bool IsFootnote(Row row, Row above) =>
        (Cells.IsNote(row.Opening) && (!IsFull(row) || ReadsAsSentence(row, above)))
        || (
            _layout.Names.Length > 1
            && !row.Any(Cells.IsNumber)
            && (Cells.IsProse(row.Opening) || (row.Line > above.Line + 1 && _body[0].Line + 1 == _body[1].Line && row.Filled == 1))
        );

    // A full row is a footnote in "Source: census, 2020", but not in "Fonte Nuova,32000" or "*old,4000".
    private static bool ReadsAsSentence(Row row, Row above) =>
        row.Opening.Contains(':', StringComparison.Ordinal)
        || row.Opening is [_, ' ', ..]
        || row.Line > above.Line + 1
        || (
            row.Text.Contains($"{row.Separator} ", StringComparison.Ordinal)
            && !above.Text.Contains($"{row.Separator} ", StringComparison.Ordinal)
        );

    /// <summary>R and pandas number the rows in a first column without a heading.</summary>
    private bool HasRowNumbers()
    {
        if (_layout.Header is null || _margin + 1 >= _layout.Headings.Length || _layout.Headings[_margin].Length > 0)
        {
            return false;
        }

        return _body.TrueForAll(row => Cells.IsDigits(row[_margin]))
            && (
                Headings.IsLabel(_layout.Headings[_margin + 1])
                || !_body.Exists(row => Cells.IsNumber(row[_margin + 1]) || Cells.IsMissing(row[_margin + 1]))
            );
    }
}
