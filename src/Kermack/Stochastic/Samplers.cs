using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Stochastic;

/// <summary>
/// Exact binomial and Poisson draws in a time that does not grow with the mean: by inversion for small means, and otherwise by
/// Hörmann's transformed rejection (BTRS in J. Stat. Comput. Simul. 46:101, and PTRS in Insur. Math. Econ. 12:39, both 1993).
/// </summary>
internal static class Samplers
{
    public const double LeastMeanForRejection = 10;

    private static readonly double[] SmallTails =
    [
        .. Enumerable
            .Range(0, 16)
            .Select(k =>
                Enumerable.Range(1, k).Sum(factor => Math.Log(factor)) - ((k + 0.5) * Math.Log(k + 1)) + k + 1 - (0.5 * Math.Log(Math.Tau))
            ),
    ];

    /// <summary>The successes in a whole number of trials.</summary>
    public static double NextBinomial(this ref RandomStream random, double trials, double chance) =>
        chance > 0.5 ? trials - random.NextBinomial(trials, 1 - chance)
        : trials == 0 || chance <= 0 ? 0
        : trials * chance < LeastMeanForRejection ? InvertBinomial(ref random, trials, chance)
        : RejectBinomial(ref random, trials, chance);

    /// <summary>How many of a count leave, when their rates over a step add up to a hazard. Both must be above zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextLeaving(this ref RandomStream random, double count, double hazard)
    {
        if (hazard >= LeastMeanForRejection)
        {
            return random.NextBinomial(count, ChanceWithin(hazard / count));
        }

        // Nobody leaves with the chance e^-hazard, so no logarithm is needed, and for most draws of rare events no exponential.
        double u = random.NextUniform();
        return u <= 1 - hazard ? 0 : SearchBinomial(u, count, Math.Exp(-hazard), OddsWithin(hazard / count));
    }

    /// <summary>The mean must be finite.</summary>
    public static double NextPoisson(this ref RandomStream random, double mean) =>
        mean <= 0 ? 0
        : mean < LeastMeanForRejection ? InvertPoisson(ref random, mean)
        : RejectPoisson(ref random, mean);

    /// <summary>1 - e^-x, with all its figures however small x is.</summary>
    public static double ChanceWithin(double x) =>
        x < LaneSeries.LargestHazard ? LaneSeries<double, OneLane>.ChanceWithin(x) : 1 - Math.Exp(-x);

    /// <summary>Whether BTRS takes a proposal k from 0 to n, made with a number that lay <paramref name="edge"/> from 0 or 1.</summary>
    public static bool AcceptsBinomial(double n, double p, double k, double edge, double v)
    {
        (double spread, double a, double b) = BinomialHat(n, p);
        double mode = Math.Floor((n + 1) * p),
            past = k - mode;
        return IsUnderBinomial(b, edge, v)
            || Math.Log(v * (2.83 + (5.1 / b)) * spread / ((a / (edge * edge)) + b))
                <= (past * Math.Log(p / (1 - p))) - LogRise(mode, past) - LogRise(n - mode, -past);
    }

    /// <summary>The same for PTRS.</summary>
    public static bool AcceptsPoisson(double mean, double k, double edge, double v)
    {
        (double a, double b) = PoissonHat(mean);
        double past = k + 1 - mean;
        return IsUnderPoisson(b, edge, v)
            || Math.Log(v * (1.1239 + (1.1328 / (b - 3.4))) / ((a / (edge * edge)) + b) * Math.Sqrt(Math.Tau * (k + 1)))
                <= past - (k * LogOfOnePlus(past / mean)) - StirlingTail(k);
    }

    // e^x - 1. Below 0.02 the series is exact to rounding.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double OddsWithin(double x) =>
        x < 0.02
            ? x
                * (
                    1
                    + (x * (0.5 + (x * ((1.0 / 6) + (x * ((1.0 / 24) + (x * ((1.0 / 120) + (x * ((1.0 / 720) + (x * (1.0 / 5040))))))))))))
                )
            : Math.Exp(x) - 1;

    private static double InvertBinomial(ref RandomStream random, double n, double p)
    {
        // None is likelier than 1 - np, which settles most draws of rare events without an exponential.
        double u = random.NextUniform();
        return u <= 1 - (n * p) ? 0 : SearchBinomial(u, n, Math.Exp(n * LogOfOnePlus(-p)), p / (1 - p));
    }

    // The quantile u, from the mass at zero upward.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SearchBinomial(double u, double n, double mass, double odds)
    {
        double k = 0;
        while ((u -= mass) > 0 && k < n && mass > 1e-18)
        {
            mass *= odds * (n - k) / ++k;
        }

        return k;
    }

    private static double InvertPoisson(ref RandomStream random, double mean)
    {
        (double k, double mass, double u) = (0, Math.Exp(-mean), random.NextUniform());
        while ((u -= mass) > 0 && mass > 1e-18)
        {
            mass *= mean / ++k;
        }

        return k;
    }

    private static double RejectBinomial(ref RandomStream random, double n, double p)
    {
        (_, double a, double b) = BinomialHat(n, p);
        while (true)
        {
            (double k, double edge, double v) = Propose(ref random, a, b, n * p, 0.5);
            if (k >= 0 && k <= n && (IsUnderBinomial(b, edge, v) || AcceptsBinomial(n, p, k, edge, v)))
            {
                return k;
            }
        }
    }

    private static double RejectPoisson(ref RandomStream random, double mean)
    {
        (double a, double b) = PoissonHat(mean);
        while (true)
        {
            (double k, double edge, double v) = Propose(ref random, a, b, mean, 0.43);
            if (k >= 0 && (IsUnderPoisson(b, edge, v) || AcceptsPoisson(mean, k, edge, v)))
            {
                return k;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double K, double Edge, double V) Propose(ref RandomStream random, double a, double b, double mean, double shift)
    {
        double u = random.NextUniform() - 0.5,
            edge = 0.5 - Math.Abs(u);
        return (Math.Floor((((2 * a / edge) + b) * u) + mean + shift), edge, random.NextUniform());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Spread, double A, double B) BinomialHat(double n, double p)
    {
        double spread = Math.Sqrt(n * p * (1 - p)),
            b = 1.15 + (2.53 * spread);
        return (spread, -0.0873 + (0.0248 * b) + (0.01 * p), b);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double A, double B) PoissonHat(double mean)
    {
        double b = 0.931 + (2.53 * Math.Sqrt(mean));
        return (-0.059 + (0.02483 * b), b);
    }

    // The squeezes: boxes that lie under the distribution whatever k is.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsUnderBinomial(double b, double edge, double v) => edge >= 0.07 && v <= 0.92 - (4.2 / b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsUnderPoisson(double b, double edge, double v) => edge >= 0.07 && v <= 0.9277 - (3.6224 / (b - 2));

    // ln((from + by)! / from!), arranged so that nothing of the size of "from" cancels.
    private static double LogRise(double from, double by) =>
        ((from + 0.5) * LogOfOnePlus(by / (from + 1)))
        + (by * (Math.Log(from + by + 1) - 1))
        + StirlingTail(from + by)
        - StirlingTail(from);

    // ln k! - ((k + ½) ln(k + 1) - (k + 1) + ½ ln 2π)
    private static double StirlingTail(double k)
    {
        double x = 1 / (k + 1);
        return k < SmallTails.Length ? SmallTails[(int)k] : x * ((1.0 / 12) - (x * x * ((1.0 / 360) - (x * x * (1.0 / 1260)))));
    }

    // Kahan's form. The framework's LogP1 rounds 1 + x and loses a small x.
    private static double LogOfOnePlus(double x) => 1 + x is var sum && sum == 1 ? x : Math.Log(sum) * x / (sum - 1);
}
