using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Analysis;

/// <summary>What the algebra may say of an equilibrium.</summary>
internal enum EquilibriumClaim
{
    Formulas,
    Existence,
    Stability,
}

/// <summary>An equilibrium with whatever formulas the algebra reached.</summary>
internal sealed record WorkedEquilibrium(RestPoint Point)
{
    /// <summary>For each of <see cref="ReducedSystem.Compartments"/>. Some may name the unknown of <see cref="Residual"/>.</summary>
    public Expr[]? Formulas { get; init; }

    /// <summary>A polynomial in one compartment that must be zero, where its roots have no short formula.</summary>
    public Expr? Residual { get; init; }

    /// <summary>Where the residual is quadratic, the formulas with its root written in.</summary>
    public Expr[]? Solved { get; init; }

    public Expr[][]? Jacobian { get; init; }

    /// <summary>Beside the point's eigenvalues where it has numbers; else those that were found.</summary>
    public Expr?[] Eigenvalues { get; init; } = [];

    /// <summary>The real and imaginary parts of each pair of complex eigenvalues that has a formula.</summary>
    public (Expr Real, Expr Imaginary)[] ComplexPairs { get; init; } = [];

    /// <summary>What must hold for no compartment to be negative; null where that was not worked out.</summary>
    public Sign[]? ExistsIf { get; init; }

    /// <summary>What must hold besides for no eigenvalue to have a positive real part; null where that was not worked out.</summary>
    public Sign[]? StableIf { get; init; }

    /// <summary>Tells which of the conditions speak of R0.</summary>
    public ThresholdCondition? Threshold { get; init; }

    /// <summary>What the algebra found, but failed its <see cref="EquilibriumCheck"/>.</summary>
    public EquilibriumClaim[] Withheld { get; init; } = [];
}
