using Kermack.Ensembles;

namespace Kermack.Reports.Fits;

/// <summary>The quantiles of a curve, by their levels as predictions have them.</summary>
internal static class CurveLevels
{
    public static readonly double[] All = [0.025, 0.25, 0.5, 0.75, 0.975];

    public static double Of(Distribution values, double level) =>
        level switch
        {
            0.025 => values.Q025,
            0.25 => values.Q25,
            0.5 => values.Median,
            0.75 => values.Q75,
            0.975 => values.Q975,
            _ => throw new ArgumentOutOfRangeException(nameof(level)),
        };
}
