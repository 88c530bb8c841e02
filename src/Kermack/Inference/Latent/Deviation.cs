namespace Kermack.Inference.Latent;

/// <summary>How a value's distance from its place at the mode is measured. All agree for small distances.</summary>
internal enum Deviation
{
    Linear,

    /// <summary>By its logarithm, in which growth and decay are linear.</summary>
    Logarithmic,

    /// <summary>By 2(x - 1)/(x + 1) of its ratio x, which follows the logarithm to second order and stays finite where that runs off.</summary>
    Bounded,
}

internal static class Deviations
{
    /// <summary>The distance, and its derivative by the value.</summary>
    public static (double Distance, double Slope) Of(this Deviation kind, double value, double mode) =>
        kind == Deviation.Linear || !(value > 0 && mode > 0) ? (value - mode, 1)
        : kind == Deviation.Logarithmic ? (mode * Math.Log(value / mode), mode / value)
        : 2 * mode / (value + mode) is var weight ? (weight * (value - mode), weight * weight)
        : default;
}
