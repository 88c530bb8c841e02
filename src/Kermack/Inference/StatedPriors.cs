using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>The priors that a maximum of the posterior adds to the likelihood: all that are stated and follow no other unknown.</summary>
internal sealed class StatedPriors(IReadOnlyList<Unknown> unknowns)
{
    // The curvature only steers the search, so a rough difference will do.
    private const double Step = 1e-4;

    public static StatedPriors None { get; } = new([]);

    /// <summary>The unknowns that have one. A uniform prior says no more than its bounds.</summary>
    public int[] Positions { get; } =
    [
        .. Enumerable
            .Range(0, unknowns.Count)
            .Where(k => unknowns[k] is { Prior: Prior { Kind: not PriorKind.Uniform }, Tie: not { PriorFollows: true } }),
    ];

    /// <summary>Minus the logarithm of their density, but for a constant.</summary>
    public double Cost(double[] values) =>
        -Positions.Sum(k => unknowns[k].Prior!.Kernel(values[k]).Log) is var cost && double.IsFinite(cost) ? cost : double.PositiveInfinity;

    /// <summary>Adds their slopes, and their curvature on each unknown's own scale where it is positive.</summary>
    public void AddTo(Quadratic cost, double[] values)
    {
        foreach (int k in cost.Size == 0 ? [] : Positions)
        {
            (Unknown unknown, double value) = (unknowns[k], values[k]);
            double Slope(double at) => -unknown.Prior!.Kernel(at).Slope;
            (double stretch, double beside) = (unknown.Stretch(value), value - (Step * unknown.Stretch(value)));
            cost.Gradient[k] += double.IsFinite(Slope(value)) ? Slope(value) : 0;
            double bend = ((Slope(value) * stretch) - (Slope(beside) * unknown.Stretch(beside))) / (Step * stretch * stretch);
            if (cost.Curvature.Length > 0 && bend is > 0 and < double.PositiveInfinity)
            {
                cost.Row(k)[k] += bend;
            }
        }
    }
}
