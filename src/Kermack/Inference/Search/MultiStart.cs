using Kermack.Inference.Gradients;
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

    private static readonly double[] Decades = [0.3, 1, 2, 4];

    public static Searches Run(Likelihood likelihood, FitOptions options)
    {
        IReadOnlyList<Unknown> unknowns = likelihood.Problem.Unknowns;
        var box = Box.Of(unknowns);
        int count = options.Starts ?? Math.Min(8 + (2 * unknowns.Count), 40);
        double[] guess = [.. unknowns.Select(unknown => unknown.Coordinate(unknown.Guess))];
        var searches = new Searches([]);

        // Searches also agree on a plateau, such as "no outbreak", where the data say nothing of some values.
        bool IsSettled(int rounds) => searches.Agreeing >= Math.Max(Agreement, rounds == 1 ? count / 3 : 0)
            && (rounds > 1 || !FitChecks.Unidentified(unknowns, searches.Best!.Point).Any());
        for (int round = 0; round < (options.Starts is null ? MostRounds : 1) && !IsSettled(round); round++)
        {
            List<double[]> starts = round > 0 ? [] : [guess];
            starts.AddRange(Screened(likelihood, count - starts.Count, guess, round, options));
            Optimum[] found = Workers.Map(starts.Count, options.Threads, likelihood.ForThread, (own, at) => new TrustRegion(own.AtCoordinates).Minimise(starts[at], box));

            // Of equals the earliest comes first, so that what the data leave free stays near its guess.
            searches = new Searches([.. searches.All.Concat(found).OrderBy(each => Math.Round(each.Cost, 5))]);
        }

        return searches;
    }

    // A point is judged by the shape of its run: reporting rates and the like are fitted to it first, which needs no further run.
    // The best points often lie on one plateau, so a third are taken as they come.
    private static IEnumerable<double[]> Screened(Likelihood likelihood, int count, double[] guess, int round, FitOptions options)
    {
        (int[] drivers, Box box) = (likelihood.Drivers, Box.Of(likelihood.Problem.Unknowns));
        bool hasReadings = drivers.Length < guess.Length;
        double[][] points = [.. hasReadings && round == 0 && count > 0 ? [guess] : Array.Empty<double[]>(), .. Hypercube(likelihood.Problem.Unknowns, count * ScreenedPerStart, round, options.Seed)];
        (double[] At, double Cost)[] judged = Workers.Map(points.Length, options.Threads, likelihood.ForThread, (own, at) =>
        {
            double[] point = box.Nearest(points[at]);
            if (!hasReadings)
            {
                return (point, own.Cost(own.ValuesAt(point)));
            }

            Optimum found = new TrustRegion(place => own.AtCoordinates(place, Wanted.Readings), 1e-3) { MostSteps = 25 }
                .Minimise(point, drivers.Aggregate(box, (held, k) => held.Holding(k, point[k])));
            return (found.At, found.Cost);
        });
        (double[] At, double Cost)[] usable = Array.FindAll(judged, each => double.IsFinite(each.Cost));
        return usable.OrderBy(each => each.Cost).Take(count - (count / 3)).Union(usable).Take(count).Select(each => each.At);
    }

    // A Latin hypercube: each unknown takes each of its strata once. Points lie near the guess and far from it by turns.
    private static double[][] Hypercube(IReadOnlyList<Unknown> unknowns, int count, int round, ulong seed)
    {
        var random = new RandomStream(seed, round);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => new double[unknowns.Count])];
        for (int k = 0; k < unknowns.Count; k++)
        {
            int[] strata = [.. Enumerable.Range(0, count)];
            for (int at = 0; at < count; at++)
            {
                int other = at + (int)random.NextBelow(count - at);
                (strata[at], strata[other]) = (strata[other], strata[at]);
                points[at][k] = unknowns[k].Coordinate(unknowns[k].Scattered((strata[at] + random.NextUniform()) / count, Decades[at % Decades.Length]));
            }
        }

        return points;
    }
}
