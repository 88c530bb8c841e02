using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Tells the shape of a table from its first rows, then streams the rest.</summary>
internal sealed class TimeTableReader(RowSource source, Reading reading)
{
    private readonly List<Row> _head = source.Take(RowSource.SampleRows);

    public TimeTable Read()
    {
        reading.Understood.Add("");
        TimeTable table = reading.Options.TimeColumn is null && WideTable.Find(_head) is { } wide ? ReadWide(wide) : ReadLong();
        reading.Understood[0] = Printable.Text(source.Description);
        reading.Note($"{Words.Count(table.Times.Count, "time")}, from {table.TimeText(0)} to {table.TimeText(table.Times.Count - 1)}.");
        return table;
    }

    private TimeTable ReadWide(WideTable wide)
    {
        Scan(wide.Layout, wide.Add);
        return wide.Build(reading);
    }

    private TimeTable ReadLong()
    {
        Layout layout = Layout.Find(_head, reading.Name, Cells.IsValue, heading =>
            Headings.Time(heading) != TimeWord.None || IsNamed(heading)
        );
        List<Row> sample = _head[layout.Start..];
        if (!sample.Exists(row => row.Any(cell => cell.Any(char.IsAsciiDigit))))
        {
            throw Layout.Empty(reading.Name);
        }

        var time = TimeColumns.Find(layout, sample, reading);

        // Dates alone can only be a list of cases.
        CountingPeriod? period = reading.Options.Count
            ?? (time.Form != TimeForm.Number && layout.Names.Length == time.Columns.Count ? CountingPeriod.Day : null);
        var timed = new TimedRows(layout, time, period is not null, reading);
        Scan(layout, row =>
        {
            timed.Add(row);
            return timed.WantsMore;
        });
        reading.Note($"The time is in {time.Names}.");

        List<int> others = layout.Columns.FindAll(i => !time.Columns.Contains(i));
        List<int> numeric = period is null ? others.FindAll(i => HoldsNumbers(timed.Rows, i, layout)) : [];
        List<Row> evidence = reading.Options.Filters.Count > 0 ? [.. timed.Rows, .. sample.FindAll(time.IsIn)] : timed.Rows;
        var numbers = new NumberReader(
            evidence,
            time.Form == TimeForm.Number ? [time.Main, .. numeric] : numeric,
            reading.Options.DecimalMark
        );
        double[] times = timed.Times(sample, numbers, out WeekCalendar? weeks);
        bool isDated = time.Form != TimeForm.Number;
        if (period is { } by)
        {
            return LineList.Count(times, timed.Counts, isDated, by, weeks, reading);
        }

        int[] order = TimeOrder.Sort(times, isDated, reading, (first, second) => Repeated(layout, timed.Rows, others, time, first, second));
        List<Row> rows = new(order.Length);
        foreach (int i in order)
        {
            rows.Add(timed.Rows[i]);
        }

        List<DataColumn> columns = ReadColumns(rows, others, numeric, layout, numbers);
        numbers.Conclude(reading);
        return new TimeTable(reading, times, isDated, columns, layout.HeaderPlace)
        {
            TimeHeading = time.Columns is [int only] ? layout.Names[only] : null,
        };
    }

    private bool IsNamed(string heading) => reading.Options.TimeColumn is { } named && Words.Plain(named) == Words.Plain(heading);

    private static bool HoldsNumbers(List<Row> rows, int column, Layout layout) =>
        Layout.IsMostly(rows, column, Cells.IsNumber)
        || (layout.Headings[column].Length > 0 && rows.TrueForAll(row => Cells.IsMissing(row[column])));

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

    private List<DataColumn> ReadColumns(List<Row> rows, List<int> others, List<int> numeric, Layout layout, NumberReader numbers)
    {
        List<DataColumn> columns = [];
        List<string> text = [];
        foreach (int i in others)
        {
            reading.Options.Cancellation.ThrowIfCancellationRequested();
            bool isNumeric = numeric.BinarySearch(i) >= 0;

            // An empty margin, or the row numbers that R and pandas write in front.
            if (layout.Header is not null && layout.Headings[i].Length == 0 && (i == 0 || rows.TrueForAll(row => row[i].Length == 0)))
            {
                continue;
            }

            Row? faulty = isNumeric ? null : rows.Find(row => !Cells.IsMissing(row[i]) && !Cells.IsNumber(row[i])) ?? rows[0];
            double?[] values = new double?[isNumeric ? rows.Count : 0];
            for (int k = 0; k < values.Length && faulty is null; k++)
            {
                values[k] = Cells.IsMissing(rows[k][i]) ? null : numbers.Read(rows[k], i);
                faulty = values[k] is double.NaN ? rows[k] : null;
            }

            Diagnostic? fault = faulty is null ? null : NumberReader.NotNumber(faulty, i, layout.Names[i]).Diagnostics[0];
            columns.Add(new DataColumn(layout.Names[i], values, k => rows[k].Place(i)) { Fault = fault });
            if (!isNumeric)
            {
                text.Add(layout.Names[i]);
            }
            else if (fault is not null)
            {
                reading.Warnings.Add(fault with { IsWarning = true, Message = $"{fault.MarkedMessage} The column is left out." });
            }
        }

        if (text.Count > 0)
        {
            reading.Note($"Left out as text: {Words.List(text)}.");
        }

        return columns.Exists(column => column.Fault is null) ? columns : throw NoNumbers(columns, layout);
    }

    private InputException NoNumbers(List<DataColumn> columns, Layout layout) =>
        reading.Warnings.Find(warning => warning.Code == Code.CellNotNumber) is { } fault
            ? new([columns.Find(column => column.Fault!.Place == fault.Place)!.Fault!])
            : new(
                Code.CellNotNumber,
                $"{reading.Name} has no column of numbers beside the time.",
                $"If each row is one case, count the rows with {Mention.Count.With("day")} or {Mention.Count.With("week")}. Otherwise write the numbers without units.",
                columns.Count > 0 ? columns[0].Fault!.Place : layout.HeaderPlace
            );

    private InputException Repeated(Layout layout, List<Row> rows, List<int> others, TimeColumns time, int first, int second) =>
        new(
            Code.RepeatedTime,
            $"Rows {rows[first].Line} and {rows[second].Line} of {reading.Name} are both for {Words.Quoted(time.Text(rows[first]))}.",
            (TimeOrder.SuggestFilter(layout, rows, others, rows[first], rows[second]) ?? "If one is a mistake, remove it.")
                + $" If each row is one case, count the rows with {Mention.Count.With("day")} or {Mention.Count.With("week")}.",
            rows[second].Place(time.Main)
        );
}
