using Kermack.Diagnostics;
using Kermack.Stochastic;

namespace Kermack.Inference.Search;

/// <summary>Where all the searches ended, the best first.</summary>
internal sealed record Searches(List<Optimum> All)
{
    /// <summary>Costs that differ by less are the same optimum.</summary>
    public const double Same = 0.01;

    /// <summary>Stands in for <see cref="Same"/> where costs are known less closely.</summary>
    public double Tolerance { get; init; } = Same;

    /// <summary>Null unless a search that converged did as well as any.</summary>
    public Optimum? Best => All.Find(found => found.HasConverged && found.Cost < All[0].Cost + Tolerance);

    public int Agreeing => All.Count(found => found.HasConverged && found.Cost < All[0].Cost + Tolerance);
}

/// <summary>Searches from the guess, and from the best of many scattered points, until several searches agree on the best optimum.</summary>
internal static class MultiStart
{
    private const int MostRounds = 4;
    private const int Agreement = 3;
    private const int ScreenedPerStart = 12;
    private const int InLanesPerStart = 150;
    private const int MostInLanes = 100_000;
    private const int MostStartsInRound = 40;

    // Draws make up for wrong values, which smooths the cost, and each integral over them takes many runs.
    private const int MarginalStarts = 3;
    private const int MarginalsPerStart = 3;

    private static readonly double[] Decades = [0.3, 1, 2, 4];
    private static readonly double[] WideDecades = [0.3, 1, 1, 2, 2, 4, 8];

    public static Searches Run(Objective objective, FitOptions options)
    {
        (Unknown[] unknowns, Box box) = (objective.Axes, objective.Box);
        int count = options.Starts ?? (objective.IsMarginal ? MarginalStarts : Math.Min(8 + (2 * unknowns.Length), MostStartsInRound));
        double[] guess = [.. unknowns.Select(unknown => unknown.Coordinate(unknown.Guess))];
        var searches = new Searches([]);
        GrowingWindow? seasons = count > 1 ? GrowingWindow.Of(objective) : null;

        // Searches also agree on a plateau, such as "no outbreak", where the data say nothing of some values.
        bool IsSettled(int rounds) =>
            searches.All.Count > 0
            && searches.Agreeing >= Math.Max(Math.Min(Agreement, count - 1), rounds == 1 ? count / 3 : 0)
            && !(
                rounds > 1
                    ? FitChecks.IsAstray(unknowns, searches.Best!.Point)
                    : FitChecks.Unidentified(unknowns, searches.Best!.Point).Any()
            );
        for (int round = 0; round < (options.Starts is null ? MostRounds : 1) && !IsSettled(round); round++)
        {
            List<double[]> starts = round > 0 ? [] : [guess];

            // The early rows alone can mislead too, so the last round judges by all.
            GrowingWindow? window = round < MostRounds - 1 ? seasons : null;
            List<double[]> screened = [.. Screened(window?.Shortest ?? objective, count - starts.Count, guess, round, options)];
            starts.AddRange(window?.Lead(screened, options.Threads) ?? screened);
            Optimum[] found = objective.Progress.Map(
                "Searching for the best fit",
                starts.Count,
                options.Threads,
                objective.ForThread,
                (own, at) => own.Search(null).Minimise(starts[at], box)
            );

            // Of equals the earliest comes first, so that what the data leave free stays near its guess.
            searches = new Searches([.. searches.All.Concat(found).OrderBy(each => Math.Round(each.Cost, 5))]);
        }

        return searches;
    }

    // The best points often lie on one plateau, so a third are taken as they come.
    private static IEnumerable<double[]> Screened(Objective objective, int count, double[] guess, int round, FitOptions options)
    {
        (int[] drivers, Box box) = (objective.Drivers, objective.Box);
        double[][] Scattered(int many, int stream, double[] decades) =>
            Array.ConvertAll(Hypercube(objective.Axes, many, decades, new RandomStream(options.Seed, stream)), box.Nearest);
        List<double[]> points =
            drivers.Length < guess.Length && !objective.IsMarginal && round == 0 && count > 0 ? [box.Nearest(guess)] : [];
        points.AddRange(
            objective.IsMarginal
                ? Scattered(count * MarginalsPerStart, round, round == 0 ? Decades[..2] : Decades)
                : Scattered(count * ScreenedPerStart, round, Decades)
        );

        // Compiling for lanes takes longer than the whole of an easy search.
        if (round > 0 || count > MostStartsInRound)
        {
            double[][] wide = Scattered(Math.Min(count * InLanesPerStart, MostInLanes), MostRounds + round, WideDecades);
            points.AddRange(
                LaneScreen
                    .Judged(objective, wide, options.Threads)
                    .OrderBy(each => each.Cost)
                    .Select(each => each.At)
                    .Where(at => HasPopulation(objective, at))
                    .Take(count)
            );
        }

        Candidate[] judged = objective.Progress.Map(
            "Choosing where to start",
            points.Count,
            options.Threads,
            objective.ForThread,
            (own, at) => Candidate.Judged(own, points[at], drivers, mostSteps: 25)
        );
        Candidate[] usable = Array.FindAll(judged, each => double.IsFinite(each.Cost) && (round == 0 || HasPopulation(objective, each.At)));
        return usable.OrderBy(each => each.Cost).Take(count - (count / 3)).Union(usable).Take(count).Select(each => each.At);
    }

    // With more infected than there are people a run can mimic a flat series, and such points would crowd out the outbreaks.
    private static bool HasPopulation(Objective objective, double[] point)
    {
        try
        {
            return !FitChecks.OfStart(objective.Likelihood.Problem.ModelAt(objective.ValuesAt(point))).Any();
        }
        catch (InputException)
        {
            return false;
        }
    }

    // A Latin hypercube: each unknown takes each of its strata once. Points lie near the guess and far from it by turns.
    public static double[][] Hypercube(Unknown[] unknowns, int count, double[] decades, RandomStream random)
    {
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => new double[unknowns.Length])];
        for (int k = 0; k < unknowns.Length; k++)
        {
            int[] strata = [.. Enumerable.Range(0, count)];
            for (int at = 0; at < count; at++)
            {
                int other = at + (int)random.NextBelow(count - at);
                (strata[at], strata[other]) = (strata[other], strata[at]);
                points[at][k] = unknowns[k]
                    .Coordinate(unknowns[k].Scattered((strata[at] + random.NextUniform()) / count, decades[at % decades.Length]));
            }
        }

        return points;
    }
}
