using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>
/// The columns whose labels sort the rows of a long table into series: first those that split it into tables, then those that make
/// columns of one table. Labels are compared as filters compare them, but for a full stop, and keep their first spelling.
/// </summary>
internal sealed class RowLabels
{
    public const string Blank = "(blank)";

    private readonly Layout _layout;
    private readonly Reading _reading;
    private readonly int _splitting;
    private readonly Dictionary<(int Column, string Cell), string> _ofCell = [];
    private readonly Dictionary<(int Column, string Plain), string> _spellings = [];
    private string? _respelt;

    public RowLabels(Layout layout, Reading reading, IReadOnlyList<string> splitBy)
    {
        (_layout, _reading, _splitting) = (layout, reading, splitBy.Count);
        foreach (string heading in splitBy.Concat(reading.Options.Groups))
        {
            int column = Words.FindColumn(layout.Names, heading, reading.Name, layout.HeaderPlace);
            if (Columns.Contains(column))
            {
                throw new InputException(
                    Code.BadCall,
                    $"The rows are to be sorted by {Words.Quoted(layout.Names[column])} twice.",
                    "Name the column once."
                );
            }

            Columns.Add(column);
        }
    }

    public List<int> Columns { get; } = [];

    /// <summary>Whether the file is to become several tables.</summary>
    public bool Splits => _splitting > 0;

    /// <summary>A text that rows share if they are of one series.</summary>
    public string Key(Row row) => Key(row, Columns);

    /// <summary>The rows of each table.</summary>
    public List<RowGroup> Parts(List<Row> rows) => Sorted(rows, Layout.Span(0, rows.Count), Columns[.._splitting]);

    /// <summary>The rows of each group in one table.</summary>
    public List<RowGroup> Groups(List<Row> rows, RowGroup part, Reading reading)
    {
        List<RowGroup> groups = Sorted(rows, part.Rows, Columns[_splitting..]);
        if (Columns.Count > _splitting)
        {
            reading.Note(
                $"The rows are grouped by {Words.List(Columns[_splitting..].ConvertAll(i => _layout.Names[i]))}, into "
                    + $"{Words.Count(groups.Count, "group")}: {Printable.List(groups.Select(group => DataColumn.NameOf("", group.Labels)), most: 8)}."
            );
        }

        if (_respelt is not null)
        {
            reading.Note(_respelt);
        }

        return groups;
    }

    private string Key(Row row, List<int> columns) => columns.Count == 0 ? "" : string.Join('\n', Labels(row, columns));

    private string[] Labels(Row row, List<int> columns) => [.. columns.Select(column => Label(column, row[column]))];

    private string Label(int column, string cell)
    {
        if (!_ofCell.TryGetValue((column, cell), out string? label))
        {
            (string own, string plain) = (cell.Length == 0 ? Blank : cell.ReplaceLineEndings(" "), Words.Plain(cell.TrimEnd('.')));
            _ofCell[(column, cell)] = label = _spellings.TryAdd((column, plain), own) ? own : _spellings[(column, plain)];
            _reading.WarnIfDistinct(_layout.Names[column], label, own);
            _respelt ??= label == own ? null : $"{Words.Quoted(own)} is taken for the same label as {Words.Quoted(label)}.";
        }

        return label;
    }

    private List<RowGroup> Sorted(List<Row> rows, List<int> among, List<int> columns) =>
        columns.Count == 0
            ? [new RowGroup([], among)]
            : [.. among.GroupBy(i => Key(rows[i], columns)).Select(same => new RowGroup(Labels(rows[same.First()], columns), [.. same]))];
}

/// <summary>Some labels, and the positions of the rows that have them.</summary>
internal sealed record RowGroup(string[] Labels, List<int> Rows);
