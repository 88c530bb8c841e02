using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>One row's negative log-likelihood, its slopes by the centre and the spread, and the information (expected curvature) in them.</summary>
internal readonly record struct NoiseTerm(
    double Cost,
    double ByCentre,
    double BySpread = 0,
    double CentreInformation = 0,
    double SpreadInformation = 0,
    double CrossInformation = 0
)
{
    /// <summary>Turns a term in the logarithm of the centre into one in the centre itself.</summary>
    public NoiseTerm ByLogOf(double centre) =>
        this with
        {
            ByCentre = ByCentre / centre,
            CentreInformation = CentreInformation / (centre * centre),
            CrossInformation = CrossInformation / centre,
        };
}

/// <summary>The families of observation.</summary>
internal static class Noise
{
    /// <summary>Added to a mean that must be positive, so that a hopeless start still has a slope to follow.</summary>
    public const double Trace = 1e-20;

    public const double HalfLogTau = 0.9189385332046728;

    // What the solver's error can take a mean below zero by.
    private const double Slack = 1e-7;

    // The tip of Laplace's density is rounded off within this many scales, which moves a row's cost by half as much at most.
    private const double Tip = 1e-6;

    public static readonly NoiseTerm Impossible = new(double.PositiveInfinity, 0);

    /// <summary>The cost leaves out <see cref="Constant"/>. It is not finite where the centre or the spread is out of range.</summary>
    public static NoiseTerm Term(NoiseKind kind, double y, double centre, double spread)
    {
        if (kind == NoiseKind.Normal)
        {
            (double z, double weight) = ((centre - y) / spread, 1 / (spread * spread));
            return new(Math.Log(spread) + (z * z / 2), z / spread, (1 - (z * z)) / spread, weight, 2 * weight);
        }

        if (kind == NoiseKind.Laplace)
        {
            // The curvature is that of the parabola which touches |z| here and at -z, as in reweighted least squares.
            double z = (centre - y) / spread,
                size = Math.Max(Math.Abs(z), Tip),
                weight = 1 / (spread * spread);
            return new(
                Math.Log(spread) + ((size + (z * z / size)) / 2),
                z / size / spread,
                (1 - (z * z / size)) / spread,
                weight / size,
                weight
            );
        }

        double mean = Math.Max(centre, 0) + Trace;
        return centre < -Slack
            ? Impossible
            : kind switch
            {
                NoiseKind.Poisson => new(mean - (y * Math.Log(mean)), 1 - (y / mean), 0, 1 / mean),
                NoiseKind.LogNormal or NoiseKind.LogLaplace => Term(
                        kind == NoiseKind.LogNormal ? NoiseKind.Normal : NoiseKind.Laplace,
                        Math.Log(y),
                        Math.Log(mean),
                        spread
                    )
                    .ByLogOf(mean),
                NoiseKind.NegBin => spread > 0 ? NegativeBinomial(y, mean, spread) : Impossible,
                _ => centre <= 1 + Slack && spread >= y ? Binomial(y, mean, spread) : Impossible,
            };
    }

    /// <summary>The part of a row's cost that depends on its number alone.</summary>
    public static double Constant(NoiseKind kind, double y) =>
        kind switch
        {
            NoiseKind.Normal => HalfLogTau,
            NoiseKind.LogNormal => HalfLogTau + Math.Log(y),
            NoiseKind.Laplace => Math.Log(2),
            NoiseKind.LogLaplace => Math.Log(2 * y),
            _ => Rising(1, y).Log,
        };

    /// <summary>The value that a plot draws as the fit: the mean, or for a lognormal the median.</summary>
    public static double Expected(NoiseKind kind, double centre, double spread) => kind == NoiseKind.Binomial ? centre * spread : centre;

    /// <summary>How many standard deviations a number lies above the fit (Pearson's residual).</summary>
    public static double Residual(NoiseKind kind, double y, double centre, double spread)
    {
        double mean = Math.Max(centre, 0) + Trace;
        return kind switch
        {
            NoiseKind.Normal => (y - centre) / spread,
            NoiseKind.LogNormal => Math.Log(y / mean) / spread,
            NoiseKind.Laplace => (y - centre) / (Math.Sqrt(2) * spread),
            NoiseKind.LogLaplace => Math.Log(y / mean) / (Math.Sqrt(2) * spread),
            NoiseKind.Poisson => (y - mean) / Math.Sqrt(mean),
            NoiseKind.NegBin => (y - mean) / Math.Sqrt(mean + (mean * mean / spread)),
            _ => (y - (mean * spread)) / Math.Sqrt((spread * mean * Math.Max(1 - mean, 0)) + Trace),
        };
    }

    // The information in k has no closed form. That of a normal with the same variance serves, for it only steers the search.
    private static NoiseTerm NegativeBinomial(double y, double mean, double k)
    {
        (double rising, double bySize) = Rising(k, y);
        (double excess, double share) = (Log1P(mean / k), mean / (k + mean));
        return new(
            (k * excess) - (y * Math.Log(share)) - rising,
            k * (mean - y) / (mean * (k + mean)),
            excess + ((y - mean) / (k + mean)) - bySize,
            k / (mean * (k + mean)),
            share * share / (2 * k * k)
        );
    }

    private static NoiseTerm Binomial(double y, double p, double trials)
    {
        double q = Math.Max(1 - p, 0) + Trace,
            logQ = p < 0.5 ? Log1P(-p) : Math.Log(q),
            n = trials + Trace;
        (double rising, double byTrials) = Rising(trials - y + 1, y);
        return new(
            -rising - (y * Math.Log(p)) - ((trials - y) * logQ),
            ((trials - y) / q) - (y / p),
            -byTrials - logQ,
            n / (p * q),
            (p / (n * q)) + (0.5 / (n * n)),
            1 / q
        );
    }

    // ln Γ(k + y) - ln Γ(k) and its slope by k, from Stirling's series term by term. Two separate logarithms of Γ would cancel to
    // nothing at the large k to which counts without extra scatter lead.
    private static (double Log, double Slope) Rising(double k, double y)
    {
        if (y == 0)
        {
            return (0, 0);
        }

        (double ratio, double slope) = (1, 0);
        for (; k < 16; k++)
        {
            (ratio, slope) = (ratio * k / (k + y), slope + (y / (k * (k + y))));
        }

        static double Tail(double r) => r * ((1.0 / 12) - (r * r * ((1.0 / 360) - (r * r * ((1.0 / 1260) - (r * r / 1680))))));
        static double TailSlope(double r) => -r * r * ((1.0 / 12) - (r * r * ((1.0 / 120) - (r * r * ((1.0 / 252) - (r * r / 240))))));
        (double growth, double near, double far) = (Log1P(y / k), 1 / k, 1 / (k + y));
        return (
            Math.Log(ratio) + ((k - 0.5) * growth) + (y * (Math.Log(k + y) - 1)) + Tail(far) - Tail(near),
            slope + growth + (y * near * far / 2) + TailSlope(far) - TailSlope(near)
        );
    }

    // Goldberg 1991, theorem 4. The runtime's own LogP1 adds 1 first.
    private static double Log1P(double x) => 1 + x is var sum && sum == 1 ? x : Math.Log(sum) * x / (sum - 1);
}
