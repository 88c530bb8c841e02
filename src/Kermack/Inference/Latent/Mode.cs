using Kermack.Inference.Gradients;

namespace Kermack.Inference.Latent;

/// <summary>A run with some scores for all that is drawn, and the quadratic cost around it. At the end of a search they are the likeliest.</summary>
/// <param name="Axes">The values of what is not drawn.</param>
/// <param name="Run">The run.</param>
/// <param name="Guides">One for each draw, by its <see cref="RecordedDraw.Number"/>.</param>
/// <param name="ByAxes">The run's cost in the axes, where the scores take their best values.</param>
internal sealed record Mode(double[] Axes, DrawnRun Run, Dictionary<int, Guide> Guides, Quadratic ByAxes)
{
    /// <summary>What a whole step of the scores promises to take off the cost.</summary>
    public double Gain { get; } = Guides.Values.Sum(guide => guide.Gain);

    /// <summary>Laplace's correction: half the logarithm of the determinant of the curvature in the scores.</summary>
    public double Correction { get; } = Guides.Values.Sum(guide => guide.LogPrecision) / 2;

    /// <summary>Minus the logarithm of the integral. The factors of 2π in the scores' prior and in Laplace's formula cancel.</summary>
    public double MarginalCost => Run.Cost - Gain + Correction;

    /// <summary>The share of its distance from the mode that one step leaves, as the last steps have shown it.</summary>
    public double Contraction { get; init; }

    /// <summary>The share of a whole step that last did well.</summary>
    public double Share { get; init; } = 1;

    /// <summary>Chooses the scores of another run. A draw that this one did not make takes its noise as its score.</summary>
    /// <param name="share">As for <see cref="Guide.Score"/>.</param>
    /// <param name="noise">A number for each draw; by default 0.</param>
    public ScoreChoice Choice(double share, Func<int, double>? noise = null) =>
        (number, from, slots) =>
            (noise?.Invoke(number) ?? 0) is var own && Guides.TryGetValue(number, out Guide? guide)
                ? guide.Score(from, slots, share, own)
                : own;
}

/// <summary>A run with some scores for all that is drawn.</summary>
/// <param name="Placement">The unknowns.</param>
/// <param name="Values">Those, and then the scores of the events' draws.</param>
/// <param name="DataCost">That of the data and of any priors that count.</param>
/// <param name="Cost">That, and half the sum of all squared scores.</param>
internal sealed record DrawnRun(Placement Placement, double[] Values, double DataCost, double Cost);
