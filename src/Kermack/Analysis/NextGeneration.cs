using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Algebra.Solving;
using Kermack.Compilation;

namespace Kermack.Analysis;

/// <summary>The next-generation matrix as formulas, at the disease-free state. Null means that the algebra found none.</summary>
internal sealed class NextGeneration
{
    // What a difference of equal sizes leaves, as a share of the largest compartment.
    private const double Rounding = 1e-12;

    private const int DrawsOfSigns = 40;

    private static readonly Expr Factor = Expr.SymbolOf(SymbolKind.Auxiliary, label: "susceptible");

    private readonly ReducedSystem _system;
    private readonly Symbolic _algebra;
    private readonly LinearInfection _linear;
    private readonly Expr[] _state;
    private readonly bool _settles;

    /// <param name="system">The model.</param>
    /// <param name="state">The formulas of the disease-free state.</param>
    /// <param name="settles">False for a population that has no equilibrium.</param>
    public NextGeneration(ReducedSystem system, Expr[] state, bool settles)
    {
        (_system, _algebra, _state, _settles) = (system, system.Algebra, state, settles);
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

    /// <summary>Those of V, whose product is the divisor in R0.</summary>
    public Expr[] Pivots => field ??= FindPivots();

    /// <summary>
    /// What must be positive for the formula to mean anything, where its sign is not evident: the sizes in the disease-free state,
    /// and the pivots of V, which make it a nonsingular M-matrix. Without those the infected multiply by themselves.
    /// </summary>
    public Expr[] Requirements => field ??= FindRequirements();

    /// <summary>What must be positive, beside those, for the model to rest at this disease-free state and not at another.</summary>
    public Expr[] StaysIf => field ??= _settles ? FindStaysIf() : [];

    /// <summary>All that must be positive for the formula to give the model's R0.</summary>
    public Expr[] Assumptions => [.. Requirements, .. StaysIf];

    /// <summary>Whether cases arise for any positive values even when nobody is infected.</summary>
    public bool HasArrivals => Array.Exists(_linear.Arrivals, rate => _algebra.SignOf(AtState(rate))?.Kind == SignKind.Positive);

    private ValueDraw[] Draws => field ??= ValueDraw.Of(_system, DrawsOfSigns);

    /// <summary>The largest eigenvalue of F - V. It is a max where the values decide which that is, as between strains.</summary>
    public Expr? Growth()
    {
        if (
            _algebra.Eigenvalues([.. F.Zip(V, (gains, losses) => gains.Zip(losses, (gain, loss) => gain - loss).ToArray())])
            is not { Unsolved: [], Formulas: var all }
        )
        {
            return null;
        }

        // The roots of a quadratic come in pairs, the larger first.
        Expr[] roots = [.. all.Except(all.Where(root => root.Uses(Op.Sqrt)).Where((_, at) => at % 2 == 1))];
        bool IsBelow(Expr one, Expr other) => one != other && _algebra.SignOf(other - one)?.Kind == SignKind.Positive;
        return roots.Where(root => !Array.Exists(roots, other => IsBelow(root, other))).ToArray() is [_, ..] rivals
            ? rivals.Aggregate((left, right) => Expr.Apply(Op.Max, left, right))
            : null;
    }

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

    private Expr[] FindPivots()
    {
        Expr[][] rows = Array.ConvertAll(V, row => row.ToArray());
        for (int pivot = 0; pivot < rows.Length && !rows[pivot][pivot].IsZero; pivot++)
        {
            foreach (Expr[] row in rows[(pivot + 1)..].Where(row => !row[pivot].IsZero))
            {
                foreach (int column in Enumerable.Range(pivot + 1, rows.Length - pivot - 1).Where(column => !rows[pivot][column].IsZero))
                {
                    Expr entry = row[column] - (row[pivot] * rows[pivot][column] / rows[pivot][pivot]);
                    row[column] = _algebra.Simplify(entry) ?? entry;
                }
            }
        }

        return [.. rows.Select((row, at) => row[at])];
    }

    // What no draw makes negative is positive by what the algebra cannot see, such as that a share is below 1.
    private Expr[] FindRequirements()
    {
        Expr[] open = [.. _state.Concat(Pivots).Distinct().Where(each => _algebra.SignOf(each)?.Kind == SignKind.Depends)];
        ValueDraw[] draws = open.Length == 0 ? [] : Draws;
        bool MayFail(Expr what, ValueDraw[] among) =>
            _system.ValueOf(what) <= 0 || draws.Length == 0 || Array.Exists(among, draw => draw.Formulas(draw.Sizes)[what] <= 0);

        // A compartment that is empty at every draw, as at the model's own values, sets no condition.
        bool StaysEmpty(Expr size) =>
            IsEmpty(size, _system.ValueOf) && Array.TrueForAll(draws, draw => IsEmpty(size, what => draw.Formulas(draw.Sizes)[what]));
        Expr[] sizes = [.. open.Intersect(_state).Where(size => MayFail(size, draws) && !StaysEmpty(size))];
        ValueDraw[] living = Array.FindAll(draws, draw => Array.TrueForAll(sizes, size => draw.Formulas(draw.Sizes)[size] > 0));
        return [.. sizes, .. open.Except(_state).Where(pivot => MayFail(pivot, living))];
    }

    private bool IsEmpty(Expr size, Func<Expr, double> value) =>
        Math.Abs(value(size)) <= Rounding * _state.Max(each => Math.Abs(value(each)));

    // A condition that the model's own values fail has its own warning. One that no draw fails follows from those before it.
    private Expr[] FindStaysIf()
    {
        static bool Holds(ValueDraw draw, Expr what) => draw.Formulas(draw.Sizes)[what] > 0;
        Expr[] sizes = [.. Requirements.Intersect(_state)];
        List<Expr> needed = [];
        foreach (Expr condition in Persistence.Conditions(_system, _state))
        {
            if (
                _algebra.SignOf(condition)?.Kind == SignKind.Depends
                && _system.ValueOf(condition) is > 0 or double.NaN
                && Array.Exists(Draws, draw => sizes.Concat(needed).All(what => Holds(draw, what)) && !Holds(draw, condition))
            )
            {
                needed.Add(condition);
            }
        }

        return [.. needed];
    }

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
