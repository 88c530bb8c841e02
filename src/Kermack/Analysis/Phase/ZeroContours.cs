using Kermack.Simulation;

namespace Kermack.Analysis.Phase;

/// <summary>The curves on which a function of the plane is zero, by marching squares with each crossing located by halving.</summary>
internal static class ZeroContours
{
    private const int Cells = 101;

    // The grid keeps this far from the window's edges, where a rate is often zero throughout.
    private const double Inset = 1e-9;

    public static List<PlanePoint[]> Of(Func<PlanePoint, double> function, Window window)
    {
        PlanePoint Node(int i, int j) =>
            window.At(Math.Clamp((double)i / Cells, Inset, 1 - Inset), Math.Clamp((double)j / Cells, Inset, 1 - Inset));
        double[][] values =
        [
            .. Enumerable.Range(0, Cells + 1).Select(i => Enumerable.Range(0, Cells + 1).Select(j => function(Node(i, j))).ToArray()),
        ];
        Dictionary<(int, int, int), PlanePoint?> crossings = [];
        PlanePoint? OnEdge(int i, int j, int up) =>
            crossings.TryGetValue((i, j, up), out PlanePoint? known)
                ? known
                : crossings[(i, j, up)] = Crossing(
                    function,
                    Node(i, j),
                    values[i][j],
                    Node(i + 1 - up, j + up),
                    values[i + 1 - up][j + up]
                );

        Dictionary<PlanePoint, List<PlanePoint>> links = [];
        for (int cell = 0; cell < Cells * Cells; cell++)
        {
            (int i, int j) = Math.DivRem(cell, Cells);
            PlanePoint[] found =
            [
                .. new[] { OnEdge(i, j, 0), OnEdge(i + 1, j, 1), OnEdge(i, j + 1, 0), OnEdge(i, j, 1) }.OfType<PlanePoint>(),
            ];

            // Four crossings are two curves that cross, as the factors of a rate do.
            (int, int)[] pairs = found.Length switch
            {
                2 => [(0, 1)],
                4 => [(0, 2), (1, 3)],
                _ => [],
            };
            foreach ((int from, int to) in pairs.SelectMany(pair => new[] { pair, (pair.Item2, pair.Item1) }))
            {
                links.TryAdd(found[from], []);
                links[found[from]].Add(found[to]);
            }
        }

        return [.. Edges(function, window), .. Chains(links)];
    }

    private static PlanePoint Between(PlanePoint from, PlanePoint to, double share) =>
        new(double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share));

    // The sign also changes at a pole or a jump, but there the function does not become small.
    private static PlanePoint? Crossing(Func<PlanePoint, double> function, PlanePoint from, double first, PlanePoint to, double second)
    {
        if (!double.IsFinite(first - second) || (first > 0) == (second > 0))
        {
            return null;
        }

        PlanePoint found = Between(
            from,
            to,
            Bisection.Edge(0, 1, function, (at, share) => (at(Between(from, to, share)) > 0) == (second > 0))
        );
        return Math.Abs(function(found)) <= 1e-6 * Math.Abs(first - second) ? found : null;
    }

    private static IEnumerable<PlanePoint[]> Edges(Func<PlanePoint, double> function, Window window) =>
        new[] { window.At(1, 0), window.At(0, 1) }
            .Select(end =>
                Enumerable
                    .Range(0, Cells + 1)
                    .Select(i => Between(window.At(0, 0), end, (double)i / Cells))
                    .Where(at => !double.IsNaN(function(at)))
                    .ToArray()
            )
            .Where(points => points.Length > 1 && Array.TrueForAll(points, at => function(at) == 0))
            .Select(points => new[] { points[0], points[^1] });

    // Open curves are taken from their ends first; what is left are loops.
    private static IEnumerable<PlanePoint[]> Chains(Dictionary<PlanePoint, List<PlanePoint>> links)
    {
        foreach (PlanePoint start in links.Keys.OrderBy(point => links[point].Count).ToArray().Where(point => links[point].Count > 0))
        {
            List<PlanePoint> chain = [start];
            while (links[chain[^1]] is [var next, ..])
            {
                links[chain[^1]].Remove(next);
                links[next].Remove(chain[^1]);
                chain.Add(next);
            }

            yield return [.. chain];
        }
    }
}
