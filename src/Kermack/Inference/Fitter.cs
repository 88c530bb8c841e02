using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Gradients;
using Kermack.Inference.Particles;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Language.Reading;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Inference;

/// <summary>Takes a problem from its guesses to estimates, intervals and warnings.</summary>
internal static class Fitter
{
    private const int MostRestarts = 8;
    private const int FewestParticles = 10;
    private const int MostParticles = 20_000_000;

    /// <exception cref="InputException">The options, a measure or the priors are wrong.</exception>
    /// <exception cref="ComputationException">No search converged.</exception>
    public static FitResult Fit(FitProblem problem, FitOptions options)
    {
        if (options.UsesParticles || options.Parts is not null)
        {
            return WithParticles(problem, options).Make();
        }

        (Objective objective, (string Text, Expr Value)[] measures, double[] first) = Prepared(problem, options);
        bool isSearched = objective.IsSearched(options);
        FitChecks.RequireRecordable(objective.Likelihood);
        if (options.IsBrief && objective.IsMarginal && BriefFit.Of(objective, first, options) is { } brief)
        {
            return brief;
        }

        Searches searches = isSearched
            ? MultiStart.Run(objective, options)
            : new([new Optimum(objective.Near(null).AtAxes(first, Wanted.None), true)]);
        FitChecks.RequirePossible(objective, searches.All[0].Point, first);
        return options.Bayes ? BayesianFit.Of(objective, searches, measures, options)
            : isSearched ? Maximise(objective, searches, measures, options)
            : Summarise(objective, searches, null, measures, options);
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

    /// <summary>A fit with particles that is checked, and has not yet begun.</summary>
    /// <exception cref="InputException">The options name none, or are wrong.</exception>
    public static ParticleFit WithParticles(FitProblem problem, FitOptions options) =>
        options.UsesParticles && Prepared(problem, options) is var (objective, measures, first)
            ? new ParticleFit(objective, measures, first, options)
            : throw new InputException(
                Code.BadSplit,
                "Only a fit with particles is split into parts.",
                $"Leave {Mention.Shard} and {Mention.Slurm} out. A fit of the equations uses all the cores of one machine."
            );

    private static (Objective Objective, (string Text, Expr Value)[] Measures, double[] First) Prepared(
        FitProblem problem,
        FitOptions options
    )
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
        var objective = new Objective(
            new Likelihood(problem, options.Solver),
            new Ties(problem.Unknowns),
            options.Map ? new StatedPriors(problem.Unknowns) : StatedPriors.None
        )
        {
            Progress = new FitProgress(options.Progress),
        };
        return (objective, measures, objective.IsSearched(options) ? [.. objective.Axes.Select(axis => axis.Guess)] : OwnAxes(objective));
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

        (string Message, string Mend)? clash =
            options is { Bayes: true, Map: true }
                ? ($"{Mention.Map} finds the posterior's peak, and {Mention.Bayes} samples all of it.", "Choose one of them.")
            : options.Evaluate
            && (
                options.Bayes ? Mention.Bayes
                : options.Map ? Mention.Map
                : options.Starts is null ? null
                : Mention.Starts
            )
                is { } idle
                ? ($"{Mention.Evaluate} makes no search, so {idle} does not apply.", "Leave one of them out.")
            : options.Particles is < FewestParticles or > MostParticles
                ? (
                    $"{Mention.Particles} takes {FewestParticles} to {NumberText.Count(MostParticles)}.",
                    "Leave it out, and the number is chosen for you."
                )
            : options.Leap is not null && options.Stochastic != ChanceMethod.Leap
                ? ("Only leaps have a length.", $"Use {Mention.Stochastic.With("leap")}.")
            : null;
        if (clash is var (message, mend))
        {
            throw new InputException(Code.BadCall, message, mend);
        }

        if (problem is { Binding.Model.Parts.Fitted.Count: 0, HasDraws: false } && !options.Evaluate)
        {
            throw DataBinding.NothingToFit(problem.Binding.Model, problem.Binding.Data);
        }

        Unknown[] axes = new Ties(problem.Unknowns, drawsEveryPrior: options.Bayes).Axes;
        if (options.Bayes && Array.FindAll(axes, axis => (axis.Prior ?? axis.Vague) is null) is [var bare, ..] unknown)
        {
            throw new InputException(
                Code.NoPrior,
                $"{Mention.Bayes} needs a prior or bounds for {Printable.List(unknown.Select(axis => axis.Name))}.",
                "Write bounds (fit k in 0.1..100) or a prior (fit k ~ lognormal(0, 1)). The k of negbin needs a name for that: negbin(mean, k).",
                bare.Place
            );
        }

        int believed = options.Map ? new StatedPriors(problem.Unknowns).Positions.Length : 0,
            needed = (options.Bayes || options.Evaluate ? 0 : axes.Length - believed) + problem.Pools.Count();
        if (problem.Rows < needed)
        {
            throw new InputException(
                Code.TooFewRows,
                $"The data have {problem.Rows} numbers, too few to estimate {needed} values.",
                "Fit fewer values, or give more rows."
            );
        }
    }

    // The axes at the model's own values, each of which it must have, within its bounds.
    private static double[] OwnAxes(Objective objective)
    {
        IReadOnlyList<Unknown> unknowns = objective.Likelihood.Problem.Unknowns;
        double[] values =
        [
            .. unknowns.Select((unknown, k) => objective.Ties.Free.Contains(k) || !double.IsNaN(unknown.Own) ? unknown.Own : unknown.Guess),
        ];
        foreach (int k in objective.Ties.Free.OrderBy(k => !double.IsNaN(values[k])))
        {
            (double lower, double upper) = objective.Ties.BoundsOf(k, values);
            if (!(values[k] >= lower && values[k] <= upper))
            {
                throw new InputException(
                    Code.NoOwnValue,
                    $"{Mention.Evaluate} takes the model's own values, but {unknowns[k].Name} "
                        + (double.IsNaN(values[k]) ? "has none." : $"= {NumberText.Rounded(values[k])} lies outside its bounds."),
                    $"Give it one in the model or with {Mention.Set}. A k or a deviation needs a name for that, as in negbin(mean, k).",
                    unknowns[k].Place
                );
            }
        }

        return objective.Ties.AxesOf(values);
    }

    private static FitResult Maximise(Objective objective, Searches searches, (string Text, Expr Value)[] measures, FitOptions options)
    {
        for (int restarts = 0; ; restarts++)
        {
            Optimum best =
                restarts <= MostRestarts && searches.Best is { } found ? found : throw FitChecks.NotConverged(objective, searches);
            var intervals = new Intervals(objective, best.Point, searches.All, options.Threads);

            // A profile can lead over a ridge to a better optimum than any search found.
            Point lowest = intervals.Ends.Select(end => end.Lowest).MinBy(point => point.Cost)!;
            if (lowest.Cost > best.Cost - Searches.Same || Vectors.Length(Vectors.Moved(lowest.At, -1, best.At)) < 1e-5)
            {
                return Summarise(objective, searches, intervals, measures, options);
            }

            Optimum better = objective.Search(lowest).Minimise(lowest.At, objective.Box);
            searches = new Searches([.. searches.All.Prepend(better).OrderBy(each => each.Cost)]);
        }
    }

    // Without intervals the axes were given, and only what is drawn is uncertain.
    private static FitResult Summarise(
        Objective objective,
        Searches searches,
        Intervals? intervals,
        (string Text, Expr Value)[] measures,
        FitOptions options
    )
    {
        (FitProblem problem, double[] values) = (objective.Likelihood.Problem, searches.Best!.Point.Values);
        PlausibleValues? drawn = null;
        PlausibleValues Plausible() => drawn ??= PlausibleValues.AroundOptimum(objective, searches, intervals, options);

        // A profile over the axes would miss the uncertainty of what is integrated out, so there the plausible values give the interval.
        Estimate Estimated(double estimate, Func<double[], double> ofValues, Func<int, double> ofDraw) =>
            double.IsNaN(estimate) ? new Estimate(double.NaN, null, null)
            : objective.IsMarginal ? Plausible().Estimate(estimate, ofDraw)
            : intervals?.OfMeasure(ofValues) ?? new Estimate(estimate, null, null);
        Estimate OfUnknown(int k) =>
            Array.IndexOf(objective.Ties.Free, k) is >= 0 and int axis && (intervals is null || problem.Unknowns[k].Tie is null)
                ? intervals is null
                    ? new Estimate(values[k], null, null)
                    : FitChecks.EstimateOf(objective, intervals, axis)
                : Estimated(values[k], at => at[k], draw => Plausible().Draws[draw][k]);
        Dictionary<string, Estimate> parameters = problem
            .Unknowns.Index()
            .ToDictionary(pair => pair.Item.Name, pair => OfUnknown(pair.Index));
        Dictionary<string, Estimate> measured = measures.ToDictionary(
            measure => measure.Text,
            measure =>
                Estimated(
                    Measure(() => problem.ModelAt(values), measure.Value, options.Solver, isStrict: true),
                    at => Measure(() => problem.ModelAt(at), measure.Value, options.Solver),
                    draw => Measure(() => Plausible().ModelOf(draw), measure.Value, options.Solver)
                )
        );
        IEnumerable<KeyValuePair<string, Estimate>> tied = parameters.Where((_, k) => problem.Unknowns[k].Tie is not null);
        return new FitResult(objective, options, searches, values, Plausible)
        {
            Parameters = parameters,
            Measures = measured,
            Warnings =
            [
                .. problem.Warnings,
                .. intervals is null ? [] : FitChecks.OfEstimates(objective, searches, intervals, options),
                .. FitChecks.OfStart(problem.ModelAt(values)),
                .. FitChecks.OfMeasures(intervals is null ? measured.Where(pair => double.IsNaN(pair.Value.Value)) : tied.Concat(measured)),
                .. ResidualChecks.Of(objective.Likelihood.Fitted(values), intervals is null ? 0 : problem.Unknowns.Count),
                .. drawn?.Warnings ?? [],
                .. options.Map || intervals is null ? [] : FitChecks.LeftOutPriors(problem.Unknowns),
            ],
        };
    }
}
