using Kermack.Analysis.Search;
using Kermack.Diagnostics;

namespace Kermack.Analysis.Continuation;

/// <summary>An equilibrium at one value.</summary>
/// <param name="Value">Of what is varied.</param>
/// <param name="State">In the order of <see cref="BifurcationDiagram.Compartments"/>.</param>
/// <param name="Height">What is drawn.</param>
internal sealed record DiagramPoint(double Value, double[] State, double Height);

/// <summary>A piece of a curve of equilibria that has one stability and does not turn back.</summary>
/// <param name="Curve">Pieces of one curve share this number.</param>
/// <param name="Kind">Whether anyone is infected.</param>
/// <param name="Stability">Null where the rates have no derivative.</param>
/// <param name="Points">By rising value.</param>
internal sealed record DiagramBranch(int Curve, EquilibriumKind Kind, Stability? Stability, DiagramPoint[] Points);

/// <summary>A bifurcation, with the period of a Hopf point and the basic reproduction number there; each NaN where there is none.</summary>
internal sealed record DiagramEvent(BifurcationKind Kind, DiagramPoint At, double Period, double Reproduction);

/// <summary>The equilibria of a model as one value varies.</summary>
internal sealed record BifurcationDiagram(VariedValue Varied, double Low, double High, string[] Compartments, string Drawn)
{
    public required IReadOnlyList<DiagramBranch> Branches { get; init; }

    /// <summary>By rising value.</summary>
    public required IReadOnlyList<DiagramEvent> Points { get; init; }

    /// <summary>Whether the disease-free states form a family, of which one is followed.</summary>
    public bool FollowsFamily { get; init; }

    /// <summary>The greatest size of what is drawn, apart from branches on their way to infinity.</summary>
    public double Reach { get; init; }

    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];
}
