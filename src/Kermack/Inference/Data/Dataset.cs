using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Language.Parsing;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>A table over time, perhaps cut to a window, added up to weeks or months, and with running totals turned into their rises.</summary>
public sealed class Dataset
{
    private readonly Recipe _recipe;

    private Dataset(Recipe recipe, TimeTable table, double from = double.NegativeInfinity, double to = double.PositiveInfinity)
    {
        (_recipe, Table, Times) = (recipe with { From = from, To = to }, table, [.. table.Times.Where(time => time >= from && time <= to)]);
        First =
            Times.Length > 0
                ? table.Times.Count(time => time < from)
                : throw new InputException(
                    Code.NoRowMatches,
                    $"{Name} has no row in that stretch of time.",
                    $"Its rows go from {table.TimeText(0)} to {table.TimeText(table.Times.Count - 1)}."
                );
    }

    /// <summary>How the table was read, in sentences.</summary>
    public IReadOnlyList<string> Understood => UnderstoodWorded(Option.AsProperty);

    internal string Name => Table.Reading.Name;

    /// <summary>The whole table.</summary>
    internal TimeTable Table { get; }

    /// <summary>The first of its rows that is kept.</summary>
    internal int First { get; }

    /// <summary>The times of the rows that are kept.</summary>
    internal double[] Times { get; }

    /// <summary>The columns that are taken as their rises.</summary>
    internal IReadOnlyList<string> Differenced => _recipe.Totals;

    /// <summary>The period that the days are added up to, if they are.</summary>
    internal Period? SummedPeriod => _recipe.Sums?.Period;

    internal bool IsDated => Table.IsDated;

    internal IEnumerable<DataColumn> Columns => Table.Columns.Select(Kept);

    /// <summary>The file's own rows in the time that is kept, with nothing added up or differenced.</summary>
    internal Dataset AsRead => new(new Recipe(_recipe.Source), _recipe.Source, _recipe.Sums?.Before(Times[0]) + 1 ?? Times[0], Times[^1]);

    /// <summary>Reads a table as it was published or saved. The stream is left open.</summary>
    /// <param name="stream">CSV, TSV or a workbook.</param>
    /// <param name="name">What errors call it, usually its file's name.</param>
    /// <param name="options">Which rows to take, and what settles an ambiguous file.</param>
    /// <exception cref="InputException">The table cannot be read, or is ambiguous.</exception>
    public static Dataset Read(Stream stream, string name = "data", TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Of(TimeTable.Read(stream, name, options ?? new TableOptions()));
    }

    /// <summary>This table with running totals turned into their rise since the report before.</summary>
    /// <param name="headings">The columns of running totals. A heading stands for all its groups.</param>
    /// <exception cref="InputException">There is no such column.</exception>
    public Dataset Differencing(params IEnumerable<string> headings) =>
        Of(_recipe with { Totals = [.. Differenced.Union(Names(headings))] });

    /// <summary>This table with its days added up. Periods that lack a day are left out.</summary>
    /// <param name="period">Weeks or months.</param>
    /// <param name="stocks">The columns of numbers present, such as beds in use, which keep their value on each period's last day.</param>
    /// <exception cref="InputException">The rows are not days, no period is whole, or there is no such column.</exception>
    public Dataset Summing(SummingPeriod period, params IEnumerable<string> stocks) =>
        Of(_recipe with { Sums = new PeriodSums(_recipe.Source, period), Stocks = [.. Names(stocks)] });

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
            .. Differenced.Count > 0
                ?
                [
                    $"{Printable.List(Differenced)} {(Differenced.Count == 1 ? "is" : "are each")} taken as its rise since the report before.",
                ]
                : Array.Empty<string>(),
        ];

    internal static Dataset Of(TimeTable table) => new(new Recipe(table), table);

    internal string TimeText(int row) => Table.TimeText(First + row);

    internal DataColumn Column(string heading) => Kept(Table.Column(heading));

    internal Dataset Between(double from, double to) => new(_recipe, Table, Math.Max(from, _recipe.From), Math.Min(to, _recipe.To));

    private static Dataset Of(Recipe recipe)
    {
        TimeTable source = recipe.Source;
        if (recipe.Totals.Intersect(recipe.Stocks).FirstOrDefault() is { } both)
        {
            throw new InputException(
                Code.BadCall,
                $"{both} is given to both {Mention.Difference} and {Mention.Stock}.",
                "Keep the first for the rise in each period, or the second for the total at its end."
            );
        }

        if (source.Reading.Options.FillZeros && recipe.Totals.Length > 0)
        {
            throw new InputException(
                Code.BadCall,
                $"{Mention.FillZeros} would set the running total {recipe.Totals[0]} back to zero.",
                "Leave it out. A rise covers the time since the report before it."
            );
        }

        DataColumn Taken(DataColumn column) => recipe.Totals.Contains(column.Name) ? Rises.Of(column, source.Times) : column;
        return new(
            recipe,
            recipe.Sums?.Table(recipe.Totals, recipe.Stocks) ?? source with { All = source.All.ConvertAll(Taken) },
            recipe.From,
            recipe.To
        );
    }

    private IEnumerable<string> Names(IEnumerable<string> headings) => headings.SelectMany(Table.Family).Select(column => column.Name);

    private double? Time(string? text, Mention option) =>
        text is null ? null
        : IsDated && Dates.Parse(text) is { } date ? date.DayNumber
        : !IsDated && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double time) ? time
        : throw new InputException(
            Code.BadCall,
            $"{option} needs a time such as those of the table, but is given '{text}'.",
            $"Write it as in: {option.With(TimeText(0))}"
        );

    private DataColumn Kept(DataColumn column) => column.Rows([.. Enumerable.Range(First, Times.Length)]);

    /// <summary>What is asked of the file's table. Totals are differenced first and the window is cut last, in whatever order they were asked for.</summary>
    private sealed record Recipe(TimeTable Source)
    {
        public string[] Totals { get; init; } = [];

        public PeriodSums? Sums { get; init; }

        public string[] Stocks { get; init; } = [];

        public double From { get; init; }

        public double To { get; init; }
    }
}
