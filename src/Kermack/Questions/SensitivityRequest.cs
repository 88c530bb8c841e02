using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Sensitivities;
using Kermack.Ensembles.Sweeps;
using Kermack.Questions.Json;

namespace Kermack.Questions;

/// <summary>Ranks the values by their influence on a measure. Sobol indices take 4,096 samples by default.</summary>
/// <param name="Model">The model.</param>
public sealed record SensitivityRequest(Model Model) : JobRequest(Model)
{
    /// <summary>Ranges or distributions for Sobol indices, or names alone for elasticities. By default every parameter gets an elasticity.</summary>
    [TakesNames(NamedList.Range)]
    public IReadOnlyList<string> Vary
    {
        get;
        init => field = [.. value];
    } = [];

    /// <inheritdoc/>
    public override SensitivityAnswer Ask(Work? work = null) => (SensitivityAnswer)Answered((work ?? new()) with { Sinks = _ => [] });

    private protected override (Job? Job, Func<Answer> Conclude) Plan(Runner runner)
    {
        (Model model, Variation[] varied) = Varying(Vary, VariationReader.ReadAll);
        List<(string Text, Expr Value)> measures = Measure.Count > 0 ? MeasuresOf(model) : DefaultMeasures(model)[..1];
        var study = new SensitivityStudy(model, Solver(model, runner.Work), varied, measures, RunCount, runner.TakeSeed);
        Answer Conclude()
        {
            JobResult? runs = null;
            SensitivityResult result = study.Conclude(ThreadCount, (job, sinks) => runs = runner.Run(job, sinks));
            return new SensitivityAnswer(result, runs, runner.Seed, runner.Seed is null ? IdleSeed() : []) { Title = TitleOf(model) };
        }

        return (study.Job, Conclude);
    }
}

/// <summary>The influence of each value on each measure.</summary>
public sealed record SensitivityAnswer : Answer
{
    internal static readonly (string Key, Func<Influence, SampledValue?> Of)[] Indices =
    [
        ("first", each => each.First),
        ("total", each => each.Total),
        ("prcc", each => each.Prcc),
    ];

    internal SensitivityAnswer(SensitivityResult result, JobResult? runs, ulong? seed, params Diagnostic[] doubts) =>
        (Measures, Warnings, Sampled, Seed) = (result.Measures, [.. result.Warnings, .. doubts], runs, seed);

    /// <summary>For each measure, the values in the order in which they were given.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<Influence>> Measures { get; }

    /// <summary>The seed that was given or chosen; null where there are only elasticities.</summary>
    public ulong? Seed { get; }

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>The runs behind the Sobol indices.</summary>
    internal JobResult? Sampled { get; }

    /// <summary>The names of the first so many of <see cref="Numbers"/>.</summary>
    internal string[] Keys =>
        Sampled is null
            ? ["elasticity"]
            : ["elasticity", .. Indices.SelectMany(index => new[] { index.Key, index.Key + "_lower", index.Key + "_upper" })];

    internal static double[] Numbers(Influence influence) =>
        [
            influence.Elasticity ?? double.NaN,
            .. Indices
                .Select(index => index.Of(influence) ?? new(double.NaN, double.NaN, double.NaN))
                .SelectMany(each => new[] { each.Value, each.Lower, each.Upper }),
        ];

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        if (Sampled is not null)
        {
            JobJson.WriteRuns(json, Sampled, Seed, word);
        }

        json.WriteObject("measures", () =>
        {
            foreach ((string measure, IReadOnlyList<Influence> influences) in Measures)
            {
                json.WriteObject(measure, () => influences.ToList().ForEach(each => json.WriteNamed(each.Name, Keys, Numbers(each))));
            }
        });
    }
}
