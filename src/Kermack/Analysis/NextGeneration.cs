using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Algebra.Solving;
using Kermack.Compilation;

namespace Kermack.Analysis;

/// <summary>The next-generation matrix as formulas, at the disease-free state. Null means that the algebra found none.</summary>
internal sealed class NextGeneration
{
    private static readonly Expr Factor = Expr.Symbol("#susceptible");

    private readonly ReducedSystem _system;
    private readonly Symbolic _algebra;
    private readonly LinearInfection _linear;
    private readonly Expr[] _state;

    public NextGeneration(ReducedSystem system, Expr[] state)
    {
        (_system, _algebra, _state) = (system, system.Algebra, state);
        _linear = new LinearInfection(system.Model, ofState => new ExprFold<Expr>(
            (node, _) => system.Frozen(node).With(leaf => system.Model.Layout.StateOf(leaf) is >= 0 and int at ? ofState(at) : null)
        ));
        F = Matrix(_linear.Births, _linear.Births.Entries);
        V = Exits(_linear.Moves.Entries);
        Number = Radius(F, V);
    }

    public Expr[][] F { get; }

    public Expr[][] V { get; }

    public Expr? Number { get; }

    public Expr[] Assumptions => [.. V.Select((row, at) => row[at]).Where(entry => _algebra.SignOf(entry)?.Kind == SignKind.Depends)];

    /// <summary>Whether cases arise for any positive values even when nobody is infected.</summary>
    public bool HasArrivals => Array.Exists(_linear.Arrivals, rate => _algebra.SignOf(AtState(rate))?.Kind == SignKind.Positive);

    /// <summary>The eigenvalues of F - V that have formulas, the larger of a pair first.</summary>
    public Spectrum? Growth() =>
        _algebra.Eigenvalues([.. F.Zip(V, (gains, losses) => gains.Zip(losses, (gain, loss) => gain - loss).ToArray())]);

    /// <summary>The factor on all the susceptible that makes the number 1.</summary>
    public Expr? CriticalFactor(Immunity immunity) =>
        Number is not null
        && immunity.Scaled(_linear, _ => Factor) is var (moves, births)
        && Radius(Matrix(_linear.Births, births), Exits(moves)) is { } scaled
        && _algebra.SolveEquations([(scaled.Op == Op.Sqrt ? scaled.Args[0] : scaled) - Expr.One], [Factor.Name]).Branches
            is [{ Remaining: [] } only]
            ? only.Values[0]
            : null;

    private Expr? Radius(Expr[][] births, Expr[][] exits) =>
        _algebra.TimesInverse(births, exits) is { } next ? _algebra.SpectralRadius(next) : null;

    private Expr[][] Exits(Expr[] moves) => Matrix(_linear.Moves, Array.ConvertAll(moves, entry => -entry));

    private Expr AtState(Expr expr) => Unguarded(expr.With(leaf => Inputs.Find(leaf) is { } input ? _state[input.A] : null));

    // The slope of I[j]/N[j] is guarded against an empty group. A formula for groups that are not empty needs no guard.
    private Expr Unguarded(Expr expr) =>
        expr.Replace(node =>
            node is { Op: Op.If, Args: [{ Op: Op.Equal, Args: [var size, { IsZero: true }] }, { IsZero: true }, var slope] }
            && _system.ValueOf(size) != 0
                ? Unguarded(slope)
                : null
        );

    private Expr[][] Matrix(Jacobian sparse, Expr[] entries) =>
        Array.ConvertAll(_linear.Infected, row =>
            Array.ConvertAll(_linear.Infected, column =>
                Array.IndexOf(sparse.Columns, column, sparse.RowStarts[row], sparse.RowStarts[row + 1] - sparse.RowStarts[row])
                    is >= 0
                        and int at
                    ? _algebra.Simplify(AtState(entries[at])) ?? AtState(entries[at])
                    : Expr.Zero
            )
        );
}
