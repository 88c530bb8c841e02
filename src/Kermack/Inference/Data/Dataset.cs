using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Language.Parsing;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>A table over time, perhaps cut to a window and with running totals turned into their rises.</summary>
public sealed class Dataset
{
    private Dataset(string name, TimeTable table, int first, double[] times, IReadOnlyList<string> differenced) =>
        (Name, Table, First, Times, Differenced) = (name, table, first, times, differenced);

    /// <summary>How the table was read, in sentences.</summary>
    public IReadOnlyList<string> Understood => UnderstoodWorded(Option.AsProperty);

    internal string Name { get; }

    /// <summary>The whole table.</summary>
    internal TimeTable Table { get; }

    /// <summary>The first of its rows that is kept.</summary>
    internal int First { get; }

    /// <summary>The times of the rows that are kept.</summary>
    internal double[] Times { get; }

    /// <summary>The columns that are taken as their rises.</summary>
    internal IReadOnlyList<string> Differenced { get; }

    internal bool IsDated => Table.IsDated;

    internal IEnumerable<DataColumn> Columns => Table.Columns.Select(Kept);

    /// <summary>Reads a table as it was published or saved. The stream is left open.</summary>
    /// <param name="stream">CSV, TSV or a workbook.</param>
    /// <param name="name">What errors call it, usually its file's name.</param>
    /// <param name="options">Which rows to take, and what settles an ambiguous file.</param>
    /// <exception cref="InputException">The table cannot be read, or is ambiguous.</exception>
    public static Dataset Read(Stream stream, string name = "data", TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var table = TimeTable.Read(stream, name, options ?? new TableOptions());
        return new Dataset(name, table, 0, [.. table.Times], []);
    }

    /// <summary>This table with running totals turned into their rise since the row before.</summary>
    /// <param name="headings">The columns of running totals.</param>
    /// <exception cref="InputException">There is no such column.</exception>
    public Dataset Differencing(params IEnumerable<string> headings) =>
        new(Name, Table, First, Times, [.. Differenced.Union(headings.Select(heading => Table.Column(heading).Name))]);

    /// <summary>The rows between two times, both included.</summary>
    /// <param name="from">A time such as those of the table: <c>14</c> or <c>2020-03-01</c>. Null sets no limit.</param>
    /// <param name="to">Likewise. A date counts to its end.</param>
    /// <exception cref="InputException">A time cannot be read, or no row is left.</exception>
    public Dataset Between(string? from, string? to) =>
        Between(
            Time(from, Mention.From) ?? double.NegativeInfinity,
            (Time(to, Mention.To) ?? double.PositiveInfinity) + (IsDated ? 1 - 1e-7 : 0)
        );

    internal string[] UnderstoodWorded(Func<Option, string> word) =>
        [
            .. Table.Understood.Select(sentence => MarkedText.Worded(sentence, word)),
            .. Times.Length < Table.Times.Count
                ? [$"The {Times.Length} rows from {TimeText(0)} to {TimeText(Times.Length - 1)} are kept."]
                : Array.Empty<string>(),
            .. Differenced.Select(name => $"{name} is taken as its rise since the row before."),
        ];

    internal string TimeText(int row) => Table.TimeText(First + row);

    internal DataColumn Column(string heading) => Kept(Table.Column(heading));

    internal Dataset Between(double from, double to) =>
        Array.FindAll(Times, time => time >= from && time <= to) is { Length: > 0 } kept
            ? new(Name, Table, First + Array.IndexOf(Times, kept[0]), kept, Differenced)
            : throw new InputException(
                Code.NoRowMatches,
                $"{Name} has no row in that stretch of time.",
                $"Its rows go from {TimeText(0)} to {TimeText(Times.Length - 1)}."
            );

    private double? Time(string? text, Mention option) =>
        text is null ? null
        : IsDated && Dates.Parse(text) is { } date ? date.DayNumber
        : !IsDated && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double time) ? time
        : throw new InputException(
            Code.BadCall,
            $"{option} needs a time such as those of the table, but is given '{text}'.",
            $"Write it as in: {option.With(TimeText(0))}"
        );

    // The rise after a gap belongs to several periods, so it counts as missing.
    private DataColumn Kept(DataColumn column)
    {
        double?[] values = [.. column.Values];
        if (Differenced.Contains(column.Name))
        {
            int[] known = [.. Enumerable.Range(0, values.Length).Where(row => values[row] is not null)];
            Period? period = Period.Of(Table, column);
            Array.Clear(values);
            foreach ((int before, int row) in known.Zip(known.Skip(1)))
            {
                values[row] = period!.Follows(Table.Times[before], Table.Times[row]) ? column.Values[row] - column.Values[before] : null;
            }
        }

        return new DataColumn(column.Name, values[First..(First + Times.Length)], row => column.PlaceOf(First + row));
    }
}
