using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A table with dates or years as its headings and a row for each series, of which one is chosen.</summary>
internal sealed class WideTable(Layout layout, List<int> columns, bool isDated)
{
    private const int MostKept = 500;

    private readonly List<Row> _rows = [];

    public Layout Layout => layout;

    /// <summary>Looks for a row of times with numbers under them. The first row with numbers of its own ends the search.</summary>
    public static WideTable? Find(List<Row> head)
    {
        for (int i = 0; i + 1 < head.Count; i++)
        {
            (Row top, Row next) = (head[i], head[i + 1]);
            List<int> dates = Layout.Span(0, top.Width).FindAll(column => Cells.IsDate(top[column]));
            List<int> times = dates.Count > 1 ? dates : Years(top);
            if (times.Count > 1)
            {
                var layout = Layout.At(head, i);
                times = times.ConvertAll(column => column + layout.Shift);
                if (
                    times.TrueForAll(column => Cells.IsNumber(next[column]) || Cells.IsMissing(next[column]))
                    && head[(i + 1)..].Exists(row => times.Exists(column => Cells.IsNumber(row[column])))
                )
                {
                    return new WideTable(layout, times, dates.Count > 1);
                }
            }

            if (top.Any(Cells.IsValue) && next.Any(Cells.IsValue) && top.Width * 2 > head[head.Count / 2].Width)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>Keeps a row unless it is a note, and says whether more are wanted.</summary>
    public bool Add(Row row)
    {
        if (columns.Exists(i => Cells.IsNumber(row[i])) && !(Cells.IsNote(row.Opening) && row.Width < layout.Names.Length))
        {
            Layout.CheckWidth(row, layout.Names.Length);
            _rows.Add(row);
        }

        return _rows.Count < MostKept;
    }

    public TimeTable Build(Reading reading)
    {
        if (_rows is [var first, var second, ..])
        {
            throw new InputException(
                Code.RepeatedTime,
                $"{reading.Name} has its times as columns, and more than one row of numbers.",
                TimeOrder.SuggestFilter(layout, _rows, layout.Columns.FindAll(i => columns.BinarySearch(i) < 0), first, second)
                    ?? $"Keep one row, or choose one with {Mention.Filter.With("COLUMN=VALUE")}.",
                second.Place(0)
            );
        }

        Row row = _rows.Count == 1 ? _rows[0] : throw Layout.Empty(reading.Name);
        reading.Note($"The times are the headings. Row {row.Line} becomes the column \"value\".");
        List<TextCell> cells = columns.ConvertAll(i => new TextCell(layout.Header!, i - layout.Shift));
        double[] times = isDated
            ? new DateReader(cells, cells.ConvertAll(cell => DateText.Parse(cell.Text)!), "", reading).Read([])
            : [.. cells.Select(cell => Numeral.Parse(cell.Text).WithPoint)];
        CheckNoHeadingIsMistyped();
        int[] order = TimeOrder.Sort(times, isDated, reading, (_, again) =>
            new InputException(
                Code.RepeatedTime,
                $"Two columns are for {Words.Quoted(cells[again].Text)}.",
                "Correct or remove one.",
                cells[again].Place
            )
        );
        var numbers = new NumberReader([row], columns, reading.Options.DecimalMark);
        double?[] values = new double?[order.Length];
        for (int k = 0; k < order.Length; k++)
        {
            int column = columns[order[k]];
            values[k] = Cells.IsMissing(row[column]) ? null : numbers.Require(row, column, layout.Names[column]);
        }

        numbers.Conclude(reading);
        return new TimeTable(
            reading,
            times,
            isDated,
            [new DataColumn("value", values, k => row.Place(columns[order[k]]))],
            layout.HeaderPlace
        );
    }

    /// <summary>Three or more years in a run, in a row that has no other numbers.</summary>
    private static List<int> Years(Row row)
    {
        List<int> columns = Layout.Span(0, row.Width).FindAll(i => Cells.IsValue(row[i]));
        int first = columns.Count >= 3 && Cells.IsDigits(row[columns[0]]) ? TimeColumns.Part(row[columns[0]]) : 0;
        return first is >= 1500 and < 2200 && columns.TrueForAll(i => row[i] == $"{first + i - columns[0]}") ? columns : [];
    }

    private void CheckNoHeadingIsMistyped()
    {
        for (int i = columns[0]; i < columns[^1]; i++)
        {
            if (columns.BinarySearch(i) < 0 && layout.Headings[i] is [>= '0' and <= '9', ..] heading)
            {
                throw DateReader.NotTime(
                    new TextCell(layout.Header!, i - layout.Shift),
                    heading,
                    "is not a date, as the headings around it are"
                );
            }
        }
    }
}
