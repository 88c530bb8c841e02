using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;

namespace Kermack.Questions;

/// <summary>Runs the baseline and each scenario, or those that are named. By default it measures the peak and the new infections.</summary>
/// <param name="Model">The model.</param>
public sealed record CompareRequest(Model Model) : ModelRequest(Model)
{
    /// <summary>What a chart shows, if not the infected.</summary>
    public IReadOnlyList<string> Columns
    {
        get;
        init => field = [.. value];
    } = [];

    /// <inheritdoc/>
    public override CompareAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Model model = Changed(Model);
            var outputs = new ComparisonOutputs(model, Scenario.Count > 0 ? Scenario : model.Scenarios, Solver(model, work))
            {
                Measures = Measure.Count > 0 ? MeasuresOf(model) : null,
                Shown = ColumnsOf(Columns, model),
            };
            return new CompareAnswer(new Comparison(work.Tuned(outputs)), IdleSeed()) { Title = TitleOf(model, withScenarios: false) };
        });
}

/// <summary>One scenario's measures.</summary>
/// <param name="Name">The scenario, or <c>baseline</c>.</param>
/// <param name="Measures">Their values.</param>
/// <param name="Differences">Each less that of the baseline.</param>
public sealed record ScenarioOutcome(
    string Name,
    IReadOnlyDictionary<string, double> Measures,
    IReadOnlyDictionary<string, double> Differences
);

/// <summary>Scenarios side by side.</summary>
public sealed record CompareAnswer : Answer
{
    internal CompareAnswer(Comparison comparison, params Diagnostic[] doubts) =>
        (Comparison, Warnings) = (comparison, [.. comparison.Warnings, .. doubts]);

    /// <summary>The baseline first.</summary>
    public IReadOnlyList<ScenarioOutcome> Scenarios =>
        [
            .. Comparison.Names.Select(
                (name, at) =>
                    new ScenarioOutcome(
                        name,
                        MeasuresAside.Named(Comparison.Measures, Comparison.Runs[at].Measures),
                        MeasuresAside.Named(Comparison.Measures, Comparison.Differences(at))
                    )
            ),
        ];

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal Comparison Comparison { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word) => json.WriteObject("scenarios", () =>
        {
            foreach (ScenarioOutcome each in Scenarios)
            {
                json.WriteObject(each.Name, () =>
                {
                    json.WriteNamed("measures", each.Measures.Keys, each.Measures.Values);
                    json.WriteNamed("differences", each.Differences.Keys, each.Differences.Values);
                });
            }
        });
}
