using Kermack.Diagnostics;
using Kermack.Inference.Sampling;
using Kermack.Scheduling;

namespace Kermack.Inference.Forecasts;

/// <summary>Sets of values that could all have given the data, for carrying the fit's uncertainty into predictions.</summary>
/// <param name="Draws">The unknowns' values.</param>
/// <param name="Deviations">For each draw, the best deviations of the series that state none.</param>
/// <param name="Warnings">What is doubtful about them.</param>
internal sealed record PlausibleValues(double[][] Draws, double[][] Deviations, IReadOnlyList<Diagnostic> Warnings)
{
    private const int Count = 1000;

    // The deviation of the weak prior, in an unknown's coordinate: a factor of seven.
    private const double Width = 2;

    /// <summary>The model of one of the <see cref="Draws"/>. Its events draw what goes with those values, and by chance past the data.</summary>
    public required Func<int, Model> ModelOf { get; init; }

    /// <summary>
    /// A thousand of the posterior's draws. After maximum likelihood they are drawn from the likelihood itself, which unlike a normal
    /// approximation follows curved ridges and bounds. A weak prior around the estimate keeps what the data leave open finite.
    /// </summary>
    public static PlausibleValues Of(FitResult fit)
    {
        MarkovChain[] chains = fit.Chains ?? FromLikelihood(fit);
        double[][] all = [.. chains.SelectMany(chain => chain.Draws)];
        double[][] draws = all.Length <= Count ? all : [.. Enumerable.Range(0, Count).Select(at => all[(long)at * all.Length / Count])];
        double[][] deviations = Workers.Map(draws.Length, fit.Options.Threads, fit.Likelihood.ForThread, (own, at) =>
            fit.Problem.Pools.Any() && double.IsFinite(own.Cost(draws[at])) ? (double[])[.. own.Deviations] : []
        );
        string[] unsettled =
        [
            .. fit
                .Problem.Unknowns.Where(
                    (_, k) =>
                        fit.Chains is null
                        && !(ChainSummary.Of(Array.ConvertAll(all, draw => draw[k]), chains.Length).Posterior!.RHat < 1.1)
                )
                .Select(unknown => unknown.Name),
        ];
        return new PlausibleValues(
            draws,
            deviations,
            unsettled.Length == 0
                ? []
                :
                [
                    Diagnostic.Warning(
                        Code.ChainsDisagree,
                        $"The bands are rough: the chains that carry the uncertainty of {Printable.List(unsettled)} disagree.",
                        $"Give priors and use {Mention.Bayes}, or fit fewer values."
                    ),
                ]
        )
        {
            ModelOf = at => fit.Problem.ModelAt(draws[at]),
        };
    }

    private static MarkovChain[] FromLikelihood(FitResult fit)
    {
        // An estimate that has run off to zero or infinity is no centre. The end of its interval says where the data begin to object.
        double[] centres =
        [
            .. fit.Problem.Unknowns.Select(
                (unknown, k) =>
                    (fit.Parameters[unknown.Name], unknown.Coordinate(fit.Values[k])) switch
                    {
                        ({ Lower: null, Upper: double upper }, var own) => Math.Max(own, unknown.Coordinate(upper) - Width),
                        ({ Lower: double lower, Upper: null }, var own) => Math.Min(own, unknown.Coordinate(lower) + Width),
                        (_, var own) => own,
                    }
            ),
        ];
        (double Log, double Slope) Weak(int k, double value)
        {
            Unknown unknown = fit.Problem.Unknowns[k];
            (double away, double stretch) = ((unknown.Coordinate(value) - centres[k]) / Width, unknown.Stretch(value));
            return ((-away * away / 2) - Math.Log(stretch), (-away / (Width * stretch)) - (unknown.Scale == Scale.Linear ? 0 : 1 / value));
        }

        return new Posterior(fit.Likelihood, Weak).Sample(
            [
                .. fit
                    .Searches.All.TakeWhile(found => found.Cost < fit.Searches.All[0].Cost + 5)
                    .Select(found => fit.Likelihood.ValuesAt(found.At)),
            ],
            warmUp: 200,
            fit.Options with
            {
                Samples = Count / Posterior.Chains,
            }
        );
    }
}
