using Kermack.Algebra;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;

namespace Kermack.Inference.Sampling;

/// <summary>Samples a problem's posterior, from where the searches ended, and sums the draws up.</summary>
internal static class BayesianFit
{
    private const int WarmUp = 600;

    public static FitResult Of(Objective searched, Searches searches, (string Text, Expr Value)[] measures, FitOptions options)
    {
        (Likelihood likelihood, FitProblem problem) = (searched.Likelihood, searched.Likelihood.Problem);
        var objective = new Objective(likelihood, new Ties(problem.Unknowns, drawsEveryPrior: true), StatedPriors.None)
        {
            Progress = searched.Progress,
        };
        Modeling.IPrior[] priors = Array.ConvertAll(objective.Axes, axis => (axis.Prior ?? axis.Vague)!);
        IEnumerable<Optimum> found = objective.IsMarginal
            ? searches.All.Where(each => double.IsFinite(each.Cost)).DistinctBy(each => Math.Round(each.Cost / Searches.Same))
            : searches.All;
        MarkovChain[] chains = new Posterior(objective, (k, value) => priors[k].Kernel(value)).Sample(
            [.. found.Select(each => objective.Ties.AxesOf(each.Point.Values)), Array.ConvertAll(priors, prior => prior.Quantile(0.5))],
            new ChainPlan(WarmUp, options.Samples),
            options
        );
        double[][] draws = [.. chains.SelectMany(chain => chain.Draws)];
        Dictionary<string, Estimate> parameters = problem
            .Unknowns.Index()
            .ToDictionary(
                pair => pair.Item.Name,
                pair => ChainSummary.Of(Array.ConvertAll(draws, draw => draw[pair.Index]), chains.Length)
            );
        double[] values = WithLikeliestDraws(likelihood, [.. parameters.Values.Select(estimate => estimate.Value)]) ?? draws[0];
        Array.ForEach(measures, measure => Fitter.Measure(() => problem.ModelAt(values), measure.Value, options.Solver, isStrict: true));
        double[][] measureDraws = Array.ConvertAll(measures, measure =>
            searched.Progress.Map(
                $"Working out {measure.Text}",
                draws.Length,
                options.Threads,
                () => 0,
                (_, at) =>
                    Fitter.Measure(() => PlausibleValues.ModelOf(problem, draws[at], options.Seed, at), measure.Value, options.Solver)
            )
        );
        Dictionary<string, Estimate> measured = measures
            .Index()
            .ToDictionary(pair => pair.Item.Text, pair => ChainSummary.Of(measureDraws[pair.Index], chains.Length));

        // The medians together need not fit well, so the residuals are judged at the optimum.
        Optimum? best = searches.Best;
        return new FitResult(searched, options, searches, values, () => new PlausibleValues(likelihood, draws, options, []))
        {
            Parameters = parameters,
            Measures = measured,
            Chains = chains,
            MeasureDraws = measureDraws,
            Warnings =
            [
                .. problem.Warnings,
                .. ChainSummary.Doubts(chains, [.. parameters, .. SizeOfScores(problem, draws)]),
                .. best is null || searched.Axes.Length == 0 ? [] : FitChecks.Unidentified(searched.Axes, best.Point),
                .. FitChecks.OfStart(problem.ModelAt(values)),
                .. FitChecks.OfMeasures(measured),
                .. ResidualChecks.Of(likelihood.Fitted(best?.Point.Values ?? values), problem.Unknowns.Count),
            ],
        };
    }

    // The medians of the scores would make no likely path, since each makes up for errors in those before it.
    private static double[]? WithLikeliestDraws(Likelihood likelihood, double[] unknowns) =>
        !likelihood.Problem.HasDraws ? unknowns
        : new Objective(
            likelihood,
            new Ties([.. likelihood.Problem.Unknowns.Select(each => each with { Tie = null })]),
            StatedPriors.None
        ).AtAxes(unknowns, Wanted.None)
            is { Mode: not null } point
            ? point.Values
        : null;

    // Among hundreds of scores one would look unsettled by chance, so their mean square stands for them all.
    private static IEnumerable<KeyValuePair<string, Estimate>> SizeOfScores(FitProblem problem, double[][] draws)
    {
        double MeanSquare(double[] draw) =>
            draw.Skip(problem.Unknowns.Count).Where(double.IsFinite).Select(score => score * score).DefaultIfEmpty().Average();
        return problem.HasDraws && Array.ConvertAll(draws, MeanSquare) is var sizes && sizes.Max() > 0
            ? [new("the size of the events' draws", ChainSummary.Of(sizes, Posterior.Chains))]
            : [];
    }
}
