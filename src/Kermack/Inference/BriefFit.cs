using Kermack.Inference.Forecasts;
using Kermack.Inference.Gradients;
using Kermack.Inference.Latent;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;

namespace Kermack.Inference;

/// <summary>
/// The short way to a forecast, for a model whose draws are integrated out. Draws make up for wrong values and so smooth the cost, and one
/// rough search from the guess finds its peak. The curvature there takes the place of the profiles, and the result has no intervals.
/// </summary>
internal static class BriefFit
{
    // The error of sampling then adds about half a percent to a forecast's score.
    private const int Paths = 200;

    // The search only centres the importance sampler. This much cost is a third of a standard error.
    private const double NearPeak = 0.05;

    // The effective draws of the axes. It is the fewest that the sampler accepts.
    private const int Enough = 30;

    /// <summary>Null where the search fails, so that a whole fit is needed.</summary>
    public static FitResult? Of(Objective objective, double[] guess, FitOptions options)
    {
        bool isSearched = objective.IsSearched(options);
        Optimum found = isSearched
            ? new TrustRegion(objective.Near(null).At, NearPeak) { LearnsAlways = true }.Minimise(
                [.. objective.Axes.Zip(guess, (axis, value) => axis.Coordinate(value))],
                objective.Box
            )
            : new Optimum(objective.Near(null).AtAxes(guess, Wanted.None), true);
        if (!found.HasConverged || !double.IsFinite(found.Cost))
        {
            return null;
        }

        double[] covariance = new Cholesky(found.Point.Curvature, shift: 1 / (WeakPrior.Width * WeakPrior.Width)).Inverse();
        (double?, double?) Span(double centre, int k) =>
            2 * Math.Sqrt(covariance[k * (guess.Length + 1)]) is var reach
                ? (
                    Math.Max(centre - reach, objective.Axes[k].LowestCoordinate),
                    Math.Min(centre + reach, objective.Axes[k].HighestCoordinate)
                )
                : default;

        // Only a profile could tell that the data hold a deviation down.
        WeakPrior? prior = isSearched
            ? new WeakPrior(objective, found.At, [.. found.At.Select(Span)]) { Spreads = new bool[guess.Length] }
            : null;
        (double[][] draws, string[] unsettled) = GuidedRuns.Draw(objective, found.Point, prior, Paths, options, Enough);
        var plausible = new PlausibleValues(objective.Likelihood, draws, options, PlausibleValues.Rough(unsettled));
        return new FitResult(objective, options, new Searches([found]), found.Point.Values, () => plausible)
        {
            Warnings = objective.Likelihood.Problem.Warnings,
        };
    }
}
