using Kermack.Diagnostics;
using Kermack.Scheduling;
using Kermack.Stochastic;

namespace Kermack.Inference.Search;

/// <summary>Where all the searches ended, the best first.</summary>
internal sealed record Searches(List<Optimum> All)
{
    /// <summary>Costs that differ by less are the same optimum.</summary>
    public const double Same = 0.01;

    /// <summary>Null unless a search that converged did as well as any.</summary>
    public Optimum? Best => All.Find(found => found.HasConverged && found.Cost < All[0].Cost + Same);

    public int Agreeing => All.Count(found => found.HasConverged && found.Cost < All[0].Cost + Same);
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

    private static readonly double[] Decades = [0.3, 1, 2, 4];
    private static readonly double[] WideDecades = [0.3, 1, 1, 2, 2, 4, 8];

    public static Searches Run(Likelihood likelihood, FitOptions options)
    {
        IReadOnlyList<Unknown> unknowns = likelihood.Problem.Unknowns;
        var box = Box.Of(unknowns);
        int count = options.Starts ?? Math.Min(8 + (2 * unknowns.Count), MostStartsInRound);
        double[] guess = [.. unknowns.Select(unknown => unknown.Coordinate(unknown.Guess))];
        var searches = new Searches([]);
        GrowingWindow? seasons = count > 1 ? GrowingWindow.Of(likelihood) : null;

        // Searches also agree on a plateau, such as "no outbreak", where the data say nothing of some values.
        bool IsSettled(int rounds) =>
            searches.Agreeing >= Math.Max(Agreement, rounds == 1 ? count / 3 : 0)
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
            List<double[]> screened = [.. Screened(window?.Shortest ?? likelihood, count - starts.Count, guess, round, options)];
            starts.AddRange(window?.Lead(screened, options.Threads) ?? screened);
            Optimum[] found = Workers.Map(starts.Count, options.Threads, likelihood.ForThread, (own, at) =>
                new TrustRegion(own.AtCoordinates).Minimise(starts[at], box)
            );

            // Of equals the earliest comes first, so that what the data leave free stays near its guess.
            searches = new Searches([.. searches.All.Concat(found).OrderBy(each => Math.Round(each.Cost, 5))]);
        }

        return searches;
    }

    // The best points often lie on one plateau, so a third are taken as they come.
    private static IEnumerable<double[]> Screened(Likelihood likelihood, int count, double[] guess, int round, FitOptions options)
    {
        (int[] drivers, Box box) = (likelihood.Drivers, Box.Of(likelihood.Problem.Unknowns));
        double[][] Scattered(int many, int stream, double[] decades) =>
            Array.ConvertAll(Hypercube(likelihood.Problem.Unknowns, many, decades, new RandomStream(options.Seed, stream)), box.Nearest);
        List<double[]> points = drivers.Length < guess.Length && round == 0 && count > 0 ? [box.Nearest(guess)] : [];
        points.AddRange(Scattered(count * ScreenedPerStart, round, Decades));

        // Compiling for lanes takes longer than the whole of an easy search.
        if (round > 0 || count > MostStartsInRound)
        {
            double[][] wide = Scattered(Math.Min(count * InLanesPerStart, MostInLanes), MostRounds + round, WideDecades);
            points.AddRange(
                LaneScreen
                    .Judged(likelihood, wide, options.Threads)
                    .OrderBy(each => each.Cost)
                    .Select(each => each.At)
                    .Where(at => HasPopulation(likelihood, at))
                    .Take(count)
            );
        }

        Candidate[] judged = Workers.Map(points.Count, options.Threads, likelihood.ForThread, (own, at) =>
            Candidate.Judged(own, points[at], drivers, mostSteps: 25)
        );
        Candidate[] usable = Array.FindAll(judged, each =>
            double.IsFinite(each.Cost) && (round == 0 || HasPopulation(likelihood, each.At))
        );
        return usable.OrderBy(each => each.Cost).Take(count - (count / 3)).Union(usable).Take(count).Select(each => each.At);
    }

    // With more infected than there are people a run can mimic a flat series, and such points would crowd out the outbreaks.
    private static bool HasPopulation(Likelihood likelihood, double[] point)
    {
        try
        {
            return !FitChecks.OfStart(likelihood.Problem.ModelAt(likelihood.ValuesAt(point))).Any();
        }
        catch (InputException)
        {
            return false;
        }
    }

    // A Latin hypercube: each unknown takes each of its strata once. Points lie near the guess and far from it by turns.
    private static double[][] Hypercube(IReadOnlyList<Unknown> unknowns, int count, double[] decades, RandomStream random)
    {
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => new double[unknowns.Count])];
        for (int k = 0; k < unknowns.Count; k++)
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
