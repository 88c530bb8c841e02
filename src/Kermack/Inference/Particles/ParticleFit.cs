using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Stochastic.Leaping;

namespace Kermack.Inference.Particles;

/// <summary>Takes a problem whose likelihood comes from particles to estimates, intervals and warnings.</summary>
/// <param name="objective">The problem.</param>
/// <param name="measures">What is estimated besides.</param>
/// <param name="first">The axes at the first guess, which count where there is no search.</param>
/// <param name="options">How to fit.</param>
internal sealed class ParticleFit(Objective objective, (string Text, Expr Value)[] measures, double[] first, FitOptions options)
{
    // The variances of one filter's log-likelihood that each use calls for. A chain does best near 1 (Doucet, Pitt, Deligiannidis and
    // Kohn 2015, Biometrika 102:295), and the tails of a posterior need more particles than its centre.
    private const double ForReport = 0.03;
    private const double ForSearch = 0.15;
    private const double ForChains = 0.7;

    // A given number of particles is shared among the filters of the report, as long as each keeps this many.
    private const int FewestInShare = 10_000;

    // Searches agree, and a profile has found nothing better, within this much log-likelihood.
    private const double Agreement = 1;

    // A peak this much lower than the best is given no chain.
    private const double Negligible = 5;

    private const int EnoughDraws = 400;

    private readonly ParticleSetting _setting = new(objective, options);
    private double[] _best = [];
    private double? _noisiness;

    private FitProblem Problem => _setting.Problem;

    /// <summary>What can be computed apart: the chains, or else the starts.</summary>
    /// <exception cref="KermackException">There is no search, or the model allows no run.</exception>
    public int Tasks =>
        !Begin()
            ? throw new InputException(
                Code.BadSplit,
                "With no search there is nothing to split.",
                $"Leave {Mention.Shard} and {Mention.Slurm} out."
            )
        : options.Bayes ? Posterior.Chains
        : Search.StartCount;

    private ParticleSearch Search => field ??= new(_setting);

    /// <summary>What some of the <see cref="Tasks"/> give. Chains need the search, so each part makes that for itself.</summary>
    public double[][] Compute(int from, int count) =>
        !Begin() || count == 0 ? []
        : options.Bayes ? Chains(Refined(Search.Climb(0, Search.StartCount)), from, count)
        : Array.ConvertAll(Search.Climb(from, count), summit => summit.Numbers);

    /// <exception cref="KermackException">Particles cannot follow the model, or miss a row.</exception>
    public FitResult Make()
    {
        double[][]? given = options.Parts?.Tasks(Tasks);
        if (!Begin())
        {
            FilterReport report = Report();
            return Result(
                Ended(report, []),
                report,
                [.. _best.Select(value => new Estimate(value, null, null))],
                () => Plausible([.. Enumerable.Repeat(_best, PlausibleValues.Count)], []),
                []
            );
        }

        Summit[] summits = Refined(
            given is null || options.Bayes
                ? Search.Climb(0, Search.StartCount)
                : Array.ConvertAll(given, numbers => Summit.Of(numbers, objective.Axes.Length))
        );
        return options.Bayes ? Sample(summits, given) : Maximise(Search, summits);
    }

    // Tells whether there is anything to search for.
    private bool Begin()
    {
        if (objective.Ties.DrawsAny && !options.Bayes)
        {
            throw new InputException(
                Code.UnfitForParticles,
                "With particles, a prior that follows other fitted values can only be sampled.",
                $"Add {Mention.Bayes}."
            );
        }

        // A fault of the model itself is told at once, and not as a search that finds nothing.
        _best = objective.Ties.Place(first).Values;
        _setting.NewFilter().Run(_best, 1, options.Seed);
        return objective.IsSearched(options);
    }

    private Summit[] Refined(Summit[] summits)
    {
        summits = [.. summits.OrderBy(summit => summit.Cost)];
        _best = objective.ValuesAt(summits[0].Swarm.Centre);
        summits = Search.Refine(summits, Count(ForSearch, 500));
        (_best, _noisiness) = (objective.ValuesAt(summits[0].Swarm.Centre), null);
        return summits;
    }

    private int Count(double variance, int fewest) => options.Particles ?? Needed(variance, fewest);

    private int Needed(double variance, int fewest) => ParticleSetting.CountFor(_noisiness ??= _setting.Noisiness(_best), variance, fewest);

    // Hundreds of filters go into bands and into a measure's interval, so they take no more particles than they need.
    private int ForMany() => Math.Min(options.Particles ?? FewestInShare, Needed(ForChains, 200));

    private FilterReport Report()
    {
        int count = options.Particles is int given
            ? Math.Max(given / FilterReport.Filters, Math.Min(given, FewestInShare))
            : Count(ForReport, 2000);
        var report = FilterReport.Of(_setting.Model, _best, count, _setting.Seed(ParticleUse.Reporting), _setting);
        report.RequireHit(Problem.Binding!.TimeText, objective.IsSearched(options));
        return report;
    }

    // The first is the estimate itself, which stands for the best search.
    private Searches Ended(FilterReport report, Summit[] summits)
    {
        Optimum At(double[] values, double cost) => new(new Point(values, [], []) { Cost = cost }, !objective.Ties.DrawsAny);
        double least = objective.Priors.Cost(_best) - report.LogLikelihood;
        return new Searches([
            At(_best, least),
            .. summits.Skip(1).Select(each => At(objective.ValuesAt(each.Swarm.Centre), least + each.Cost - summits[0].Cost)),
        ])
        {
            Tolerance = Agreement,
        };
    }

    private FitResult Maximise(ParticleSearch search, Summit[] summits)
    {
        if (double.IsInfinity(summits[0].Cost))
        {
            Report();
            throw new ComputationException(
                Code.AllParticlesMiss,
                "Every search lost all its particles at some row.",
                $"Give more {Mention.Particles}, or better first values."
            );
        }

        (int count, Summit best) = (Count(ForSearch, 500), summits[0]);
        Summit[][] profiles = search.Profiles(best, count, 0);
        if (profiles.SelectMany(each => each).MinBy(each => each.Cost) is { } higher && higher.Cost < best.Cost - Agreement)
        {
            best = search.Refine([higher with { Swarm = new StudentProposal(higher.Swarm.Centre, best.Swarm.Scale) }], count)[0];
            profiles = search.Profiles(best, count, 1);
        }

        AdjustedProfile?[] curves =
        [
            .. profiles.Select(
                (points, k) => AdjustedProfile.Of([.. points.Append(best).Select(each => (each.Swarm.Centre[k], -each.Cost))])
            ),
        ];

        // The peaks of the smoothed profiles have the least Monte Carlo error, but on a ridge they may not lie on it together.
        double[][] candidates =
        [
            [.. curves.Select((curve, k) => curve?.Best ?? best.Swarm.Centre[k])],
            best.Swarm.Centre,
            .. profiles.SelectMany(each => each).OrderBy(each => each.Cost).Take(2).Select(each => each.Swarm.Centre),
        ];
        double[] place = search.Closest(candidates, best.Swarm, count);
        _best = objective.ValuesAt(place);
        FilterReport report = Report();
        (double? Lower, double? Upper)[] ends =
        [
            .. curves.Zip(place, (curve, own) => (curve?.Lower > own ? own : curve?.Lower, curve?.Upper < own ? own : curve?.Upper)),
        ];
        PlausibleValues? drawn = null;
        PlausibleValues Around() => drawn ??= Weighed(place, ends, best.Swarm.Scale);
        Estimate OfUnknown(Unknown unknown, int k) =>
            unknown.Tie is null
                ? new Estimate(
                    _best[k],
                    ends[k].Lower is double lower ? unknown.ValueAt(lower) : null,
                    ends[k].Upper is double upper ? unknown.ValueAt(upper) : null
                )
                : Around().Estimate(_best[k], draw => Around().Draws[draw][k]);
        Estimate[] estimates = [.. Problem.Unknowns.Select(OfUnknown)];
        Searches searches = Ended(report, summits);
        return Result(
            searches,
            report,
            estimates,
            Around,
            [
                .. options.Map ? [] : FitChecks.LeftOutPriors(Problem.Unknowns),
                .. FitChecks.OfMeasures(Problem.Unknowns.Select(unknown => unknown.Name).Zip(estimates, KeyValuePair.Create)),
                .. FitChecks.Unconfirmed(searches, options),
            ]
        );
    }

    private PlausibleValues Weighed(double[] place, (double? Lower, double? Upper)[] ends, double[] covariance)
    {
        int count = ForMany();
        (Point[] points, string[] unsettled) = new ImportanceSampler(
            objective,
            new WeakPrior(objective, place, ends),
            options,
            EnoughDraws
        ).Draw(PlausibleValues.Count, new Point(place, [], []) { Values = _best }, covariance, _setting.NewFilter, (filter, at, number) =>
            objective.ValuesAt(at) is var values && Vectors.AreFinite(values)
                ? new Point(at, [], [])
                {
                    Values = values,
                    Cost = objective.Priors.Cost(values) - filter.LogLikelihood(values, count, _setting.Seed(ParticleUse.Weighing, number)),
                }
                : new Point(at, [], []) { Cost = double.PositiveInfinity }
        );

        return Plausible([.. points.Select(point => point.Values)], PlausibleValues.Rough(unsettled));
    }

    private PlausibleValues Plausible(double[][] draws, Diagnostic[] warnings)
    {
        var plausible = new PlausibleValues(objective.Likelihood, draws, options, warnings);
        plausible.Paths = new ParticlePaths(_setting, plausible.Draws, ForMany);
        return plausible;
    }

    // Each chain's draws, one after another. A chain whose particles never gave the data has none.
    private double[][] Chains(Summit[] summits, int from, int count)
    {
        var ties = new Ties(Problem.Unknowns, drawsEveryPrior: true);
        var free = new UnboundedAxes(ties.Axes, (k, value) => (ties.Axes[k].Prior ?? ties.Axes[k].Vague)!.Kernel(value));
        int particles = Count(ForChains, 100);
        Summit[] rivals = Array.FindAll(summits, each => each == summits[0] || each.Cost < summits[0].Cost + Negligible);
        return _setting.Progress.Map(
            "Sampling",
            count,
            options.Threads,
            _setting.NewFilter,
            (filter, at) =>
                new ParticleChain(filter, ties, free, particles, _setting.Seed(ParticleUse.Sampling, from + at)).Run(
                    ShapeOf(rivals[(from + at) % rivals.Length].Swarm, ties, free),
                    options.Samples,
                    _setting.Progress.Step
                ),
            count * ParticleChain.Steps(Problem.Unknowns.Count, options.Samples)
        );
    }

    private FitResult Sample(Summit[] summits, double[][]? made)
    {
        FilterReport report = Report();
        Searches searches = Ended(report, summits);
        MarkovChain[] chains = Array.ConvertAll(made ?? Chains(summits, 0, Posterior.Chains), numbers =>
            numbers.Length > 0
                ? new MarkovChain([.. numbers.Chunk(Problem.Unknowns.Count)], 0, 0)
                : throw new ComputationException(
                    Code.AllParticlesMiss,
                    "A chain lost all its particles at every step.",
                    $"Give more {Mention.Particles}, or narrower priors."
                )
        );
        double[][] draws = [.. chains.SelectMany(chain => chain.Draws)];
        Estimate[] estimates =
        [
            .. Problem.Unknowns.Select((_, k) => ChainSummary.Of(Array.ConvertAll(draws, draw => draw[k]), chains.Length)),
        ];
        (_best, _noisiness) = (Array.ConvertAll(estimates, estimate => estimate.Value), null);
        return Result(
            searches,
            report,
            estimates,
            () => Plausible(draws, []),
            ChainSummary.Doubts(chains, [.. Problem.Unknowns.Select(unknown => unknown.Name).Zip(estimates, KeyValuePair.Create)]),
            chains
        );
    }

    // A swarm's centre and spread in a chain's coordinates. An axis that only the posterior has, or the score of a tied prior, is given a plain one.
    private StudentProposal ShapeOf(StudentProposal swarm, Ties ties, UnboundedAxes free)
    {
        const double LeastVariance = 1e-4;
        int size = Problem.Unknowns.Count;
        double[] PlaceOf(double[] at) =>
            [.. ties.AxesOf(objective.ValuesAt(objective.Box.Nearest(at))).Select(free.Coordinate), .. new double[size - ties.Axes.Length]];
        (double[] centre, double[] scale) = (PlaceOf(swarm.Centre), new double[size * size]);
        for (int k = 0; k < swarm.Centre.Length; k++)
        {
            double[] column = swarm.Factor.Times([.. swarm.Centre.Select((_, at) => at == k ? 1.0 : 0)]),
                across = Vectors.Moved(
                    PlaceOf(Vectors.Moved(swarm.Centre, 0.5, column)),
                    -1,
                    PlaceOf(Vectors.Moved(swarm.Centre, -0.5, column))
                );
            Vectors.AddSquare(scale, 1, Array.ConvertAll(across, each => double.IsFinite(each) ? Math.Clamp(each, -1, 1) : 0));
        }

        return new StudentProposal(
            centre,
            [
                .. scale.Select(
                    (entry, at) =>
                        entry
                        + (
                            at % (size + 1) != 0 ? 0
                            : at / size < ties.Axes.Length ? LeastVariance
                            : 0.1
                        )
                ),
            ]
        );
    }

    private FitResult Result(
        Searches searches,
        FilterReport report,
        Estimate[] estimates,
        Func<PlausibleValues> draw,
        IEnumerable<Diagnostic> doubts,
        MarkovChain[]? chains = null
    )
    {
        PlausibleValues? drawn = null;
        PlausibleValues Drawn() => drawn ??= draw();
        Model fitted = Problem.ModelAt(_best);
        double[][]? sampled = chains?.SelectMany(chain => chain.Draws).ToArray();
        double OfValues(double[] values, Expr measure, bool isStrict = false) =>
            Fitter.Measure(() => Problem.ModelAt(values), measure, options.Solver, isStrict);

        // A measure of the run is taken on runs of the particles, since the equations' run is none of them.
        (Estimate Estimate, double[] Draws) Measured(Expr measure)
        {
            double own = OfValues(_best, measure, isStrict: true);
            if (Forecast.IsOfRun(measure))
            {
                double[] found = Drawn().Paths!.Measure(Problem.Experiments[0].Model, measure, Math.Max(fitted.End, Problem.Binding!.Last));
                return (
                    ChainSummary.Of(found, Posterior.Chains) with
                    {
                        Posterior = null,
                    },
                    [.. (sampled ?? []).Select((_, at) => found[(long)at * found.Length / sampled!.Length])]
                );
            }

            double[]? all = sampled is null
                ? null
                : _setting.Progress.Map(
                    "Working out a measure",
                    sampled.Length,
                    options.Threads,
                    () => 0,
                    (_, at) => OfValues(sampled[at], measure)
                );
            return (
                all is not null ? ChainSummary.Of(all, Posterior.Chains)
                : objective.IsSearched(options) ? Drawn().Estimate(own, at => OfValues(Drawn().Draws[at], measure))
                : new Estimate(own, null, null),
                all ?? []
            );
        }

        (Estimate Estimate, double[] Draws)[] measured = Array.ConvertAll(measures, measure => Measured(measure.Value));
        Dictionary<string, Estimate> byText = measures.Zip(measured).ToDictionary(pair => pair.First.Text, pair => pair.Second.Estimate);
        return new FitResult(objective, options, searches, _best, Drawn, report)
        {
            Parameters = Problem.Unknowns.Zip(estimates).ToDictionary(pair => pair.First.Name, pair => pair.Second),
            Measures = byText,
            Chains = chains,
            MeasureDraws = Array.ConvertAll(measured, each => each.Draws),
            Warnings =
            [
                .. Problem.Warnings,
                .. _setting.Model.Warnings,
                .. _setting.Leap is double leap && LeapStep.Doubt(fitted, Problem.Binding!.Last, leap) is { } coarse
                    ? [coarse]
                    : Array.Empty<Diagnostic>(),
                .. report.Doubts(Problem.Binding!.TimeText),
                .. doubts,
                .. FitChecks.OfMeasures(byText.Where(pair => objective.IsSearched(options) || double.IsNaN(pair.Value.Value))),
                .. ResidualChecks.Of(report.Series, objective.IsSearched(options) ? Problem.Unknowns.Count : 0),
                .. drawn?.Warnings ?? [],
            ],
        };
    }
}
