using Kermack.Inference.Gradients;

namespace Kermack.Inference.Search;

/// <summary>A point from which a search might start, with its cost.</summary>
internal sealed record Candidate(double[] At, double Cost)
{
    /// <summary>Judges a point by the shape of its run: reporting rates and the like are fitted first, which needs no further run.</summary>
    public static Candidate Judged(Likelihood likelihood, double[] point, int[] drivers, int mostSteps)
    {
        if (drivers.Length == point.Length)
        {
            return new(point, likelihood.Cost(likelihood.ValuesAt(point)));
        }

        Optimum found = new TrustRegion(place => likelihood.AtCoordinates(place, Wanted.Readings), 1e-3) { MostSteps = mostSteps }.Minimise(
            point,
            drivers.Aggregate(Box.Of(likelihood.Problem.Unknowns), (held, k) => held.Holding(k, point[k]))
        );
        return new(found.At, found.Cost);
    }
}
