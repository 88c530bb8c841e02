using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A table with a row for each time, or for each time and group.</summary>
/// <param name="layout">Its headings.</param>
/// <param name="time">The columns of its time.</param>
/// <param name="rows">Its rows of data.</param>
/// <param name="others">The columns that hold neither times nor the labels of groups.</param>
/// <param name="types">Those of a data frame; null for a file.</param>
internal sealed class LongTable(Layout layout, TimeColumns time, List<Row> rows, List<int> others, IReadOnlyList<ColumnType>? types)
{
    // A series that falls as low as this can be expected to reach zero at times.
    private const double SmallCount = 2;

    private static readonly ColumnDoubt NoZeros = new(
        Code.DataLeftOut,
        "some times have no row and are taken as unknown, although the counts are small and no zero is ever shown.",
        $"If the file leaves out the rows without cases, give {Mention.FillZeros}."
    );

    /// <summary>Those of the other columns that hold numbers.</summary>
    public List<int> Numeric { get; } =
        others.FindAll(i =>
            types is not null
                ? Frames.HoldsNumbers(types[i], rows, i)
                : Layout.IsMostly(rows, i, Cells.IsAmount, cell => Cells.IsMissing(cell) || Censored.CouldBeLabel(cell))
                    || (layout.Headings[i].Length > 0 && rows.TrueForAll(row => Cells.IsMissing(row[i])))
        );

    /// <summary>The table of some groups. Where a group has no row for a time, its numbers are missing.</summary>
    public TimeTable Build(List<RowGroup> groups, double[] times, NumberReader numbers, Reading reading)
    {
        double[] grid = reading.Options.FillZeros ? TimeOrder.Filled(times, time.Form != TimeForm.Number, reading) : [];
        double[] shared = TimeOrder.Align(times, groups, grid, reading, Repeated(reading), out int[][] positions);
        TableLimits.CheckCells((long)shared.Length * groups.Count * Numeric.Count, reading.Name);
        List<Row> own = [.. positions.SelectMany(group => group).Where(at => at >= 0).Select(at => rows[at])];
        List<DataColumn> columns = [];
        List<string> text = [];
        foreach (int i in others)
        {
            reading.Options.Cancellation.ThrowIfCancellationRequested();

            // An empty margin, or the row numbers that R and pandas write in front.
            if (
                layout.Header is { IsOfFrame: false }
                && layout.Headings[i].Length == 0
                && (i == 0 || own.TrueForAll(row => row[i].Length == 0))
            )
            {
                continue;
            }

            if (Numeric.BinarySearch(i) < 0)
            {
                Row faulty = own.Find(row => !row.IsMissing(i) && (row.IsOfFrame || !Cells.IsNumber(row[i]))) ?? own[0];
                columns.Add(
                    new(layout.Names[i], [], _ => null) { Fault = NumberReader.NotNumber(faulty, i, layout.Names[i]).Diagnostics[0] }
                );
                text.Add(layout.Names[i]);
                continue;
            }

            foreach ((RowGroup group, int[] at) in groups.Zip(positions))
            {
                DataColumn column = numbers.Column(layout.Names[i], at.Length, k => at[k] < 0 ? null : new(rows[at[k]], i), [i], reading);
                columns.Add(WithAbsent(column, at, reading) with { Labels = group.Labels });
                if (column.Fault is { } fault)
                {
                    string whose = group.Labels.Length == 0 ? "" : $" {columns[^1].Name}";
                    reading.Warnings.Add(
                        fault with
                        {
                            IsWarning = true,
                            Message = $"{fault.MarkedMessage} The column{whose} is left out.",
                        }
                    );
                }
            }
        }

        if (reading.Options.FillZeros)
        {
            reading.Remark($"Added {Words.Count(positions.Sum(group => group.Count(at => at < 0)), "missing row")} with zeros.");
        }

        if (text.Count > 0)
        {
            reading.Note($"Left out as text: {Words.List(text)}.");
            reading.TextColumns = text;
        }

        return new TimeTable(
            reading,
            shared,
            time.Form != TimeForm.Number,
            columns.Exists(column => column.Fault is null) ? columns : throw NoNumbers(columns, reading),
            layout.HeaderPlace
        )
        {
            TimeHeading = time.Columns is [int only] ? layout.Names[only] : null,
        };
    }

    // Some agencies leave out the rows that would hold a zero. To take them as unknown would raise every estimate.
    private static DataColumn WithAbsent(DataColumn column, int[] positions, Reading reading)
    {
        int[] absent = [.. Enumerable.Range(0, positions.Length).Where(k => positions[k] < 0)];
        if (absent.Length == 0 || Headings.NamesPopulation(column.Stem))
        {
            return column;
        }

        if (reading.Options.FillZeros)
        {
            Array.ForEach(absent, k => column.Values[k] = 0);
            return column;
        }

        return column.Values.Min() is >= 1 and <= SmallCount ? column with { Doubts = [NoZeros] } : column;
    }

    private InputException NoNumbers(List<DataColumn> columns, Reading reading) =>
        reading.Warnings.Find(warning => warning.Code == Code.CellNotNumber) is { } fault
            ? new([columns.Find(column => column.Fault!.Place == fault.Place)!.Fault!])
            : new(
                Code.CellNotNumber,
                $"{reading.Name} has no column of numbers beside the time.",
                $"If each row is one case, count the rows with {Mention.Count.With("day")} or {Mention.Count.With("week")}. "
                    + (types is null ? "Otherwise write the numbers without units." : "Otherwise turn the frame's texts into numbers."),
                columns.Count > 0 ? columns[0].Fault!.Place : layout.HeaderPlace
            );

    private Func<int, int, InputException> Repeated(Reading reading) =>
        (first, second) =>
            new(
                Code.RepeatedTime,
                $"Rows {rows[first].Line} and {rows[second].Line} of {reading.Name} are both for {Words.Quoted(time.Text(rows[first]))}.",
                (TimeOrder.SuggestFilter(layout, rows, others, rows[first], rows[second], reading) ?? "If one is a mistake, remove it.")
                    + $" If each row is one case, count the rows with {Mention.Count.With("day")} or {Mention.Count.With("week")}.",
                rows[second].Place(time.Main)
            );
}
