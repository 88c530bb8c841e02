using System.Numerics;
using Kermack.Algebra;

namespace Kermack.Analysis;

/// <summary>A line or surface of equilibria.</summary>
/// <param name="Free">The compartments that may take any value that keeps all of them from being negative.</param>
/// <param name="Values">Each of <see cref="ReducedSystem.Compartments"/> in terms of those.</param>
internal sealed record EquilibriumFamily(string[] Free, Expr[] Values);

/// <summary>A state in which nothing changes.</summary>
/// <param name="Kind">Whether anyone is infected.</param>
/// <param name="State">In the model's order; counters are NaN.</param>
/// <param name="Eigenvalues">Those of the reduced system, rightmost first. Empty where the rates have no derivative there.</param>
internal sealed record RestPoint(EquilibriumKind Kind, double[] State, Complex[] Eigenvalues)
{
    /// <summary>The family of which this is one point.</summary>
    public EquilibriumFamily? Family { get; init; }

    /// <summary>What the eigenvalues say, unless it is known in another way.</summary>
    public Stability? Stability { get; init; } =
        Eigenvalues is not [{ Real: var rightmost }, ..] ? null
        : rightmost > 0 ? Analysis.Stability.Unstable
        : rightmost < 0 ? Analysis.Stability.Stable
        : Analysis.Stability.Neutral;

    public EquilibriumType? Type =>
        Eigenvalues.Length == 0 ? null
        : Eigenvalues.Contains(Complex.Zero) ? EquilibriumType.Degenerate
        : Eigenvalues[0].Real > 0 && Eigenvalues[^1].Real < 0 ? EquilibriumType.Saddle
        : Eigenvalues[0].Real == 0 ? EquilibriumType.Center
        : Array.Exists(Eigenvalues, value => value.Imaginary != 0) ? EquilibriumType.Spiral
        : EquilibriumType.Node;

    /// <summary>The time of one turn of the slowest-fading oscillation about it; NaN where there is none.</summary>
    /// <remarks>None is seen beside a mode that grows without turning, nor among the stages of an infection that is fading away.</remarks>
    public double Period =>
        Array.Find(Eigenvalues, value => value.Imaginary > 0).Imaginary is > 0 and var speed
        && (Eigenvalues[0].Imaginary > 0 || (Eigenvalues[0].Real <= 0 && Kind != EquilibriumKind.DiseaseFree))
            ? 2 * Math.PI / speed
            : double.NaN;
}
