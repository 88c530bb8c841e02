using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Inference.Particles;

/// <summary>Turns the particles' log-weights into their mean weight and their offspring.</summary>
internal static class Resampler
{
    /// <summary>Replaces log-weights by weights of which the greatest is 1. Returns the logarithm of their true mean, and their effective number.</summary>
    public static (double LogMean, double Effective) Normalise(Span<double> weights)
    {
        double highest = double.NegativeInfinity;
        foreach (double log in weights)
        {
            highest = log > highest ? log : highest;
        }

        if (double.IsNegativeInfinity(highest))
        {
            return (highest, 0);
        }

        Span<Vector256<double>> fours = LaneWidth.AvoidsVectors ? [] : MemoryMarshal.Cast<double, Vector256<double>>(weights);
        foreach (ref Vector256<double> four in fours)
        {
            four = LaneFunctions<Vector256<double>, FourLanes>.Exp(four - Vector256.Create(highest));
        }

        foreach (ref double one in weights[(4 * fours.Length)..])
        {
            one = LaneFunctions<double, OneLane>.Exp(one - highest);
        }

        double sum = Sum(weights);
        return (highest + Math.Log(sum / weights.Length), sum * sum / Vectors.UnrolledDot(weights, weights));
    }

    /// <summary>
    /// Systematic resampling (Kitagawa 1996, J. Comput. Graph. Stat. 5:1): the weights are laid end to end, and a particle has an offspring
    /// for each of the evenly spaced marks that fall on it. Its expected number is then exact, which keeps the likelihood unbiased.
    /// </summary>
    /// <param name="weights">Not all are zero.</param>
    /// <param name="offset">A uniform random number.</param>
    /// <param name="ancestors">Takes the parent of each new particle. It has one entry to spare.</param>
    public static void Resample(ReadOnlySpan<double> weights, double offset, int[] ancestors)
    {
        (int count, int last, double sum) = (weights.Length, weights.LastIndexOfAnyExcept(0.0), Sum(weights));

        // Each writes itself at its first mark, where one without offspring is overwritten by the next. No branch has to be guessed.
        Array.Clear(ancestors);
        (double reached, double scale) = (offset, count / sum);
        for (int at = 0; at <= last; at++)
        {
            ancestors[Math.Min(double.ConvertToIntegerNative<int>(reached), count)] = at;
            reached += weights[at] * scale;
        }

        for (int at = 0, parent = 0; at < count; at++)
        {
            int rise = ancestors[at] - parent;
            ancestors[at] = parent += rise & ~(rise >> 31);
        }
    }

    // Four sums side by side do not wait for each other.
    private static double Sum(ReadOnlySpan<double> weights)
    {
        (double a, double b, double c, double d) = (0, 0, 0, 0);
        for (; weights.Length >= 4; weights = weights[4..])
        {
            (a, b, c, d) = (a + weights[0], b + weights[1], c + weights[2], d + weights[3]);
        }

        foreach (double weight in weights)
        {
            a += weight;
        }

        return a + b + (c + d);
    }
}
