using Kermack.Inference.Search;

namespace Kermack.Inference.Sampling;

/// <summary>A wide normal prior around an estimate, in each axis's coordinate. An axis whose own prior counts in the fit needs none.</summary>
internal sealed class WeakPrior(Objective objective, Intervals intervals)
{
    /// <summary>Its deviation: a factor of seven.</summary>
    public const double Width = 2;

    private readonly bool[] _hasOwn = Array.ConvertAll(objective.Ties.Free, objective.Priors.Positions.Contains);

    /// <summary>An estimate that has run off to zero or infinity is no centre. The end of its interval says where the data begin to object.</summary>
    public double[] Centres { get; } =
    [
        .. intervals.Inside[0].At.Select(
            (own, k) =>
                (intervals.Ends[2 * k].Point, intervals.Ends[(2 * k) + 1].Point) switch
                {
                    (null, { } upper) => Math.Max(own, upper.At[k] - Width),
                    ({ } lower, null) => Math.Min(own, lower.At[k] + Width),
                    _ => own,
                }
        ),
    ];

    /// <summary>The logarithm of its density at a value of an axis, but for a constant, and the slope of that.</summary>
    public (double Log, double Slope) Kernel(int k, double value)
    {
        Unknown axis = objective.Axes[k];
        (double away, double stretch) = ((axis.Coordinate(value) - Centres[k]) / Width, axis.Stretch(value));
        return _hasOwn[k]
            ? (0, 0)
            : ((-away * away / 2) - Math.Log(stretch), (-away / (Width * stretch)) - (axis.Scale == Scale.Linear ? 0 : 1 / value));
    }
}
