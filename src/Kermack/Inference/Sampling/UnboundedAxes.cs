namespace Kermack.Inference.Sampling;

/// <summary>Coordinates in which a sampler meets no bound: a logit between two bounds, and a logarithm beside one.</summary>
/// <param name="axes">The axes.</param>
/// <param name="prior">The logarithm of an axis's prior at a value, up to a constant, and its slope.</param>
internal sealed class UnboundedAxes(Unknown[] axes, Func<int, double, (double Log, double Slope)> prior)
{
    /// <summary>Minus the logarithm of an axis's prior in its coordinate, and the slope of that.</summary>
    public (double Cost, double Slope) PriorCost(int k, double place)
    {
        (double value, double stretch, double bend) = Map(k, place);
        (double log, double slope) = prior(k, value);
        return (-log - Math.Log(Math.Abs(stretch)), -(slope * stretch) - bend);
    }

    /// <summary>The value, its derivative, and the derivative of that derivative's logarithm.</summary>
    public (double Value, double Stretch, double Bend) Map(int k, double place)
    {
        (double lower, double upper) = (axes[k].Lower, axes[k].Upper);
        if (double.IsFinite(upper - lower))
        {
            (double share, double rest) = (1 / (1 + Math.Exp(-place)), 1 / (1 + Math.Exp(place)));
            return (lower + ((upper - lower) * share), (upper - lower) * share * rest, rest - share);
        }

        double away = Math.Exp(place);
        return double.IsFinite(lower) ? (lower + away, away, 1)
            : double.IsFinite(upper) ? (upper - away, -away, 1)
            : (axes[k].ValueAt(place), axes[k].Stretch(0), 0);
    }

    public double Coordinate(double value, int k)
    {
        (double lower, double upper, double least) = (axes[k].Lower, axes[k].Upper, (1e-4 * Math.Abs(value)) + 1e-30);
        return double.IsFinite(lower) || double.IsFinite(upper)
            ? (double.IsFinite(lower) ? Math.Log(Math.Max(value - lower, least)) : 0)
                + (double.IsFinite(upper) ? (double.IsFinite(lower) ? -1 : 1) * Math.Log(Math.Max(upper - value, least)) : 0)
            : axes[k].Coordinate(value);
    }
}
