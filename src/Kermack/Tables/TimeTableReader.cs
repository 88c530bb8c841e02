using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Tells the shape of a table from its first rows, then streams the rest.</summary>
/// <param name="source">The rows.</param>
/// <param name="reading">The options, and the record to add to.</param>
/// <param name="splitBy">The columns whose labels part the file into tables.</param>
internal sealed class TimeTableReader(RowSource source, Reading reading, IReadOnlyList<string> splitBy)
{
    private readonly List<Row> _head = source.Take(RowSource.SampleRows);

    public List<TablePart> Read()
    {
        if (reading.Options.Types is { } types)
        {
            Frames.Check(types, _head, reading);
        }

        reading.Understood.Add("");
        List<TablePart> parts = reading.Options.TimeColumn is null && WideTable.Find(_head) is { } wide ? ReadWide(wide) : ReadLong();
        reading.Understood[0] = Printable.Text(source.Description);
        return parts;
    }

    private List<TablePart> ReadWide(WideTable wide)
    {
        if (reading.Options.FillZeros)
        {
            throw new InputException(
                Code.BadCall,
                $"{reading.Name} has its times as columns, so it lacks no rows to fill.",
                $"Leave {Mention.FillZeros} out."
            );
        }

        var labels = new RowLabels(wide.Layout, reading, splitBy);
        Scan(wide.Layout, row => wide.Add(row) || labels.Columns.Count > 0);
        return Parts(labels, wide.Rows.Count > 0 ? wide.Rows : throw Layout.Empty(reading.Name), wide.Build);
    }

    private List<TablePart> ReadLong()
    {
        Layout layout = Layout.Find(_head, reading.Name, Cells.IsValue, heading =>
            Headings.Time(heading) != TimeWord.None || IsNamed(heading)
        );
        List<Row> sample = _head[layout.Start..];
        if (!sample.Exists(row => row.Any(cell => cell.Any(char.IsAsciiDigit))))
        {
            throw Layout.Empty(reading.Name);
        }

        var labels = new RowLabels(layout, reading, splitBy);
        var time = TimeColumns.Find(layout, sample, labels.Columns, reading);
        Frames.RefuseSerialDates(time, sample);
        List<int> others = layout.Columns.FindAll(i => !time.Columns.Contains(i) && !labels.Columns.Contains(i));
        bool isDated = time.Form != TimeForm.Number;

        // Dates alone can only be a list of cases.
        CountingPeriod? period = reading.Options.Count ?? (isDated && others.Count == 0 ? CountingPeriod.Day : null);
        var timed = new TimedRows(layout, time, labels, period is not null, reading);
        Scan(layout, row =>
        {
            timed.Add(row);
            return timed.WantsMore;
        });
        reading.Note($"The time is in {time.Names}.");

        var table = new LongTable(layout, time, timed.Rows, period is null ? others : [], reading.Options.Types);
        List<Row> evidence = reading.Options.Filters.Count > 0 ? [.. timed.Rows, .. sample.FindAll(time.IsIn)] : timed.Rows;
        var numbers = new NumberReader(evidence, isDated ? table.Numeric : [time.Main, .. table.Numeric], reading.Options.DecimalMark);
        double[] times = timed.Times(sample, numbers, out bool areWeeks);
        if (period is { } by)
        {
            var cases = new LineList(timed, times, isDated, by, areWeeks);
            cases.CheckRowsAreCases(layout, others, reading);
            return Parts(labels, timed.Rows, cases.Count);
        }

        return Parts(labels, timed.Rows, (groups, own) =>
        {
            TimeTable built = table.Build(groups, times, numbers, own);
            numbers.Conclude(own);
            return built;
        });
    }

    private List<TablePart> Parts(RowLabels labels, List<Row> rows, Func<List<RowGroup>, Reading, TimeTable> build) =>
        labels
            .Parts(rows)
            .ConvertAll(part => new TablePart(part.Labels, () =>
            {
                Reading own = reading.Branch();
                TimeTable table = build(labels.Groups(rows, part, own), own);
                own.Note($"{Words.Count(table.Times.Count, "time")}, from {table.TimeText(0)} to {table.TimeText(table.Times.Count - 1)}.");
                return table;
            }));

    private bool IsNamed(string heading) => reading.Options.TimeColumn is { } named && Words.Plain(named) == Words.Plain(heading);

    /// <summary>Hands over each row of data that the filters keep, until no more are wanted.</summary>
    private void Scan(Layout layout, Func<Row, bool> add)
    {
        reading.Note(
            layout.Header is null ? "There is no header, so the columns are numbered."
            : layout.Titles > 0 ? $"The header is row {layout.Header.Line}, under {Words.Count(layout.Titles, "row")} of titles."
            : $"The header is row {layout.Header.Line}."
        );
        var filters = new RowFilters(layout, reading);
        bool wantsMore = true;
        foreach (Row row in _head[layout.Start..])
        {
            wantsMore &= !filters.Keeps(column => row[column]) || add(row);
        }

        Func<int, string> cell = source.Cell;
        while (wantsMore && source.MoveNext())
        {
            wantsMore = !filters.Keeps(cell) || source.Take() is not { } row || add(row);
        }

        if (wantsMore)
        {
            filters.Conclude();
        }
    }
}
