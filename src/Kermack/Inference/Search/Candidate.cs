using Kermack.Inference.Gradients;

namespace Kermack.Inference.Search;

/// <summary>A point from which a search might start, with its cost.</summary>
internal sealed record Candidate(double[] At, double Cost)
{
    /// <summary>Judges a point by the shape of its run: reporting rates and the like are fitted first, which needs no further run.</summary>
    public static Candidate Judged(Objective objective, double[] point, int[] drivers, int mostSteps)
    {
        if (drivers.Length == point.Length || objective.IsMarginal)
        {
            return new(point, objective.Near(null).CostAt(point));
        }

        Optimum found = new TrustRegion(place => objective.At(place, Wanted.Readings), 1e-3) { MostSteps = mostSteps }.Minimise(
            point,
            drivers.Aggregate(objective.Box, (held, k) => held.Holding(k, point[k]))
        );
        return new(found.At, found.Cost);
    }
}
