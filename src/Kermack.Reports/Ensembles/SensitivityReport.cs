using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Ensembles;

/// <summary>A sensitivity analysis as text, JSON, CSV and bars.</summary>
/// <param name="result">The analysis.</param>
/// <param name="runs">The runs behind its Sobol indices; null where it has elasticities alone.</param>
/// <param name="seed">Their seed.</param>
/// <param name="word">The front end's words for an option.</param>
internal sealed class SensitivityReport(SensitivityResult result, JobResult? runs, ulong? seed, Func<Option, string> word)
{
    private const int MostPrinted = 40;

    private static readonly (string Key, Func<Influence, SampledValue?> Of)[] Indices =
    [
        ("first", each => each.First),
        ("total", each => each.Total),
        ("prcc", each => each.Prcc),
    ];

    private string[] Keys =>
        runs is null
            ? ["elasticity"]
            : ["elasticity", .. Indices.SelectMany(index => new[] { index.Key, index.Key + "_lower", index.Key + "_upper" })];

    public string[] Sections() =>
        [
            .. result.Measures.Select(measure => $"{Printable.Text(measure.Key)}\n{Table(measure.Value)}"),
            "An elasticity of 2 means that 1% more of the value gives about 2% more of the measure.\n"
                + (
                    runs is null
                        ? ""
                        : "The Sobol indices are the shares of the variance that a value explains: first alone, total with the others.\n"
                            + $"PRCC is the partial rank correlation. Intervals are 95%. {JobText.Runs(runs, seed)}.\n"
                ),
        ];

    public void Write(Utf8JsonWriter json)
    {
        if (runs is not null)
        {
            JobJson.WriteRuns(json, runs, seed, word);
        }

        json.WriteObject("measures", () =>
        {
            foreach ((string measure, IReadOnlyList<Influence> influences) in result.Measures)
            {
                json.WriteObject(measure, () => influences.ToList().ForEach(each => json.WriteNamed(each.Name, Keys, Numbers(each))));
            }
        });
    }

    public void WriteCsv(Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header(["measure", "name", .. Keys]);
        foreach ((string measure, Influence influence) in result.Measures.SelectMany(each => each.Value, (each, one) => (each.Key, one)))
        {
            csv.Text(measure);
            csv.Text(influence.Name);
            csv.Numbers(Numbers(influence).AsSpan(0, Keys.Length));
            csv.EndRow();
        }
    }

    /// <summary>The first measure's total indices; or failing those, its rank correlations or its elasticities.</summary>
    public Chart Chart(string title)
    {
        (string measure, IReadOnlyList<Influence> influences) = result.Measures.First();
        Bar[] Bars(Func<Influence, SampledValue?> of) =>
            [
                .. influences
                    .Where(each => of(each) is not null)
                    .Select(each => new Bar(
                        Greek.Display(each.Name),
                        of(each)!.Value.Value,
                        new Interval(of(each)!.Value.Lower, of(each)!.Value.Upper)
                    )),
            ];
        Chart Of(string label, Bar[] bars, string note) => new(title, label, "", [new RankedBars(bars)]) { Note = note };

        string sampled = runs is null ? "" : $"Whiskers are 95% intervals. {JobText.Runs(runs, seed)}.";
        string shares = $"Share of the variance of {measure} (total Sobol index)";
        return Bars(each => each.Total) is { Length: > 0 } totals ? Of(shares, totals, sampled)
            : Bars(each => each.Prcc) is { Length: > 0 } partial ? Of($"Partial rank correlation with {measure}", partial, sampled)
            : Of(
                $"Elasticity of {measure}",
                [
                    .. influences
                        .Where(each => each.Elasticity is not null)
                        .Select(each => new Bar(Greek.Display(each.Name), each.Elasticity!.Value)),
                ],
                "The change in per cent for each 1% more of a value."
            );
    }

    private static double[] Numbers(Influence influence) =>
        [
            influence.Elasticity ?? double.NaN,
            .. Indices
                .Select(index => index.Of(influence) ?? new(double.NaN, double.NaN, double.NaN))
                .SelectMany(each => new[] { each.Value, each.Lower, each.Upper }),
        ];

    private static string Cell(SampledValue? value) =>
        value is var (estimate, lower, upper)
            ? FormattableString.Invariant(
                $"{Math.Round(estimate, 3) + 0.0:F3} ({Math.Round(lower, 3) + 0.0:F3} to {Math.Round(upper, 3) + 0.0:F3})"
            )
            : "-";

    private static string[] Line(Influence each) =>
        [each.Name, each.Elasticity is double known ? NumberText.Rounded(known) : "-", .. Indices.Select(index => Cell(index.Of(each)))];

    private string Table(IReadOnlyList<Influence> influences)
    {
        int columns = runs is null ? 2 : 5;
        IEnumerable<string[]> rows = influences
            .OrderByDescending(each => Math.Round(Math.Abs(each.Total?.Value ?? each.Elasticity ?? 0), 7))
            .Take(MostPrinted)
            .Select(Line);
        return TextTable.Format(rows.Prepend(["", "elasticity", "first", "total", "PRCC"]).Select(row => row[..columns]))
            + (
                influences.Count > MostPrinted
                    ? $"  and {influences.Count - MostPrinted} more, which {word(Mention.Out.Option)} or {word(Mention.Json.Option)} gives.\n"
                    : ""
            );
    }
}
