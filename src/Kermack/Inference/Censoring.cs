using Kermack.Modeling;
using Kermack.Tables;
using MathNet.Numerics;

namespace Kermack.Inference;

/// <summary>
/// The likelihood of a row whose number is known only to lie between limits: the chance of that range. Its information is what an exact
/// number would give, less what the censoring hides (Louis 1982, J. R. Stat. Soc. B 44:226).
/// </summary>
internal static class Censoring
{
    // A term of this share of a sum no longer changes it.
    private const double Negligible = 1e-17;

    // Below this chance, one minus the rest has too few digits left, and the upper tail is added up itself.
    private const double LeastByComplement = 1e-5;

    // Only a hopeless start spreads its counts so widely.
    private const int MostTerms = 2_000_000;

    // From here down the continued fraction of Mills' ratio is exact to the last digit, and further down the normal's tail underflows.
    private const double FarTail = -25;

    /// <summary>The whole cost, with no constant left out.</summary>
    public static NoiseTerm Term(NoiseKind kind, Censored limits, double centre, double spread)
    {
        if (kind == NoiseKind.Normal)
        {
            return Normal(limits.Low, limits.High, centre, spread);
        }

        if (!double.IsFinite(Noise.Term(kind, kind == NoiseKind.LogNormal ? 1 : 0, centre, spread).Cost))
        {
            return Noise.Impossible;
        }

        double mean = Math.Max(centre, 0) + Noise.Trace;
        return kind == NoiseKind.LogNormal
            ? Normal(Math.Log(Math.Max(limits.Low, 0)), Math.Log(limits.High), Math.Log(mean), spread).ByLogOf(mean)
            : Counts(kind, limits.AsCounts, centre, spread);
    }

    /// <summary>The mean of Pearson's residual over the range (Gourieroux and others 1987, J. Econometrics 34:5).</summary>
    public static double Residual(NoiseKind kind, Censored limits, double centre, double spread) =>
        -Term(kind, limits, centre, spread).ByCentre
        / Math.Sqrt(Noise.Term(kind, kind == NoiseKind.LogNormal ? 1 : 0, centre, spread).CentreInformation);

    // The cost is convex in the two standardised limits, so its curvature in them, carried over by their slopes, is never negative.
    private static NoiseTerm Normal(double low, double high, double centre, double spread)
    {
        (double a, double b) = ((low - centre) / spread, (high - centre) / spread);
        if (!(spread > 0 && a < b))
        {
            return Noise.Impossible;
        }

        if (a + b > 0)
        {
            NoiseTerm mirrored = Normal(-high, -low, -centre, spread);
            return mirrored with { ByCentre = -mirrored.ByCentre, CrossInformation = -mirrored.CrossInformation };
        }

        (double cost, double atLow, double atHigh) = Chance(a, b);
        (a, b) = (double.IsFinite(a) ? a : 0, double.IsFinite(b) ? b : 0);
        (double lows, double highs, double both) = (atLow * (atLow - a), atHigh * (atHigh + b), -atLow * atHigh);
        (double byCentre, double bySpread) = (
            Math.Clamp(lows + (2 * both) + highs, 0, 1),
            Math.Max((a * a * lows) + (2 * a * b * both) + (b * b * highs), 0)
        );
        double most = Math.Sqrt(byCentre * bySpread),
            weight = 1 / (spread * spread);
        return new(
            cost,
            (atHigh - atLow) / spread,
            ((b * atHigh) - (a * atLow)) / spread,
            weight * byCentre,
            weight * bySpread,
            weight * Math.Max(-most, Math.Min((a * lows) + ((a + b) * both) + (b * highs), most))
        );
    }

    // Minus the logarithm of the standard normal's chance between a and b, and its density at each over that chance. a + b is not positive.
    private static (double Cost, double AtLow, double AtHigh) Chance(double a, double b)
    {
        static double Density(double z) => Math.Exp((-z * z / 2) - Noise.HalfLogTau);
        static double Below(double z) => SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2;
        static double Mills(double z) => 1 / Enumerable.Range(1, 12).Reverse().Aggregate(-z, (rest, k) => -z + (k / rest));
        if (b > FarTail)
        {
            double chance = Below(b) - Below(a);
            return (-Math.Log(chance), Density(a) / chance, Density(b) / chance);
        }

        double ratio = Math.Exp((b - a) * (b + a) / 2),
            scaled = Mills(b) - (ratio * Mills(a));
        return ((b * b / 2) + Noise.HalfLogTau - Math.Log(scaled), ratio / scaled, 1 / scaled);
    }

    private static NoiseTerm Counts(NoiseKind kind, Censored limits, double centre, double spread)
    {
        double high = kind == NoiseKind.Binomial ? Math.Min(limits.High, Math.Floor(spread)) : limits.High,
            whole = Noise.Term(kind, 0, centre, spread).CentreInformation;
        Moments? range = null;
        if (double.IsInfinity(high))
        {
            // Over all counts the slopes have the mean 0, and that by the centre has the information as its mean square.
            Moments below = Sum(kind, 0, limits.Low - 1, centre, spread);
            double rest = Math.Exp(-below.Cost),
                chance = 1 - rest;
            range =
                chance < LeastByComplement
                    ? null
                    : new(
                        -Math.Log(chance),
                        -rest * below.ByCentre / chance,
                        -rest * below.BySpread / chance,
                        (whole - (rest * below.Square)) / chance
                    );
        }

        (double cost, double byCentre, double bySpread, double square) = range ?? Sum(kind, limits.Low, high, centre, spread);

        // As for an exact count, the information in k or in the trials only steers the search. The square of the slope serves.
        return new(cost, byCentre, bySpread, Math.Max(whole - (square - (byCentre * byCentre)), 0), bySpread * bySpread);
    }

    // Goes out both ways from the count nearest to the mean. Each family has one mode, so a term that has become negligible stays so.
    private static Moments Sum(NoiseKind kind, double low, double high, double centre, double spread)
    {
        (double least, double total, double byCentre, double bySpread, double square) = (double.PositiveInfinity, 0, 0, 0, 0);
        bool Add(double y)
        {
            NoiseTerm term = Noise.Term(kind, y, centre, spread);
            double cost = term.Cost + Noise.Constant(kind, y),
                kept = Math.Exp(Math.Min(cost - least, 0)),
                weight = Math.Exp(Math.Min(least - cost, 0));
            (least, total) = (Math.Min(least, cost), (kept * total) + weight);
            (byCentre, bySpread) = ((kept * byCentre) + (weight * term.ByCentre), (kept * bySpread) + (weight * term.BySpread));
            square = (kept * square) + (weight * term.ByCentre * term.ByCentre);
            return weight > Negligible * total;
        }

        double start = Math.Max(low, Math.Min(Math.Round(Noise.Expected(kind, centre, spread)), high));
        int terms = 0;
        for (double y = start; y <= high && terms < MostTerms && Add(y); y++)
        {
            terms++;
        }

        for (double y = start - 1; y >= low && terms < MostTerms && Add(y); y--)
        {
            terms++;
        }

        return terms is 0 or MostTerms
            ? new(double.PositiveInfinity, 0, 0, 0)
            : new(least - Math.Log(total), byCentre / total, bySpread / total, square / total);
    }

    /// <summary>The cost of a range of counts, the means of their slopes, and the mean square of the slope by the centre.</summary>
    private sealed record Moments(double Cost, double ByCentre, double BySpread, double Square);
}
