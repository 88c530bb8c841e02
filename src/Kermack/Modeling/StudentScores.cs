using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Kermack.Modeling;

/// <summary>Quantiles of Student's t. Math.NET's own search stops at 800, which heavy tails pass.</summary>
internal static class StudentScores
{
    // Below this the tail rounds to a half, and the first two terms of the series are exact to rounding.
    private const double Central = 1e-3;

    // Newton's method squares the error, so after a step this short none is left.
    private const double LastStep = 1e-8;

    private const int MostSteps = 50;

    /// <summary>The value that ranks as a normal score does.</summary>
    public static double Of(double freedom, double score)
    {
        double size = Math.Abs(score),
            tail = Normal.CDF(0, 1, -size),
            logPeak = -Math.Log(Math.Sqrt(freedom)) - SpecialFunctions.BetaLn(freedom / 2, 0.5),
            value = size * Constants.InvSqrt2Pi / Math.Exp(logPeak);
        if (size < Central)
        {
            return Math.CopySign(value * (1 + ((((1 + (1 / freedom)) * value * value) - (size * size)) / 6)), score);
        }

        // The tail's logarithm is concave in the value's, so Newton's method cannot go astray.
        for (int steps = 0; steps < MostSteps && tail > 0; steps++)
        {
            double share = freedom / (freedom + (value * value)),
                reached = SpecialFunctions.BetaRegularized(freedom / 2, 0.5, share) / 2,
                density = Math.Exp(logPeak + ((freedom + 1) / 2 * Math.Log(share))),
                step = Math.Log(reached / tail) * reached / (density * value);
            value *= Math.Exp(step);
            if (!(Math.Abs(step) > LastStep))
            {
                break;
            }
        }

        return Math.CopySign(tail > 0 ? value : double.PositiveInfinity, score);
    }
}
