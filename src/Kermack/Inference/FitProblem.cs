using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>Unknowns, and the experiments whose log-likelihoods add up to theirs.</summary>
/// <param name="Unknowns">What is estimated.</param>
/// <param name="Experiments">They share the unknowns.</param>
/// <param name="ModelAt">The model that measures are asked of, given a value for each unknown.</param>
internal sealed record FitProblem(IReadOnlyList<Unknown> Unknowns, IReadOnlyList<Experiment> Experiments, Func<double[], Model> ModelAt)
{
    public IEnumerable<ObservedSeries> Series => Experiments.SelectMany(experiment => experiment.Series);

    public int Rows => Series.Sum(series => series.Times.Length);

    /// <summary>The families in which a deviation is left to the data. All such series of one family share it.</summary>
    public IEnumerable<NoiseKind> Pools => Series.Where(series => series.IsPooled).Select(series => series.Kind).Distinct();

    /// <summary>The absolute tolerance that its runs need, if any.</summary>
    public double? Floor { get; init; }

    /// <summary>Whether events draw random values. Their scores then follow the unknowns in a vector of values.</summary>
    public bool HasDraws => Experiments is [{ Scores.Width: > 0 }];

    /// <summary>What was doubtful in setting it up.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>The model and the table that it was made from, which forecasts need. Null for a PEtab problem.</summary>
    public DataBinding? Binding { get; init; }
}

/// <summary>One run of a model, and what was measured in it.</summary>
/// <param name="Model">Its values are formulas in the unknowns' symbols; see <see cref="Bind"/>.</param>
/// <param name="Series">What was measured.</param>
internal sealed record Experiment(Model Model, IReadOnlyList<ObservedSeries> Series)
{
    public PreEquilibration? Before { get; init; }

    public int UnknownCount { get; } = Unknown.CountIn(Model);

    /// <summary>Where a vector of values keeps the scores of draws. A copy with another model, as for a forecast, keeps it.</summary>
    public ScoreLayout Scores { get; } = new(Model, Unknown.CountIn(Model));

    /// <summary>A model whose events draw what a vector of values holds, and what a second path gives past that.</summary>
    public Model Drawing(Model model, double[] values, DrawPath? beyond = null) =>
        Scores.Width == 0 && beyond is null ? model : Model.From(model.Parts with { Path = Scores.Path(values, beyond) }, model.Layout);

    /// <summary>A model in which some values are formulas in <see cref="Unknown.Symbol"/>.</summary>
    public static Model Bind(Model model, IReadOnlyList<Unknown> unknowns, IReadOnlyList<Assignment> mapping)
    {
        IEnumerable<Definition> symbols = unknowns.Select(
            (unknown, at) => new Definition(Unknown.Symbol(at).Name, Expr.Number(unknown.Guess))
        );
        return Model.From(model.Parts with { Definitions = [.. model.Parts.Definitions, .. symbols], Totals = [] }).With(mapping);
    }
}

/// <summary>A run whose steady state is where the experiment starts.</summary>
/// <param name="Model">Bound like the experiment's, with the same compartments.</param>
/// <param name="Reset">The compartments that take the experiment's own initial values all the same.</param>
internal sealed record PreEquilibration(Model Model, IReadOnlySet<string> Reset);
