using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Questions;
using Kermack.Questions.Json;
using Kermack.Reports.Charts;
using Kermack.Reports.Ensembles;
using Kermack.Reports.Output;

namespace Kermack.Reports.Views;

internal sealed class SensitivityView(Request request, Inquiry inquiry) : View(inquiry)
{
    private const int MostPrinted = 40;

    public override SensitivityAnswer Answer { get; } = inquiry.Ask<SensitivityAnswer>(request);

    private protected override string Brief() => Answer.Sampled is null ? "" : JobText.Runs(Answer.Sampled, Answer.Seed) + "\n";

    private protected override IEnumerable<string> Sections() =>
        [
            .. Answer.Measures.Select(measure => $"{Printable.Text(measure.Key)}\n{Table(measure.Value)}"),
            "An elasticity of 2 means that 1% more of the value gives about 2% more of the measure.\n"
                + (
                    Answer.Sampled is null
                        ? ""
                        : "The Sobol indices are the shares of the variance that a value explains: first alone, total with the others.\n"
                            + $"PRCC is the partial rank correlation. Intervals are 95%. {JobText.Runs(Answer.Sampled, Answer.Seed)}.\n"
                ),
        ];

    private protected override string PageText() => string.Join('\n', Sections());

    private protected override void WritePage(Utf8JsonWriter json)
    {
        base.WritePage(json);
        Chart chart = Chart();
        json.WriteString("bars_label", chart.XLabel);
        json.WriteObjects("bars", Enumerable.Reverse(((RankedBars)chart.Layers[0]).Shown()), bar =>
        {
            json.WriteString("name", bar.Name);
            json.WriteValue("value", bar.Value);
            json.WriteValues("interval", bar.Interval is { } ends ? [ends.Low, ends.High] : []);
        });
    }

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        using var csv = new CsvRows(stream, file.Separator);
        csv.Header(["measure", "name", .. Answer.Keys]);
        foreach ((string measure, Influence influence) in Answer.Measures.SelectMany(each => each.Value, (each, one) => (each.Key, one)))
        {
            csv.Text(measure);
            csv.Text(influence.Name);
            csv.Numbers(SensitivityAnswer.Numbers(influence).AsSpan(0, Answer.Keys.Length));
            csv.EndRow();
        }
    }

    /// <summary>The first measure's total indices; or failing those, its rank correlations or its elasticities.</summary>
    private protected override Chart Chart()
    {
        (string measure, IReadOnlyList<Influence> influences) = Answer.Measures.First();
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
        Chart Of(string label, Bar[] bars, string note) => new(Answer.Title, label, "", [new RankedBars(bars)]) { Note = note };

        string sampled = Answer.Sampled is null ? "" : $"Whiskers are 95% intervals. {JobText.Runs(Answer.Sampled, Answer.Seed)}.";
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

    private static string Cell(SampledValue? value) =>
        value is var (estimate, lower, upper)
            ? FormattableString.Invariant(
                $"{Math.Round(estimate, 3) + 0.0:F3} ({Math.Round(lower, 3) + 0.0:F3} to {Math.Round(upper, 3) + 0.0:F3})"
            )
            : "-";

    private static string[] Line(Influence each) =>
        [
            each.Name,
            each.Elasticity is double known ? NumberText.Rounded(known) : "-",
            .. SensitivityAnswer.Indices.Select(index => Cell(index.Of(each))),
        ];

    private string Table(IReadOnlyList<Influence> influences)
    {
        int columns = Answer.Sampled is null ? 2 : 5;
        IEnumerable<string[]> rows = influences
            .OrderByDescending(each => Math.Round(Math.Abs(each.Total?.Value ?? each.Elasticity ?? 0), 7))
            .Take(MostPrinted)
            .Select(Line);
        return TextTable.Format(rows.Prepend(["", "elasticity", "first", "total", "PRCC"]).Select(row => row[..columns]))
            + (
                influences.Count > MostPrinted
                    ? $"  and {influences.Count - MostPrinted} more, which {Display.Wording(Mention.Out.Option)} or {Display.Wording(Mention.Json.Option)} gives.\n"
                    : ""
            );
    }
}
