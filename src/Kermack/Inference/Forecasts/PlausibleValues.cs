using Kermack.Diagnostics;
using Kermack.Inference.Latent;
using Kermack.Inference.Particles;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Modeling;
using Kermack.Scheduling;
using Kermack.Stochastic;

namespace Kermack.Inference.Forecasts;

/// <summary>Sets of values that could all have given the data, for carrying the fit's uncertainty into predictions.</summary>
internal sealed class PlausibleValues
{
    public const int Count = 1000;

    // Chains that only carry uncertainty into bands need not agree as closely as those of a posterior that is reported.
    private const double MostRHat = 1.1;

    // With few axes a step is cheap, so the chains learn their shape and are thinned. With many, short windows could not improve on
    // Fisher's information, and only the step size is tuned.
    private const int FewAxes = 8;
    private static readonly ChainPlan Thorough = new(200, 2 * Count / Posterior.Chains);
    private static readonly ChainPlan Brisk = new(60, Count / Posterior.Chains, Acceptance: 0.7);

    private readonly Likelihood _likelihood;
    private readonly FitOptions _options;

    /// <summary>Keeps a thousand of some draws, evenly spread.</summary>
    public PlausibleValues(Likelihood likelihood, double[][] all, FitOptions options, IReadOnlyList<Diagnostic> warnings)
    {
        (_likelihood, _options, Warnings) = (likelihood, options, warnings);
        Draws = all.Length <= Count ? all : [.. Enumerable.Range(0, Count).Select(at => all[(long)at * all.Length / Count])];
        Deviations = Workers.Map(Draws.Length, options.Threads, likelihood.ForThread, (own, at) =>
            likelihood.Problem.Pools.Any() && double.IsFinite(own.Cost(Draws[at])) ? (double[])[.. own.Rows.Deviations] : []
        );
    }

    /// <summary>Each holds the unknowns' values, and then the scores of any draws.</summary>
    public double[][] Draws { get; }

    /// <summary>For each draw, the best deviations of the series that state none.</summary>
    public double[][] Deviations { get; }

    /// <summary>Where particles gave the likelihood, the run of each draw comes from them, and not from <see cref="ModelOf(int)"/>.</summary>
    public ParticlePaths? Paths { get; set; }

    /// <summary>What is doubtful about them.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>
    /// Draws from the likelihood itself, which unlike a normal approximation follows curved ridges and bounds. A weak prior around the
    /// estimate keeps what the data leave open finite. Without intervals the axes were given, and stay as they are.
    /// </summary>
    public static PlausibleValues AroundOptimum(Objective objective, Searches searches, Intervals? intervals, FitOptions options)
    {
        Point best = searches.Best!.Point;
        WeakPrior? prior = intervals is null ? null : new WeakPrior(objective, intervals);
        (double[][] draws, string[] unsettled) =
            objective.IsMarginal ? GuidedRuns.Draw(objective, best, prior, Count, options)
            : prior is null ? ([.. Enumerable.Repeat(best.Values, Count)], [])
            : FromChains(objective, searches, prior, options);
        return new PlausibleValues(objective.Likelihood, draws, options, Rough(unsettled));
    }

    public static Diagnostic[] Rough(string[] unsettled) =>
        unsettled.Length == 0
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.ChainsDisagree,
                    $"The bands are rough: the draws that carry the uncertainty of {Printable.List(unsettled)} have not settled.",
                    $"Give priors and use {Mention.Bayes}, or fit fewer values."
                ),
            ];

    /// <summary>The model of a vector of values. Its events draw what the vector holds, and by chance past the data.</summary>
    public static Model ModelOf(FitProblem problem, double[] values, ulong seed, int run) =>
        problem.Binding is null
            ? problem.ModelAt(values)
            : problem.Experiments[0].Drawing(problem.ModelAt(values), values, RandomDraws.Path(seed, run));

    public Model ModelOf(int draw) => ModelOf(_likelihood.Problem, Draws[draw], _options.Seed, draw);

    /// <summary>What the events of one of the <see cref="Draws"/> draw past the data.</summary>
    public DrawPath Beyond(int draw) => RandomDraws.Path(_options.Seed, draw);

    /// <summary>
    /// An estimate with the interval that holds 95% of a quantity's values at the draws. The likeliest path is smoother than any real
    /// one, so where it gives a value outside that interval the median takes its place.
    /// </summary>
    public Estimate Estimate(double estimate, Func<int, double> ofDraw)
    {
        Estimate drawn = ChainSummary.Of(Workers.Map(Draws.Length, _options.Threads, () => 0, (_, at) => ofDraw(at)), Posterior.Chains);
        return new Estimate(estimate < drawn.Lower || estimate > drawn.Upper ? drawn.Value : estimate, drawn.Lower, drawn.Upper);
    }

    private static (double[][] Draws, string[] Unsettled) FromChains(
        Objective objective,
        Searches searches,
        WeakPrior prior,
        FitOptions options
    )
    {
        MarkovChain[] chains = new Posterior(objective, prior.Kernel).Sample(
            [.. searches.All.TakeWhile(found => found.Cost < searches.All[0].Cost + 5).Select(found => objective.AxesAt(found.At))],
            objective.Axes.Length <= FewAxes ? Thorough : Brisk,
            options
        );
        double[][] all = [.. chains.SelectMany(chain => chain.Draws)];
        bool IsSettled(int k) => ChainSummary.Of(Array.ConvertAll(all, draw => draw[k]), chains.Length).Posterior!.RHat < MostRHat;
        return (all, [.. objective.Likelihood.Problem.Unknowns.Where((_, k) => !IsSettled(k)).Select(unknown => unknown.Name)]);
    }
}
