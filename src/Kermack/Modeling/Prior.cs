using Kermack.Algebra;
using MathNet.Numerics.Distributions;

namespace Kermack.Modeling;

internal enum PriorKind
{
    Uniform,
    LogUniform,
    Normal,
    HalfNormal,
    LogNormal,
    Exponential,
    Gamma,
    Beta,
}

/// <summary>What a sampler needs of a prior.</summary>
internal interface IPrior
{
    /// <summary>The logarithm of the density up to a constant, and its slope.</summary>
    (double Log, double Slope) Kernel(double x);

    /// <summary>The value below which a share of the prior lies. A uniform random share gives a draw.</summary>
    double Quantile(double share);
}

/// <summary>What is believed of a value before any data, cut off at its bounds.</summary>
/// <param name="Kind">The family.</param>
/// <param name="A">The lower end, the mean (of the logarithm, for lognormal), the deviation of halfnormal, the rate, or the first shape.</param>
/// <param name="B">The upper end, the deviation, the rate of gamma, or the second shape.</param>
internal sealed record Prior(PriorKind Kind, double A, double B = 0) : IPrior
{
    public double Lower { get; private init; } =
        Kind switch
        {
            PriorKind.Uniform or PriorKind.LogUniform => A,
            PriorKind.Normal => double.NegativeInfinity,
            _ => 0,
        };

    public double Upper { get; private init; } =
        Kind switch
        {
            PriorKind.Uniform or PriorKind.LogUniform => B,
            PriorKind.Beta => 1,
            _ => double.PositiveInfinity,
        };

    public bool IsProper =>
        double.IsFinite(A)
        && double.IsFinite(B)
        && Kind switch
        {
            PriorKind.Uniform => A < B,
            PriorKind.LogUniform => 0 < A && A < B,
            PriorKind.Normal or PriorKind.LogNormal => B > 0,
            PriorKind.HalfNormal or PriorKind.Exponential => A > 0,
            _ => A > 0 && B > 0,
        };

    /// <summary>The share of the whole family that lies between the bounds.</summary>
    public double Mass => Cumulative(Upper) - Cumulative(Lower);

    public static int Arity(PriorKind kind) => kind is PriorKind.HalfNormal or PriorKind.Exponential ? 1 : 2;

    public Prior Within(double lower, double upper) => this with { Lower = Math.Max(Lower, lower), Upper = Math.Min(Upper, upper) };

    /// <summary>The logarithm of the density, but for a constant, and its derivative.</summary>
    public (double Log, double Slope) Kernel(double x) =>
        Kind switch
        {
            PriorKind.Uniform => (0, 0),
            PriorKind.LogUniform => (-Math.Log(x), -1 / x),
            PriorKind.Normal => (-(x - A) * (x - A) / (2 * B * B), (A - x) / (B * B)),
            PriorKind.HalfNormal => (-x * x / (2 * A * A), -x / (A * A)),
            PriorKind.LogNormal when x == 0 => (double.NegativeInfinity, 0),
            PriorKind.LogNormal => (-Math.Log(x) - (Math.Pow(Math.Log(x) - A, 2) / (2 * B * B)), (((A - Math.Log(x)) / (B * B)) - 1) / x),
            PriorKind.Exponential => (-A * x, -A),
            PriorKind.Gamma => (LogPower(x, A - 1) - (B * x), ((A - 1) / x) - B),
            _ => (LogPower(x, A - 1) + LogPower(1 - x, B - 1), ((A - 1) / x) - ((B - 1) / (1 - x))),
        };

    public double Quantile(double share)
    {
        double p = Cumulative(Lower) + (share * Mass);
        double value = Kind switch
        {
            PriorKind.Uniform => A + (p * (B - A)),
            PriorKind.LogUniform => A * Math.Pow(B / A, p),
            PriorKind.Normal => Normal.InvCDF(A, B, p),
            PriorKind.HalfNormal => Normal.InvCDF(0, A, (1 + p) / 2),
            PriorKind.LogNormal => Math.Exp(Normal.InvCDF(A, B, p)),
            PriorKind.Exponential => -Math.Log(1 - p) / A,
            PriorKind.Gamma => Gamma.InvCDF(A, B, p),
            _ => p is <= 0 or >= 1 ? p : Beta.InvCDF(A, B, p),
        };
        return Math.Clamp(value, Lower, Upper);
    }

    public override string ToString() =>
        $"{Kind.ToString().ToLowerInvariant()}({NumberText.Rounded(A)}{(Arity(Kind) == 2 ? ", " + NumberText.Rounded(B) : "")})";

    private static double LogPower(double x, double exponent) => exponent == 0 ? 0 : exponent * Math.Log(x);

    private double Cumulative(double x) =>
        double.IsInfinity(x)
            ? (x > 0 ? 1 : 0)
            : Kind switch
            {
                PriorKind.Uniform => (x - A) / (B - A),
                PriorKind.LogUniform => Math.Log(x / A) / Math.Log(B / A),
                PriorKind.Normal => Normal.CDF(A, B, x),
                PriorKind.HalfNormal => (2 * Normal.CDF(0, A, x)) - 1,
                PriorKind.LogNormal => x == 0 ? 0 : Normal.CDF(A, B, Math.Log(x)),
                PriorKind.Exponential => 1 - Math.Exp(-A * x),
                PriorKind.Gamma => Gamma.CDF(A, B, x),
                _ => Beta.CDF(A, B, x),
            };
}
