using Kermack.Inference.Search;

namespace Kermack.Inference.Sampling;

/// <summary>A wide normal prior around an estimate, in each axis's coordinate. An axis whose own prior counts in the fit needs none.</summary>
/// <param name="objective">The problem.</param>
/// <param name="best">The estimate's coordinates.</param>
/// <param name="ends">Those of the ends of each axis's interval; null where it is open.</param>
internal sealed class WeakPrior(Objective objective, double[] best, (double? Lower, double? Upper)[] ends)
{
    public WeakPrior(Objective objective, Intervals intervals)
        : this(
            objective,
            intervals.Inside[0].At,
            [.. intervals.Ends.Chunk(2).Select((pair, k) => (pair[0].Point?.At[k], pair[1].Point?.At[k]))]
        ) { }

    /// <summary>Its deviation: a factor of seven.</summary>
    public const double Width = 2;

    private readonly bool[] _hasOwn = Array.ConvertAll(objective.Ties.Free, objective.Priors.Positions.Contains);

    /// <summary>An estimate that has run off to zero or infinity is no centre. The end of its interval says where the data begin to object.</summary>
    public double[] Centres { get; } =
    [
        .. best.Zip(ends, (own, interval) =>
            interval switch
            {
                (null, double upper) => Math.Max(own, upper - Width),
                (double lower, null) => Math.Min(own, lower + Width),
                _ => own,
            }
        ),
    ];

    /// <summary>Where about 95% of an axis lies, given the data and this prior.</summary>
    public (double Lower, double Upper) Span(int k) =>
        (
            ends[k].Lower ?? Math.Max(Centres[k] - (2 * Width), objective.Axes[k].LowestCoordinate),
            ends[k].Upper ?? Math.Min(Centres[k] + (2 * Width), objective.Axes[k].HighestCoordinate)
        );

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
