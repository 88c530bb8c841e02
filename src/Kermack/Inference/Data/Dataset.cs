using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Language.Parsing;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>A table over time, perhaps cut to a window and with running totals turned into their rises.</summary>
/// <param name="Name">The file's name.</param>
/// <param name="Table">The whole table.</param>
/// <param name="First">The first of its rows that is kept.</param>
/// <param name="Times">The times of the rows that are kept.</param>
/// <param name="Differenced">The columns that are taken as their rises.</param>
internal sealed record Dataset(string Name, TimeTable Table, int First, double[] Times, IReadOnlyList<string> Differenced)
{
    public bool IsDated => Table.IsDated;

    public IEnumerable<DataColumn> Columns => Table.Columns.Select(Kept);

    public IEnumerable<string> Understood =>
        Table
            .Understood.Concat(
                Times.Length < Table.Times.Count
                    ? [$"The {Times.Length} rows from {TimeText(0)} to {TimeText(Times.Length - 1)} are kept."]
                    : []
            )
            .Concat(Differenced.Select(name => $"{name} is taken as its rise since the row before."));

    public static Dataset Of(TimeTable table, string name) => new(name, table, 0, [.. table.Times], []);

    public string TimeText(int row) => Table.TimeText(First + row);

    public DataColumn Column(string heading) => Kept(Table.Column(heading));

    public Dataset Differencing(IEnumerable<string> headings) =>
        this with
        {
            Differenced = [.. headings.Select(heading => Table.Column(heading).Name).Distinct()],
        };

    /// <summary>The rows from one time to another, both included.</summary>
    public Dataset Between(double from, double to) =>
        Array.FindAll(Times, time => time >= from && time <= to) is { Length: > 0 } kept
            ? this with
            {
                First = First + Array.IndexOf(Times, kept[0]),
                Times = kept,
            }
            : throw new InputException(
                Code.NoRowMatches,
                $"{Name} has no row in that stretch of time.",
                $"Its rows go from {TimeText(0)} to {TimeText(Times.Length - 1)}."
            );

    /// <summary>The rows between two times as they were typed. The last date counts to its end.</summary>
    public Dataset Between(string? from, string? to) =>
        Between(Time(from, "--from") ?? double.NegativeInfinity, (Time(to, "--to") ?? double.PositiveInfinity) + (IsDated ? 1 - 1e-7 : 0));

    private double? Time(string? text, string flag) =>
        text is null ? null
        : IsDated && Dates.Parse(text) is { } date ? date.DayNumber
        : !IsDated && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double time) ? time
        : throw new InputException(
            Code.BadCall,
            $"{flag} needs a time such as those of the table, but is given '{text}'.",
            $"Write it as in: {flag} {TimeText(0)}"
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
