using Kermack.Inference;
using Kermack.Modeling;
using MathNet.Numerics.Distributions;

namespace Kermack.Formats.Petab;

internal enum PriorShape
{
    Uniform,
    Normal,
    Laplace,
}

/// <summary>A density of a value or of its logarithm. Draws beyond the bounds are moved onto them, as the format lays down.</summary>
/// <param name="Shape">The family.</param>
/// <param name="Scale">The scale on which the value has that density.</param>
/// <param name="A">The lower end or the centre, on that scale.</param>
/// <param name="B">The upper end or the width.</param>
/// <param name="Lower">The least value.</param>
/// <param name="Upper">The greatest value.</param>
internal sealed record PetabPrior(PriorShape Shape, Scale Scale, double A, double B, double Lower, double Upper) : IPrior
{
    private static readonly string[] Names =
    [
        "uniform",
        "normal",
        "laplace",
        "parameterScaleUniform",
        "parameterScaleNormal",
        "parameterScaleLaplace",
        "logNormal",
        "logLaplace",
    ];

    /// <summary>The prior in a pair of columns; by default flat on the parameter's scale, and null where that has no end.</summary>
    /// <param name="row">The parameter's row.</param>
    /// <param name="purpose">How the two headings begin.</param>
    /// <param name="unknown">The parameter's scale and bounds.</param>
    public static PetabPrior? Read(PetabRow row, string purpose, Unknown unknown)
    {
        (int type, string column) = (row.Choice(purpose + "PriorType", Names, "parameterScaleUniform"), purpose + "PriorParameters");
        (var shape, Scale scale) =
            type < 6 ? ((PriorShape)(type % 3), type < 3 ? Scale.Linear : unknown.Scale) : ((PriorShape)(type - 5), Scale.Log);
        (double lower, double upper) = (scale == Scale.Linear ? unknown.Lower : Math.Max(unknown.Lower, 0), unknown.Upper);
        if (shape == PriorShape.Uniform && row[column].Length == 0)
        {
            (double from, double to) = (Scaled(scale, lower), Scaled(scale, upper));
            return double.IsFinite(to - from) ? new PetabPrior(shape, scale, from, to, lower, upper) : null;
        }

        if (
            Array.ConvertAll(row.List(column), PetabRow.Parse) is not [double a, double b]
            || !double.IsFinite(a - b)
            || b <= (shape == PriorShape.Uniform ? a : 0)
        )
        {
            throw row.Wrong(
                column,
                shape == PriorShape.Uniform ? "the lower and the upper end, as in 0;1" : "a centre and a positive width, as in 0;1"
            );
        }

        if (shape == PriorShape.Uniform)
        {
            (lower, upper) = (Math.Max(lower, Unscaled(scale, a)), Math.Min(upper, Unscaled(scale, b)));
        }

        return lower < upper
            ? new PetabPrior(shape, scale, a, b, lower, upper)
            : throw row.Wrong(column, "a prior that reaches between the bounds");
    }

    public (double Log, double Slope) Kernel(double x)
    {
        double z = (Scaled(Scale, x) - A) / B;
        (double log, double slope) = Shape switch
        {
            PriorShape.Uniform => (0, 0),
            PriorShape.Normal => (-z * z / 2, -z / B),
            _ => (-Math.Abs(z), (z > 0 ? -1 : 1) / B),
        };

        // A density of the logarithm becomes one of the value on division by the value.
        return Scale == Scale.Linear ? (log, slope) : (log - Math.Log(x), ((slope / (Scale == Scale.Log ? 1 : Math.Log(10))) - 1) / x);
    }

    public double Quantile(double share)
    {
        double scaled = Shape switch
        {
            PriorShape.Uniform => A + (share * (B - A)),
            PriorShape.Normal => Normal.InvCDF(A, B, share),
            _ => A + (B * (share < 0.5 ? Math.Log(2 * share) : -Math.Log(2 * (1 - share)))),
        };
        return Math.Clamp(Unscaled(Scale, scaled), Lower, Upper);
    }

    private static double Scaled(Scale scale, double x) =>
        scale switch
        {
            Scale.Linear => x,
            Scale.Log => Math.Log(x),
            _ => Math.Log10(x),
        };

    private static double Unscaled(Scale scale, double x) =>
        scale switch
        {
            Scale.Linear => x,
            Scale.Log => Math.Exp(x),
            _ => Math.Pow(10, x),
        };
}
