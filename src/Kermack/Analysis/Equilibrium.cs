using System.Numerics;
using Kermack.Algebra;

namespace Kermack.Analysis;

/// <summary>Whether anyone is infected at an equilibrium.</summary>
public enum EquilibriumKind
{
    /// <summary>Nobody is.</summary>
    DiseaseFree,

    /// <summary>The infection persists.</summary>
    Endemic,

    /// <summary>The model has no infection.</summary>
    Other,
}

/// <summary>What becomes of a small disturbance.</summary>
public enum Stability
{
    /// <summary>Every one fades.</summary>
    Stable,

    /// <summary>Some grow.</summary>
    Unstable,

    /// <summary>The rightmost eigenvalue has no real part, so the linear terms do not decide.</summary>
    Neutral,
}

/// <summary>The shape of the orbits near an equilibrium.</summary>
public enum EquilibriumType
{
    /// <summary>All eigenvalues are real and of one sign.</summary>
    Node,

    /// <summary>The real parts have one sign, and some eigenvalues are complex.</summary>
    Spiral,

    /// <summary>There are real parts of both signs.</summary>
    Saddle,

    /// <summary>The rightmost eigenvalues are imaginary.</summary>
    Center,

    /// <summary>An eigenvalue is zero.</summary>
    Degenerate,
}

/// <summary>A state in which nothing changes and no compartment is negative.</summary>
public sealed class Equilibrium
{
    private readonly RestPoint _point;

    internal Equilibrium(Model model, ReducedSystem? system, WorkedEquilibrium worked)
    {
        _point = worked.Point;
        string[] names = system?.Compartments ?? model.Layout.Compartments;
        State = names.ToDictionary(name => name, name => _point.State[model.Layout[name].Index]);

        // A formula in terms of an unsolved root says nothing without that root's equation.
        string? Text(Expr? formula) =>
            formula is null || (worked.Residual is not null && formula.Symbols().Any(names.Contains)) ? null : model.Printer.Print(formula);
        Formulas = (system is null ? [] : names)
            .Index()
            .ToDictionary(name => name.Item, name => Text((worked.Solved ?? worked.Formulas)?[name.Index]));
    }

    /// <summary>Whether anyone is infected.</summary>
    public EquilibriumKind Kind => _point.Kind;

    /// <summary>Each compartment's value, NaN where a parameter has none. Compartments that only count are left out.</summary>
    public IReadOnlyDictionary<string, double> State { get; }

    /// <summary>The same in the model language, null where no formula was found. Empty for a large model.</summary>
    public IReadOnlyDictionary<string, string?> Formulas { get; }

    /// <summary>By falling real part, without the zero of each conserved total. Empty where they are not known.</summary>
    public IReadOnlyList<Complex> Eigenvalues => _point.Eigenvalues.AsReadOnly();

    /// <summary>Null where it is not known.</summary>
    public Stability? Stability => _point.Stability;

    /// <summary>Null where the eigenvalues are not known.</summary>
    public EquilibriumType? Type => _point.Type;

    /// <summary>The time of one turn of the slowest-fading oscillation about it; null where there is none.</summary>
    public double? Period => double.IsNaN(_point.Period) ? null : _point.Period;

    /// <summary>Where this is one point of a line or surface of equilibria, the compartments that may take other values.</summary>
    public IReadOnlyList<string> Free => (_point.Family?.Free ?? []).AsReadOnly();
}
