using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Language.Parsing;
using Kermack.Tables;

namespace Kermack.Inference.Scoring;

/// <summary>The forecasts in a table of the hubs' format, which has a row for each quantile.</summary>
/// <param name="Forecasts">In the order of the file.</param>
/// <param name="IsDated">Whether their times are dates.</param>
/// <param name="Warnings">What was left out.</param>
internal sealed record HubFile(QuantileForecast[] Forecasts, bool IsDated, Diagnostic[] Warnings)
{
    public const string Quantile = "quantile";

    /// <summary>The columns, in the hubs' order.</summary>
    public static readonly string[] Headings =
    [
        "reference_date",
        "target",
        "horizon",
        "target_end_date",
        "location",
        "output_type",
        "output_type_id",
        "value",
    ];

    private enum Column
    {
        Reference,
        Target,
        Horizon,
        End,
        Location,
        Type,
        Level,
        Value,
    }

    /// <exception cref="InputException">A column is missing, a cell cannot be read, or a forecast's quantiles repeat or cross.</exception>
    public static HubFile Read(RowSource source)
    {
        List<Row> rows = source.Take(int.MaxValue).FindAll(row => !row.IsComment);
        Row header = rows.FirstOrDefault() ?? throw Layout.Empty(source.Name);
        string[] names = [.. Enumerable.Range(0, header.Width).Select(at => header[at])];
        int[] places = Array.ConvertAll(Headings, heading => Words.IndexOfColumn(names, heading));
        if (Headings.Where((_, at) => places[at] < 0).ToArray() is [_, ..] missing)
        {
            throw new InputException(
                Code.BadHubFile,
                $"{source.Name} is not in the hubs' format, since it lacks {Words.List(missing)}.",
                "Name the forecasts first, and then the table of what happened.",
                header.Place(0)
            );
        }

        string Cell(Row row, Column column) => row[places[(int)column]];
        InputException Wrong(Row row, Column column, string cause, string mend) =>
            new(
                Code.BadHubFile,
                $"The {Headings[(int)column]} {row.Quoted(places[(int)column])} {cause}.",
                mend,
                row.Place(places[(int)column])
            );
        double Number(Row row, Column column, string kind, Predicate<double> isAllowed) =>
            double.TryParse(Cell(row, column), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && isAllowed(value)
                ? value
                : throw Wrong(row, column, $"is not {kind}", "Correct that cell.");

        // A target such as the season's peak has no date to look its truth up by.
        ILookup<bool, Row> isUsed = rows.Skip(1)
            .ToLookup(row =>
                Cell(row, Column.Type).Equals(Quantile, StringComparison.OrdinalIgnoreCase) && Cell(row, Column.End) is not ("" or "NA")
            );
        Row first = isUsed[true].FirstOrDefault()
            ?? throw new InputException(
                Code.BadHubFile,
                $"{source.Name} has no quantiles with a target_end_date.",
                "Only those can be scored."
            );
        bool isDated = !double.TryParse(Cell(first, Column.End), CultureInfo.InvariantCulture, out _);
        double Time(Row row, Column column) =>
            isDated
                ? Dates.Parse(Cell(row, column))?.DayNumber ?? throw Wrong(row, column, "is not a date", "Write it as in 2024-01-06.")
                : Number(row, column, "a number, as the first row's is", double.IsFinite);
        QuantileForecast Joined(IEnumerable<Row> own)
        {
            (double Level, double Value, Row Row)[] quantiles =
            [
                .. own.Select(row =>
                        (
                            Level: Math.Round(Number(row, Column.Level, "a level between 0 and 1", level => level is > 0 and < 1), 10),
                            Number(row, Column.Value, "a number", double.IsFinite),
                            row
                        )
                    )
                    .OrderBy(each => each.Level),
            ];
            foreach (((double level, double value, Row lower), (double next, double higher, Row row)) in quantiles.Zip(quantiles.Skip(1)))
            {
                if (next == level || higher < value)
                {
                    throw next == level
                        ? Wrong(
                            row,
                            Column.Level,
                            $"repeats that of line {lower.Line} for the same forecast",
                            "Keep one model's rows in a file."
                        )
                        : Wrong(
                            row,
                            Column.Value,
                            $"is below that of the lower level in line {lower.Line}",
                            "Quantiles must rise with their levels."
                        );
                }
            }

            Row any = quantiles[0].Row;
            return new QuantileForecast(
                Cell(any, Column.Target),
                Cell(any, Column.Location),
                Time(any, Column.Reference),
                (int)Number(any, Column.Horizon, "a whole number", horizon =>
                    double.IsInteger(horizon) && Math.Abs(horizon) <= int.MaxValue
                ),
                Time(any, Column.End),
                Array.ConvertAll(quantiles, each => each.Level),
                Array.ConvertAll(quantiles, each => each.Value)
            );
        }

        QuantileForecast[] forecasts =
        [
            .. isUsed[true]
                .GroupBy(row =>
                    (Cell(row, Column.Target), Words.Plain(Cell(row, Column.Location)), Time(row, Column.Reference), Time(row, Column.End))
                )
                .Select(Joined),
        ];
        Diagnostic Skipped(Row row) =>
            Diagnostic.Warning(
                Code.NotScored,
                $"The score leaves out {Words.Count(isUsed[false].Count(), "row")} of {source.Name}, for "
                    + $"{Words.List(isUsed[false].Select(each => Cell(each, Column.Target)).Distinct())}.",
                "Only quantiles with a target_end_date are scored.",
                row.Place(places[(int)Column.Type])
            );
        return new HubFile(forecasts, isDated, [.. isUsed[false].Take(1).Select(Skipped)]);
    }
}
