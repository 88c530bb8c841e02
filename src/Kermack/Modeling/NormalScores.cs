using MathNet.Numerics.Distributions;

namespace Kermack.Modeling;

internal static class NormalScores
{
    // Beyond this many deviations a normal's tail underflows.
    private const double Farthest = 37;

    // A bound this many deviations past a score, and past zero, moves it by less than rounding.
    private const double OutOfReach = 9;

    /// <summary>
    /// The score that has the same rank in a standard normal cut off at two scores. Ranks are counted from the nearer tail, since one
    /// near 1 has lost its figures.
    /// </summary>
    public static double Within(double lower, double upper, double score)
    {
        if (!(lower > Math.Min(score, 0) - OutOfReach) && !(upper < Math.Max(score, 0) + OutOfReach))
        {
            return score;
        }

        static double Below(double score) => Normal.CDF(0, 1, score);
        double mass = lower > 0 ? Below(-lower) - Below(-upper) : Below(upper) - Below(lower);
        score = Math.Clamp(score, -Farthest, Farthest);
        (double below, double above) = (Below(lower) + (mass * Below(score)), Below(-upper) + (mass * Below(-score)));
        return below < above ? Normal.InvCDF(0, 1, below) : -Normal.InvCDF(0, 1, above);
    }
}
