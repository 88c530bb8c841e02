using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;
using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>What can be wrong with a search and its estimates, in words.</summary>
internal static class FitChecks
{
    // How many times an unknown's variance may grow for the others being unknown too, before only rounding tells them apart.
    private const double MostInflation = 1e9;

    // In an unknown's coordinate: a factor of 20,000.
    private const double FarAway = 10;

    // Likewise: a factor of 20.
    private const double NearEnd = 3;

    /// <param name="objective">The problem.</param>
    /// <param name="best">The best point that was found.</param>
    /// <param name="axes">The first guess, by which a failure is explained.</param>
    /// <exception cref="KermackException">No values were found at which the model can give the data.</exception>
    public static void RequirePossible(Objective objective, Point best, double[] axes)
    {
        (Likelihood likelihood, bool isFinite) = (objective.Likelihood, double.IsFinite(best.Cost));
        double[] values = isFinite ? best.Values : objective.Ties.Place(axes).Values;
        foreach ((ObservedSeries series, double[] centres, double[] spreads) in likelihood.Fitted(values))
        {
            for (int row = 0; row < centres.Length; row++)
            {
                (double y, double spread) = (series.Values[row], series.IsPooled ? 1 : spreads[row]);
                bool isRuledOut =
                    series.Kind is not (NoiseKind.Normal or NoiseKind.Laplace) && series.IsPositive(row) && centres[row] <= Noise.Trace;
                if (isRuledOut || !double.IsFinite(series.Term(row, centres[row], spread).Cost))
                {
                    string arguments =
                        NumberText.Rounded(centres[row], 4) + (series.Spread is null ? "" : $" and {NumberText.Rounded(spread, 4)}");
                    throw new InputException(
                        Code.NoLikelihood,
                        $"The model cannot give {series.Name} = {NumberText.Rounded(y)} at time {NumberText.Rounded(series.Times[row])}, "
                            + $"where its {series.Kind.ToString().ToLowerInvariant()} has {arguments}.",
                        isRuledOut
                            ? $"Start the model earlier, fit an initial value, add a small background to the mean, or leave the row out with {Mention.From}."
                            : "A mean must not be negative, a deviation or k must be positive, and a probability must lie in 0..1.",
                        series.PlaceOf(row)
                    );
                }
            }
        }

        if (!isFinite)
        {
            // The searches may all have been on other threads, so the failure is met again here.
            objective.Near(null).AtAxes(axes);
            throw new ComputationException(
                Code.NoLikelihood,
                $"{(objective.IsMarginal ? "The likeliest draws were not found" : "The likelihood has no slope")} at any start. {likelihood.Failure?.MarkedMessage}".TrimEnd(),
                "Give values at which the model runs, and bounds around them."
            );
        }
    }

    /// <exception cref="InputException">The model has draws, and something that a recorded run cannot follow.</exception>
    public static void RequireRecordable(Likelihood likelihood)
    {
        if (likelihood.Problem.HasDraws && RecordedSolver.Obstacle(likelihood.CodeOf(0, Wanted.None), likelihood.Options) is { } obstacle)
        {
            throw new InputException(
                Code.UnfollowedDraws,
                $"A fit with draws cannot follow {obstacle}.",
                "Leave that out, or write the model without draws."
            );
        }
    }

    public static ComputationException NotConverged(Objective objective, Searches searches) =>
        new(
            Code.NotConverged,
            $"The best of {searches.All.Count} searches did not converge, so there is no result. It was still moving at {Listed(objective, searches.All[0].Point)}.",
            $"Give bounds or better first values, fit fewer values, or try more starts with {Mention.Starts}."
        );

    public static IEnumerable<Diagnostic> OfEstimates(Objective objective, Searches searches, Intervals intervals, FitOptions options)
    {
        Unknown[] unknowns = objective.Axes;
        Point best = intervals.Inside[0];
        bool[] isTangled = Tangled(best);
        List<Diagnostic> found = [.. Unidentified(unknowns, best)];
        for (int k = 0; k < unknowns.Length; k++)
        {
            found.AddRange(isTangled[k] ? [] : OfEnds(objective, best, k, intervals.Ends[2 * k], intervals.Ends[(2 * k) + 1]));
        }

        if (intervals.Inside.Find(other => IsAnotherPeak(objective, best, other)) is { } rival && !isTangled.Contains(true))
        {
            found.Add(
                Diagnostic.Warning(
                    Code.SeveralOptima,
                    $"Another optimum fits almost as well: {Listed(objective, rival)}, with a log-likelihood of {NumberText.Rounded(objective.Priors.Cost(rival.Values) - rival.Cost)}.",
                    "The intervals span both. If one makes no sense, rule it out with bounds."
                )
            );
        }
        else if (IsAstray(unknowns, best))
        {
            found.Add(
                Diagnostic.Warning(
                    Code.SeveralOptima,
                    "The searches ended on a plateau far from the first values, so a much better fit may have been missed.",
                    "Look at the plot. Give each fitted value a first value or bounds of about the right size."
                )
            );
        }
        else
        {
            found.AddRange(Unconfirmed(searches, options));
        }

        return found;
    }

    public static IEnumerable<Diagnostic> Unconfirmed(Searches searches, FitOptions options)
    {
        if (searches.Agreeing == 1 && options.Starts != 1)
        {
            yield return Diagnostic.Warning(
                Code.SeveralOptima,
                $"Only one of {searches.All.Count} searches reached this optimum, so there may be a better one.",
                $"Try more, as with {Mention.Starts.With(options.UsesParticles ? "20" : "200")}, or narrower bounds."
            );
        }
    }

    /// <summary>Whether a value that the data leave free has ended far from its guess, as on the plateau of "no outbreak".</summary>
    public static bool IsAstray(IReadOnlyList<Unknown> unknowns, Point best) =>
        Tangled(best)
            .Index()
            .Any(pair =>
                pair.Item && Math.Abs(best.At[pair.Index] - unknowns[pair.Index].Coordinate(unknowns[pair.Index].Guess)) > FarAway
            );

    public static IEnumerable<Diagnostic> Unidentified(IReadOnlyList<Unknown> unknowns, Point best)
    {
        bool[] isTangled = Tangled(best);
        bool IsIdle(int k) => best.Curvature[k * (unknowns.Count + 1)] == 0;
        string[] Names(Func<int, bool> belongs) =>
            [.. unknowns.Where((_, k) => isTangled[k] && belongs(k)).Select(unknown => unknown.Name)];
        if (Names(IsIdle) is { Length: > 0 } idle)
        {
            yield return Diagnostic.Warning(
                Code.NotIdentifiable,
                $"{Printable.List(idle)} cannot be identified: nothing that is observed depends on {(idle.Length == 1 ? "it" : "them")}.",
                "The estimate means nothing. Remove the fit statement, or observe something more."
            );
        }

        // The axis of a value whose bounds follow others is its place between them, which may be open while the value is known.
        string[] bounded = Names(k => !IsIdle(k) && unknowns[k].Tie is not null);
        if (bounded.Length > 0 && Names(k => !IsIdle(k) && unknowns[k].Tie is null) is { Length: > 0 } bounding)
        {
            yield return Diagnostic.Warning(
                Code.NotIdentifiable,
                $"{Printable.List(bounding, most: 30)} {(bounding.Length == 1 ? "is" : "are")} not identifiable: other values fit equally well. "
                    + $"That may also hold for {Printable.List(bounded)}, whose bounds follow other values.",
                "Fix one from other knowledge, or observe something more."
            );
        }
        else if (Names(k => !IsIdle(k)) is { Length: > 0 } tangled)
        {
            yield return Diagnostic.Warning(
                Code.NotIdentifiable,
                $"{Printable.List(tangled, most: 30)} are not identifiable: the data cannot tell them apart, since a change in one is made up by the rest.",
                $"Their values are one choice of many that fit equally well. Fix one from other knowledge, or ask for their combination with {Mention.Measure}."
            );
        }
    }

    public static IEnumerable<Diagnostic> LeftOutPriors(IReadOnlyList<Unknown> unknowns)
    {
        if (Array.ConvertAll(new StatedPriors(unknowns).Positions, k => unknowns[k]) is [var first, ..] believed)
        {
            yield return Diagnostic.Warning(
                Code.PriorsLeftOut,
                $"The {(believed.Length == 1 ? "prior" : "priors")} of {Printable.List(believed.Select(unknown => unknown.Name))} "
                    + $"{(believed.Length == 1 ? "is" : "are")} left out: this result is of the likelihood alone, within the bounds.",
                $"Add {Mention.Map} for the best values with the priors, or {Mention.Bayes} for the posterior.",
                first.Place
            );
        }
    }

    /// <summary>In <c>S(0) = N - I(0)</c> nothing keeps a fitted I(0) below N.</summary>
    public static IEnumerable<Diagnostic> OfStart(Model fitted) =>
        fitted
            .Compartments.Where(
                (name, at) => fitted.Values.State[at] < 0 && fitted.Flows.Any(flow => flow.From == name && flow.To is not null)
            )
            .Take(1)
            .Select(name =>
                Diagnostic.Warning(
                    Code.Negative,
                    $"At these estimates {fitted.InitialName(name)} is negative, so they describe no population.",
                    "Give first values and bounds for the fitted values that it is made of."
                )
            );

    public static IEnumerable<Diagnostic> OfMeasures(IEnumerable<KeyValuePair<string, Estimate>> measures) =>
        measures
            .Where(pair => pair.Value.Lower is null || pair.Value.Upper is null)
            .Select(pair =>
                Diagnostic.Warning(
                    Code.OpenInterval,
                    double.IsNaN(pair.Value.Value)
                        ? $"{pair.Key} has no value for some or all of the values that fit."
                        : $"No {Side(pair.Value.Lower is null, pair.Value.Upper is null)} limit was found for {pair.Key}.",
                    "The data leave it open, or it is undefined or moves in steps among the values that fit."
                )
            );

    private static string Side(bool isLower, bool isUpper) =>
        isLower && isUpper ? "lower or upper"
        : isLower ? "lower"
        : "upper";

    private static string Listed(Objective objective, Point point) =>
        Printable.List(
            objective.Likelihood.Problem.Unknowns.Zip(point.Values, (unknown, value) => $"{unknown.Name} = {NumberText.Rounded(value, 4)}")
        );

    private static bool[] Tangled(Point best)
    {
        int size = best.At.Length;
        double[] inverse = new Cholesky(best.Curvature).Inverse();
        return
        [
            .. Enumerable
                .Range(0, size)
                .Select(k => best.Curvature[k * (size + 1)] is var own && (own == 0 || own * inverse[k * (size + 1)] > MostInflation)),
        ];
    }

    // On a plateau searches end far apart with nothing between them.
    private static bool IsAnotherPeak(Objective objective, Point best, Point other)
    {
        double[] apart = Vectors.Moved(other.At, -1, best.At);
        return Vectors.Length(apart) > 0.01
            && objective.Near(best).CostAt(Vectors.Moved(best.At, 0.5, apart)) > other.Cost + 0.5
            && Vectors.Dot(apart, Vectors.Times(best.Curvature, apart)) > 4;
    }

    /// <summary>An axis's estimate. One that runs off alone is given as zero or infinity, and not as where the search stopped.</summary>
    public static Estimate EstimateOf(Objective objective, Intervals intervals, int k)
    {
        (Unknown unknown, Point best, Estimate found) = (objective.Axes[k], intervals.Inside[0], intervals.OfAxis(k));
        return (intervals.Ends[2 * k].IsLevel, intervals.Ends[(2 * k) + 1].IsLevel) switch
        {
            (true, false) when !unknown.HasFloor && FitsAsWell(objective, best, k, unknown.LowestCoordinate) => found with
            {
                Value = unknown.Lower,
            },
            (false, true) when !unknown.HasCeiling && FitsAsWell(objective, best, k, unknown.HighestCoordinate) => found with
            {
                Value = unknown.Upper,
            },
            _ => found,
        };
    }

    private static bool FitsAsWell(Objective objective, Point best, int k, double coordinate)
    {
        double[] at = [.. best.At];
        at[k] = coordinate;
        if (!objective.IsMarginal)
        {
            return objective.CostAt(at) < best.Cost + 1e-5;
        }

        // An integral loses its figures long before the stand-in for zero, and is known less closely.
        at[k] = Math.Clamp(coordinate, best.At[k] - NearEnd, best.At[k] + NearEnd);
        return objective.Near(best).CostAt(at) < best.Cost + Searches.Same;
    }

    private static IEnumerable<Diagnostic> OfEnds(Objective objective, Point best, int k, ProfileEnd lower, ProfileEnd upper)
    {
        Unknown unknown = objective.Axes[k];
        bool isLow = lower.IsLevel && (!unknown.HasFloor || FitsAsWell(objective, best, k, unknown.LowestCoordinate));
        bool isHigh = upper.IsLevel && (!unknown.HasCeiling || FitsAsWell(objective, best, k, unknown.HighestCoordinate));
        if (isLow != isHigh)
        {
            // An axis that is the distance below an upper bound runs the other way.
            (double least, double most) = objective.Ties.BoundsOf(objective.Ties.Free[k], best.Values);
            bool isLeast = isLow != (unknown.Tie is not null && double.IsInfinity(least));
            double bound = isLeast ? least : most;
            bool isReached =
                unknown.Tie is not null ? double.IsFinite(bound) && bound != 0
                : isLow ? unknown.HasFloor
                : unknown.HasCeiling;
            yield return Diagnostic.Warning(
                Code.OnBound,
                isReached
                    ? $"{unknown.Name} ends on its {Side(isLeast, !isLeast)} bound, {NumberText.Rounded(bound)}."
                    : $"{unknown.Name} runs off to its {Side(isLeast, !isLeast)} bound, {NumberText.Rounded(bound)}: the fit is no worse however far it goes.",
                isReached
                    ? "Widen the bound if values beyond it make sense. Otherwise the model may lack something."
                    : "Only the other end of its interval means anything. Fix it from other knowledge, or drop it (for the k of negbin, use poisson).",
                unknown.Place
            );
        }

        (bool lacksLower, bool lacksUpper) = (lower.Point is null && !(isLow && !isHigh), upper.Point is null && !(isHigh && !isLow));
        if ((lacksLower || lacksUpper) && unknown.Tie is null)
        {
            yield return Diagnostic.Warning(
                Code.OpenInterval,
                lower.IsLost || upper.IsLost
                    ? $"The {Side(lower.IsLost, upper.IsLost)} limit of {unknown.Name} could not be found: the searches along its profile failed."
                    : $"The data set no {Side(lacksLower, lacksUpper)} limit on {unknown.Name} within its bounds, so it is only weakly identifiable.",
                $"Fix it or another value from other knowledge, observe something more, or give it a prior and use {Mention.Bayes}.",
                unknown.Place
            );
        }
    }
}
