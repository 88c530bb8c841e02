using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Language.Reading;
using Kermack.Scheduling;
using Kermack.Simulation;

namespace Kermack.Inference;

/// <summary>Takes a problem from its guesses to estimates, intervals and warnings.</summary>
internal static class Fitter
{
    private const int MostRestarts = 8;

    /// <exception cref="InputException">The options, a measure or the priors are wrong.</exception>
    /// <exception cref="ComputationException">No search converged.</exception>
    public static FitResult Fit(FitProblem problem, FitOptions options)
    {
        Check(problem, options);
        Model guessed = problem.ModelAt([.. problem.Unknowns.Select(unknown => unknown.Guess)]);
        double last = problem.Series.Max(series => series.Times.Max());
        (options.Solver with { Until = double.IsFinite(last) && last != guessed.Start ? last : null }).Check(guessed);
        (string Text, Expr Value)[] measures =
        [
            .. options
                .Measures.Concat(Data.Weekdays.FollowingFactors(guessed))
                .Distinct()
                .Select(text => (text, Fragments.Measure(guessed, text, Mention.Measure))),
        ];
        var likelihood = new Likelihood(problem, options.Solver);
        options.Begin?.Invoke("Searching for the best fit");
        Searches searches = MultiStart.Run(likelihood, options);
        FitChecks.RequirePossible(likelihood, searches);
        options.Begin?.Invoke(options.Bayes ? "Sampling the posterior" : "Working out the intervals");
        return options.Bayes ? Sample(likelihood, searches, measures, options) : Maximise(likelihood, searches, measures, options);
    }

    /// <summary>A measure's value; NaN where it has none.</summary>
    /// <param name="model">Makes the model.</param>
    /// <param name="measure">The measure.</param>
    /// <param name="solver">How the model is solved.</param>
    /// <param name="isStrict">Whether a failure is an error, as it is at the estimate.</param>
    public static double Measure(Func<Model> model, Expr measure, SimulationOptions solver, bool isStrict = false)
    {
        try
        {
            Model made = model();
            return Trajectory.Evaluator(made, () => made.Simulate(solver)).Evaluate(measure);
        }
        catch (KermackException) when (!isStrict)
        {
            return double.NaN;
        }
    }

    private static void Check(FitProblem problem, FitOptions options)
    {
        if (options is not { Starts: null or (>= 1 and <= 10_000), Samples: >= 20 and <= 250_000, Threads: >= 1 })
        {
            throw new InputException(
                Code.BadOption,
                "A fit takes 1 to 10,000 starts, 20 to 250,000 samples and at least one thread.",
                "Leave them out for the defaults."
            );
        }

        if (options.Bayes && problem.Unknowns.FirstOrDefault(unknown => unknown.Prior is null) is { } bare)
        {
            throw new InputException(
                Code.NoPrior,
                $"{Mention.Bayes} needs a prior or bounds for {Printable.List(problem.Unknowns.Where(unknown => unknown.Prior is null).Select(unknown => unknown.Name))}.",
                "Write bounds (fit k in 0.1..100) or a prior (fit k ~ lognormal(0, 1)). The k of negbin needs a name for that: negbin(mean, k).",
                bare.Place
            );
        }

        int needed = (options.Bayes ? 0 : problem.Unknowns.Count) + problem.Pools.Count();
        if (problem.Rows < needed)
        {
            throw new InputException(
                Code.TooFewRows,
                $"The data have {problem.Rows} numbers, too few to estimate {needed} values.",
                "Fit fewer values, or give more rows."
            );
        }
    }

    private static FitResult Maximise(Likelihood likelihood, Searches searches, (string Text, Expr Value)[] measures, FitOptions options)
    {
        FitProblem problem = likelihood.Problem;
        Intervals intervals;
        for (int restarts = 0; ; restarts++)
        {
            Optimum best =
                restarts <= MostRestarts && searches.Best is { } found ? found : throw FitChecks.NotConverged(likelihood, searches);
            intervals = new Intervals(likelihood, best.Point, searches.All, options.Threads);

            // A profile can lead over a ridge to a better optimum than any search found.
            Point lowest = intervals.Ends.Select(end => end.Lowest).MinBy(point => point.Cost)!;
            if (lowest.Cost > best.Cost - Searches.Same || Vectors.Length(Vectors.Moved(lowest.At, -1, best.At)) < 1e-5)
            {
                break;
            }

            Optimum better = new TrustRegion(likelihood.AtCoordinates).Minimise(lowest.At, Box.Of(problem.Unknowns));
            searches = new Searches([.. searches.All.Prepend(better).OrderBy(each => each.Cost)]);
        }

        double[] values = likelihood.ValuesAt(searches.Best!.At);
        Estimate Measured(Expr measure) =>
            double.IsNaN(Measure(() => problem.ModelAt(values), measure, options.Solver, isStrict: true))
                ? new Estimate(double.NaN, null, null)
                : intervals.OfMeasure(at => Measure(() => problem.ModelAt(at), measure, options.Solver));
        Dictionary<string, Estimate> measured = measures.ToDictionary(measure => measure.Text, measure => Measured(measure.Value));
        return new FitResult(likelihood, options, searches, values)
        {
            Parameters = problem
                .Unknowns.Index()
                .ToDictionary(pair => pair.Item.Name, pair => FitChecks.EstimateOf(likelihood, intervals, pair.Index)),
            Measures = measured,
            Warnings =
            [
                .. problem.Warnings,
                .. FitChecks.OfEstimates(likelihood, searches, intervals, options),
                .. FitChecks.OfStart(problem.ModelAt(values)),
                .. FitChecks.OfMeasures(measured),
                .. ResidualChecks.Of(likelihood.Fitted(values), values.Length),
            ],
        };
    }

    private static FitResult Sample(Likelihood likelihood, Searches searches, (string Text, Expr Value)[] measures, FitOptions options)
    {
        FitProblem problem = likelihood.Problem;
        MarkovChain[] chains = new Posterior(likelihood, (k, value) => problem.Unknowns[k].Prior!.Kernel(value)).Sample(
            [
                .. searches.All.Select(found => likelihood.ValuesAt(found.At)),
                [.. problem.Unknowns.Select(unknown => unknown.Prior!.Quantile(0.5))],
            ],
            warmUp: 600,
            options
        );
        double[][] draws = [.. chains.SelectMany(chain => chain.Draws)];
        Estimate[] estimates =
        [
            .. problem.Unknowns.Select((_, k) => ChainSummary.Of(Array.ConvertAll(draws, draw => draw[k]), chains.Length)),
        ];
        double[] values = Array.ConvertAll(estimates, estimate => estimate.Value);
        Array.ForEach(measures, measure => Measure(() => problem.ModelAt(values), measure.Value, options.Solver, isStrict: true));
        double[][] measureDraws = Array.ConvertAll(measures, measure =>
            Workers.Map(
                draws.Length,
                options.Threads,
                () => 0,
                (_, at) => Measure(() => problem.ModelAt(draws[at]), measure.Value, options.Solver)
            )
        );
        Dictionary<string, Estimate> parameters = problem
            .Unknowns.Index()
            .ToDictionary(pair => pair.Item.Name, pair => estimates[pair.Index]);
        Dictionary<string, Estimate> measured = measures
            .Index()
            .ToDictionary(pair => pair.Item.Text, pair => ChainSummary.Of(measureDraws[pair.Index], chains.Length));

        // The medians together need not fit well, so the residuals are judged at the optimum.
        Optimum? best = searches.Best;
        return new FitResult(likelihood, options, searches, values)
        {
            Parameters = parameters,
            Measures = measured,
            Chains = chains,
            MeasureDraws = measureDraws,
            Warnings =
            [
                .. problem.Warnings,
                .. ChainSummary.Doubts(chains, parameters),
                .. best is null ? [] : FitChecks.Unidentified(problem.Unknowns, best.Point),
                .. FitChecks.OfStart(problem.ModelAt(values)),
                .. FitChecks.OfMeasures(measured),
                .. ResidualChecks.Of(likelihood.Fitted(best is null ? values : likelihood.ValuesAt(best.At)), values.Length),
            ],
        };
    }
}
