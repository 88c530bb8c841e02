using Kermack.Diagnostics;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Particles;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;

namespace Kermack.Inference;

/// <summary>An estimate with its 95% interval.</summary>
/// <param name="Value">
/// The value of greatest likelihood, or the posterior's median. It is 0 or infinite where the likelihood rises all the way there, and NaN
/// for a measure that has none.
/// </param>
/// <param name="Lower">Null where the data set no lower limit.</param>
/// <param name="Upper">Null where the data set no upper limit.</param>
public sealed record Estimate(double Value, double? Lower, double? Upper)
{
    /// <summary>More about the posterior, where it was sampled.</summary>
    public PosteriorSummary? Posterior { get; init; }
}

/// <summary>What the draws say of one quantity.</summary>
/// <param name="Mean">Their mean.</param>
/// <param name="StandardDeviation">Their standard deviation.</param>
/// <param name="RHat">How far the chains disagree: rank-normalised split R-hat, which should be below 1.01.</param>
/// <param name="EffectiveSamples">How many independent draws they are worth, in the bulk of the distribution.</param>
/// <param name="TailEffectiveSamples">Likewise for the ends of the interval.</param>
public sealed record PosteriorSummary(
    double Mean,
    double StandardDeviation,
    double RHat,
    double EffectiveSamples,
    double TailEffectiveSamples
);

/// <summary>A model fitted to data.</summary>
public sealed class FitResult
{
    private readonly Func<PlausibleValues> _drawPlausible;
    private PlausibleValues? _plausible;

    internal FitResult(
        Objective objective,
        FitOptions options,
        Searches searches,
        double[] values,
        Func<PlausibleValues> plausible,
        FilterReport? filter = null
    )
    {
        (Objective, Options, Searches, Values, _drawPlausible) = (objective, options, searches, values, plausible);
        (Filter, Series) = (filter, filter?.Series ?? Likelihood.Fitted(values));
    }

    /// <summary>Each fitted value by its name, in the model's order.</summary>
    public IReadOnlyDictionary<string, Estimate> Parameters { get; internal init; } = null!;

    /// <summary>Each measure by its text.</summary>
    public IReadOnlyDictionary<string, Estimate> Measures { get; internal init; } = null!;

    /// <summary>
    /// The log-likelihood where the search ended, with all its constants and with any draws integrated out. NaN only where the posterior
    /// was sampled and no search converged.
    /// </summary>
    public double LogLikelihood => Searches.Best is { } best ? Objective.Priors.Cost(best.Point.Values) - best.Cost : double.NaN;

    /// <summary>The standard error of <see cref="LogLikelihood"/>, where particles gave it.</summary>
    public double? LogLikelihoodError => Filter?.Error;

    /// <summary>
    /// Akaike's criterion, in which an estimated deviation counts as a fitted value, and what is integrated out does not. Of models for the
    /// same data, the lowest is best.
    /// </summary>
    public double Aic => (2 * (Objective.Axes.Length + Problem.Pools.Count())) - (2 * LogLikelihood);

    /// <summary>The model with the estimates as its values. Its events draw the likeliest path up to the last row.</summary>
    public Model Model => Problem.ModelAt(Values);

    /// <summary>What should not be taken at face value.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; internal init; } = [];

    internal FitProblem Problem => Likelihood.Problem;

    internal Likelihood Likelihood => Objective.Likelihood;

    internal Objective Objective { get; }

    /// <summary>What the particles met at the estimates, where there were any.</summary>
    internal FilterReport? Filter { get; }

    internal FitOptions Options { get; }

    internal Searches Searches { get; }

    /// <summary>False where the values are the model's own. <see cref="Searches"/> then holds just that point.</summary>
    internal bool IsSearched => Objective.IsSearched(Options);

    /// <summary>The unknowns, and then the scores of any draws.</summary>
    internal double[] Values { get; }

    internal List<FittedSeries> Series { get; }

    /// <summary>The chains, where the posterior was sampled.</summary>
    internal MarkovChain[]? Chains { get; init; }

    /// <summary>Each measure at each of the chains' draws.</summary>
    internal double[][] MeasureDraws { get; init; } = [];

    /// <summary>The values that predictions are made from. They are drawn when first needed.</summary>
    internal PlausibleValues Plausible => _plausible ??= _drawPlausible();

    /// <summary>What is doubtful about the predictions that have been made, if any have.</summary>
    internal IReadOnlyList<Diagnostic> PredictionWarnings => _plausible?.Warnings ?? [];

    /// <summary>Predicts the observations after the last row, with the uncertainty of the values and the scatter of the data.</summary>
    /// <param name="length">For how long, in the model's unit of time.</param>
    /// <param name="scenario">One of the model's scenarios, which begins at the last row.</param>
    /// <exception cref="InputException">The length is less than one row, or the scenario is unknown or changes the past.</exception>
    public Forecast Forecast(double length, string scenario = "baseline") =>
        double.IsFinite(length)
            ? Forecasts.Forecast.Of(this, Problem.Binding!.Last + length, scenario)
            : throw new InputException(Code.BadForecast, "The length of the forecast is not a finite number.", "Give one, such as 28.");
}
