using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A table with dates or years as its headings and a row for each series.</summary>
internal sealed class WideTable(Layout layout, List<int> columns, bool isDated)
{
    private const int MostKept = 500;

    public List<Row> Rows { get; } = [];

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
                    times.TrueForAll(column => Cells.IsNumber(next[column]) || Censored.IsIn(next[column]) || Cells.IsMissing(next[column]))
                    && head[(i + 1)..].Exists(row => times.Exists(column => Cells.IsNumber(row[column])))
                )
                {
                    return new WideTable(layout, times, dates.Count > 1);
                }
            }

            if (top.IsOfFrame || (top.Any(Cells.IsValue) && next.Any(Cells.IsValue) && top.Width * 2 > head[head.Count / 2].Width))
            {
                break;
            }
        }

        return null;
    }

    /// <summary>Keeps a row unless it is a note, and says whether more are wanted.</summary>
    public bool Add(Row row)
    {
        if (
            columns.Exists(i => Cells.IsAmount(row[i])) && (row.IsOfFrame || !Cells.IsNote(row.Opening) || row.Width >= layout.Names.Length)
        )
        {
            Layout.CheckWidth(row, layout.Names.Length);
            Rows.Add(row);
        }

        return Rows.Count < MostKept;
    }

    /// <summary>The column <c>value</c> of each group, which must have one row.</summary>
    public TimeTable Build(List<RowGroup> groups, Reading reading)
    {
        if (groups.Find(group => group.Rows.Count > 1) is { Rows: [var first, var second, ..] } crowded)
        {
            throw new InputException(
                Code.RepeatedTime,
                $"{reading.Name} has its times as columns, and more than one row of numbers"
                    + (crowded.Labels.Length > 0 ? $" for {Words.List(crowded.Labels)}." : "."),
                TimeOrder.SuggestFilter(
                    layout,
                    Rows,
                    layout.Columns.FindAll(i => columns.BinarySearch(i) < 0),
                    Rows[first],
                    Rows[second],
                    reading
                ) ?? $"Keep one row, or choose one with {Mention.Filter.With("COLUMN=VALUE")}.",
                Rows[second].Place(0)
            );
        }

        List<Row> rows = groups.ConvertAll(group => Rows[group.Rows[0]]);
        reading.Note(
            $"The times are the headings. {(rows is [var only] ? $"Row {only.Line} becomes the" : "Each row becomes a")} column \"value\"."
        );
        List<TextCell> cells = columns.ConvertAll(i => new TextCell(layout.Header!, i - layout.Shift));
        double[] times = Times(cells, reading);
        CheckNoHeadingIsMistyped();
        times = TimeOrder.Align(
            times,
            [new RowGroup([], Layout.Span(0, times.Length))],
            [],
            reading,
            (_, again) =>
                new(
                    Code.RepeatedTime,
                    $"Two columns are for {Words.Quoted(cells[again].Text)}.",
                    "Correct or remove one.",
                    cells[again].Place
                ),
            out int[][] order
        );
        var numbers = new NumberReader(rows, columns, reading.Options.DecimalMark);
        DataColumn Column(RowGroup group, Row row) =>
            numbers.Column("value", times.Length, k => new(row, columns[order[0][k]]), columns, reading) is var column
            && column.Fault is null
                ? column with
                {
                    Labels = group.Labels,
                }
                : throw new InputException([column.Fault]);
        List<DataColumn> values = [.. groups.Zip(rows, Column)];
        numbers.Conclude(reading);
        return new TimeTable(reading, times, isDated, values, layout.HeaderPlace);
    }

    /// <summary>Three or more years in a run, in a row that has no other numbers.</summary>
    private static List<int> Years(Row row)
    {
        List<int> columns = Layout.Span(0, row.Width).FindAll(i => Cells.IsValue(row[i]));
        int first = columns.Count >= 3 && Cells.IsDigits(row[columns[0]]) ? TimeColumns.Part(row[columns[0]]) : 0;
        return first is >= 1500 and < 2200 && columns.TrueForAll(i => row[i] == $"{first + i - columns[0]}") ? columns : [];
    }

    private double[] Times(List<TextCell> cells, Reading reading)
    {
        if (!isDated)
        {
            DateMarks.RequireUnasked(reading);
            return [.. cells.Select(cell => Numeral.Parse(cell.Text).WithPoint)];
        }

        var reader = new DateReader(cells, cells.ConvertAll(cell => DateText.Parse(cell.Text)!), "", reading);
        double[] days = reader.Read([]);
        reader.SettleMarks(days, _ => "", isLineList: false);
        return days;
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
