using Kermack.Inference.Latent;

namespace Kermack.Inference.Search;

/// <summary>A place, and what a cost does there.</summary>
/// <param name="At">The place.</param>
/// <param name="Gradient">The cost's slopes.</param>
/// <param name="Curvature">
/// A stand-in for its second derivatives that is never negative, row after row. It is empty where only the gradient was asked for.
/// </param>
internal sealed record Point(double[] At, double[] Gradient, double[] Curvature)
{
    /// <summary>Infinite where there is none.</summary>
    public double Cost { get; set; }

    /// <summary>What the place means: the value of every unknown, and then the scores of any draws.</summary>
    public double[] Values { get; init; } = At;

    /// <summary>The likeliest draws and tied values here, where the cost has them integrated out.</summary>
    public Mode? Mode { get; init; }

    /// <summary>Changes the derivatives to other coordinates, given the derivative of each of the first old ones by its new one.</summary>
    public Point Stretched(double[] at, double[] stretches)
    {
        for (int i = 0; i < Math.Min(stretches.Length, Gradient.Length); i++)
        {
            Gradient[i] *= stretches[i];
            for (int j = 0; j < stretches.Length && Curvature.Length > 0; j++)
            {
                Curvature[(i * stretches.Length) + j] *= stretches[i] * stretches[j];
            }
        }

        return this with
        {
            At = at,
        };
    }
}

/// <summary>The least and the greatest value of each coordinate.</summary>
internal sealed record Box(double[] Lower, double[] Upper)
{
    public static Box Of(IReadOnlyList<Unknown> unknowns) =>
        new([.. unknowns.Select(unknown => unknown.LowestCoordinate)], [.. unknowns.Select(unknown => unknown.HighestCoordinate)]);

    public Box Holding(int coordinate, double value)
    {
        Box held = new([.. Lower], [.. Upper]);
        held.Lower[coordinate] = held.Upper[coordinate] = value;
        return held;
    }

    public double[] Nearest(double[] at)
    {
        double[] inside = new double[at.Length];
        for (int i = 0; i < at.Length; i++)
        {
            inside[i] = Math.Clamp(at[i], Lower[i], Upper[i]);
        }

        return inside;
    }
}
