using Kermack.Algebra;
using MathNet.Numerics;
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
    Student,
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
/// <param name="A">The lower end, the mean (of the logarithm, for lognormal), the deviation of halfnormal, the rate, the first shape, or the centre.</param>
/// <param name="B">The upper end, the deviation, the rate of gamma, the second shape, or the scale.</param>
internal sealed record Prior(PriorKind Kind, double A, double B = 0) : IPrior
{
    // Beyond this many deviations, a chance of one in a billion, a share near 1 has too few figures left to invert.
    private const double FarthestScore = 6;

    /// <summary>Each family as a model writes it, in the order of <see cref="PriorKind"/>.</summary>
    public static readonly string[] Names = Array.ConvertAll(Enum.GetNames<PriorKind>(), name => name.ToLowerInvariant());

    /// <summary>The degrees of freedom of Student's t.</summary>
    public double Freedom { get; private init; }

    public double Lower { get; private init; } =
        Kind switch
        {
            PriorKind.Uniform or PriorKind.LogUniform => A,
            PriorKind.Normal or PriorKind.Student => double.NegativeInfinity,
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
            PriorKind.Student => B > 0 && Freedom is > 0 and < double.PositiveInfinity,
            PriorKind.HalfNormal or PriorKind.Exponential => A > 0,
            _ => A > 0 && B > 0,
        };

    /// <summary>The share of the whole family that lies between the bounds.</summary>
    public double Mass => Cumulative(Upper) - Cumulative(Lower);

    /// <summary>The numbers in the order in which a model writes them.</summary>
    public double[] Arguments => Kind == PriorKind.Student ? [Freedom, A, B] : new[] { A, B }[..Arity(Kind)];

    // These families are plain functions of a normal score, and so keep their figures far into both tails.
    private bool HasScores => Kind is PriorKind.Normal or PriorKind.LogNormal or PriorKind.Student;

    public static int Arity(PriorKind kind) =>
        kind switch
        {
            PriorKind.HalfNormal or PriorKind.Exponential => 1,
            PriorKind.Student => 3,
            _ => 2,
        };

    /// <summary>The distribution with as many <see cref="Arguments"/> as its family takes.</summary>
    public static Prior Of(PriorKind kind, ReadOnlySpan<double> arguments) =>
        kind == PriorKind.Student
            ? new Prior(kind, arguments[1], arguments[2]) { Freedom = arguments[0] }
            : new Prior(kind, arguments[0], arguments.Length > 1 ? arguments[1] : 0);

    public static string NameOf(PriorKind kind) => Names[(int)kind];

    /// <summary>What a family's arguments must be, as the end of a sentence.</summary>
    public static string Needs(PriorKind kind) =>
        kind switch
        {
            PriorKind.Uniform => "a lower and an upper end.",
            PriorKind.LogUniform => "a lower end above zero, and an upper end.",
            PriorKind.Normal => "a mean and a positive deviation.",
            PriorKind.LogNormal => "the mean and the positive deviation of the logarithm.",
            PriorKind.HalfNormal => "a positive deviation.",
            PriorKind.Exponential => "a positive rate.",
            PriorKind.Gamma => "a shape and a rate, both positive.",
            PriorKind.Beta => "two positive shapes.",
            _ => "positive degrees of freedom, a centre and a positive scale.",
        };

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
            PriorKind.Student when (Freedom * B * B) + ((x - A) * (x - A)) is var width => (
                -(Freedom + 1) / 2 * Math.Log(width / (Freedom * B * B)),
                (Freedom + 1) * (A - x) / width
            ),
            _ => (LogPower(x, A - 1) + LogPower(1 - x, B - 1), ((A - 1) / x) - ((B - 1) / (1 - x))),
        };

    /// <summary>The logarithm of the density, which integrates to 1 between the bounds.</summary>
    public double LogDensity(double x) =>
        Kernel(x).Log
        - Math.Log(Mass)
        - Kind switch
        {
            PriorKind.Uniform => Math.Log(B - A),
            PriorKind.LogUniform => Math.Log(Math.Log(B / A)),
            PriorKind.Normal or PriorKind.LogNormal => Math.Log(B * Constants.Sqrt2Pi),
            PriorKind.HalfNormal => Math.Log(A * Constants.Sqrt2Pi / 2),
            PriorKind.Exponential => -Math.Log(A),
            PriorKind.Gamma => SpecialFunctions.GammaLn(A) - (A * Math.Log(B)),
            PriorKind.Beta => SpecialFunctions.BetaLn(A, B),
            _ => Math.Log(B * Math.Sqrt(Freedom)) + SpecialFunctions.BetaLn(Freedom / 2, 0.5),
        };

    /// <summary>The value that ranks as a normal score does. A standard normal score gives a draw, and 0 the median.</summary>
    public double AtScore(double score)
    {
        if (HasScores)
        {
            return Math.Clamp(OfWhole(NormalScores.Within(ScoreOfWhole(Lower), ScoreOfWhole(Upper), score)), Lower, Upper);
        }

        // Further out it goes on smoothly as an exponential, so that a search from a bad start still has a slope to follow.
        double edge = Math.Clamp(score, -FarthestScore, FarthestScore),
            value = Quantile(Normal.CDF(0, 1, edge)),
            end = EndFor(score);
        return score == edge || value == end
            ? value
            : end + ((value - end) * Math.Exp((score - edge) * SlopeAtScore(edge, value) / (value - end)));
    }

    /// <summary>The derivative of <see cref="AtScore"/>, given its value. The two have equal chances between any ends, so it is the ratio of their densities.</summary>
    public double SlopeAtScore(double score, double value)
    {
        if (HasScores || Math.Abs(score) <= FarthestScore)
        {
            return Math.Exp(Normal.PDFLn(0, 1, score) - LogDensity(value));
        }

        (double edge, double end) = (Math.Sign(score) * FarthestScore, EndFor(score));
        return AtScore(edge) is var atEdge ? SlopeAtScore(edge, atEdge) * (value - end) / (atEdge - end) : 0;
    }

    /// <summary>The normal score of a value, kept clear of infinity.</summary>
    public double ScoreOf(double value) =>
        Math.Clamp(Normal.InvCDF(0, 1, Math.Clamp((Cumulative(value) - Cumulative(Lower)) / Mass, 0, 1)), -FarthestScore, FarthestScore);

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
            PriorKind.Student => OfWhole(Normal.InvCDF(0, 1, p)),
            _ => p is <= 0 or >= 1 ? p : Beta.InvCDF(A, B, p),
        };
        return Math.Clamp(value, Lower, Upper);
    }

    public override string ToString() => $"{NameOf(Kind)}({string.Join(", ", Arguments.Select(each => NumberText.Rounded(each)))})";

    private static double LogPower(double x, double exponent) => exponent == 0 ? 0 : exponent * Math.Log(x);

    private double EndFor(double score) => score > 0 && double.IsFinite(Upper) ? Upper : Lower;

    private double OfWhole(double score) =>
        Kind switch
        {
            PriorKind.Normal => A + (B * score),
            PriorKind.LogNormal => Math.Exp(A + (B * score)),
            _ => A + (B * StudentScores.Of(Freedom, score)),
        };

    private double ScoreOfWhole(double x) =>
        double.IsInfinity(x) ? x
        : Kind == PriorKind.Normal ? (x - A) / B
        : Kind == PriorKind.LogNormal ? (Math.Log(x) - A) / B
        : Math.Sign(A - x) * Normal.InvCDF(0, 1, StudentT.CDF(0, 1, Freedom, -Math.Abs(x - A) / B));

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
                PriorKind.Student => StudentT.CDF(A, B, Freedom, x),
                _ => Beta.CDF(A, B, x),
            };
}
