using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Algebra.Solving;

namespace Kermack.Analysis;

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
}

/// <summary>Solves for equilibria with the parameters left as names.</summary>
internal sealed class EquilibriumFormulas
{
    private const int LongestState = 400;
    private const int LongestEntry = 110;
    private const int LongestEigenvalue = 70;
    private const int LargestJacobian = 8;

    private readonly ReducedSystem _system;
    private readonly Symbolic _algebra;
    private readonly Expr[]? _free;
    private readonly Sign? _threshold;
    private readonly List<Branch> _branches;

    /// <param name="system">The model.</param>
    /// <param name="free">The disease-free state, in the model's order.</param>
    /// <param name="number">The formula of R0.</param>
    public EquilibriumFormulas(ReducedSystem system, Expr[]? free, Expr? number)
    {
        (_system, _algebra) = (system, system.Algebra);
        number = number?.Op == Op.Sqrt ? number.Args[0] : number;
        _threshold =
            number is not null
            && !number.Uses(Op.Max)
            && !number.Uses(Op.Sqrt)
            && _algebra.SignOf(number - Expr.One) is { Kind: SignKind.Depends } above
                ? above
                : null;
        _free = free is null ? null : Array.ConvertAll(system.Compartments, name => free[system.Model.Layout[name].Index]);
        (_branches, Complete) =
            system.Compartments.Length == 0
                ? new SymbolicSolution([], true)
                : _algebra.SolveEquations(Equilibria.Equations(system), system.Compartments);
    }

    public bool Complete { get; }

    /// <summary>Whether it prints in so many characters. Its nodes are counted first, since a shared one is printed many times.</summary>
    public static bool IsShort(Expr formula, int most) =>
        formula.Nodes().Take(most + 1).Count() <= most && formula.ToString().Length <= most;

    /// <summary>Finds the formulas that give a point's numbers.</summary>
    public WorkedEquilibrium For(RestPoint point)
    {
        ExprFold<double> value = Folding.Evaluator(leaf =>
            _system.Model.Layout.StateOf(leaf) is >= 0 and int at ? point.State[at] : _system.ValueOf(leaf)
        );
        bool Gives(Expr[] formulas) =>
            Whole([.. formulas.Select(formula => value[formula])]) is var state
            && state.Count(double.IsNaN) == _system.Counters.Length
            && Equilibria.AreSame(point.State, state);

        Branch? family = point.Family is null
            ? null
            : _branches.Find(branch => branch.IsFamily && branch.Residuals.Length == 0 && Gives(branch.Values));
        point = family is null ? point : point with { Family = new EquilibriumFamily(family.Remaining, family.Values) };
        Expr[]? found = _branches
            .SelectMany(branch => branch.Points())
            .Prepend(_free)
            .FirstOrDefault(formulas =>
                formulas is not null && Gives(formulas) && Array.TrueForAll(formulas, formula => IsShort(formula, 4 * LongestState))
            );
        found = found is null ? null : Array.ConvertAll(found, Tidied);
        if (
            found is not null
            && Array.TrueForAll(found, formula => IsShort(formula, formula.Uses(Op.Sqrt) ? LongestEigenvalue : LongestState))
        )
        {
            return Worked(point, found);
        }

        Branch? open = _branches.Find(branch =>
            branch is { Remaining: [_], Residuals: [var residual] }
            && IsShort(residual, LongestState)
            && Gives(branch.Values)
            && IsRoot(residual, value)
        );
        return new WorkedEquilibrium(point)
        {
            Formulas = open?.Values,
            Residual = open?.Residuals[0],
            Solved = found,
        };
    }

    /// <summary>All that can be free of negative compartments, for a model that lacks values.</summary>
    public List<WorkedEquilibrium> All()
    {
        List<WorkedEquilibrium> all = [];
        foreach (Branch branch in _branches)
        {
            bool isFree = KindOf(branch.Values) == EquilibriumKind.DiseaseFree;
            EquilibriumFamily? family = branch.IsFamily && branch.Residuals.Length == 0 ? new(branch.Remaining, branch.Values) : null;
            if (family is not null || branch.Remaining.Length == 0)
            {
                Expr[] formulas = family is not null && isFree && _free is not null && Holds(branch, _free) ? _free : branch.Values;
                all.Add(Worked(Numbers(formulas) with { Family = family }, formulas));
            }
            else
            {
                all.Add(new WorkedEquilibrium(Numbers(branch.Values)) { Formulas = branch.Values, Residual = branch.Residuals[0] });
            }
        }

        // Where the infected cannot be solved for, the disease-free state is still known.
        if (_free is not null && !Complete && !all.Exists(known => known.Point.Kind == EquilibriumKind.DiseaseFree))
        {
            all.Add(Worked(Numbers(_free), _free));
        }

        all.RemoveAll(each =>
            each.Point.State.Any(value => value < 0) || each.ExistsIf?.Any(sign => sign.Kind == SignKind.Negative) == true
        );
        return [.. all.OrderBy(each => each.Point.Kind).ThenBy(each => _free is null || !each.Formulas!.SequenceEqual(_free))];
    }

    private static bool IsRoot(Expr residual, ExprFold<double> value) =>
        Math.Abs(value[residual]) <= 1e-7 * (residual.Op == Op.Sum ? residual.Args : []).Sum(term => Math.Abs(value[term]));

    // A root that was written into another formula may cancel there.
    private Expr Tidied(Expr formula) =>
        formula.Uses(Op.Sqrt) && _algebra.Simplify(formula) is { } tidy && IsShort(tidy, formula.ToString().Length - 1) ? tidy : formula;

    private bool Holds(Branch family, Expr[] point) =>
        family.Values.Zip(point).All(pair => _algebra.IsZero(pair.First.With(Named(point)) - pair.Second));

    private Dictionary<string, Expr> Named(Expr[] formulas) => _system.Compartments.Zip(formulas).ToDictionary();

    private double[] Whole(double[] values) =>
        [
            .. _system.Model.Compartments.Select(name =>
                Array.IndexOf(_system.Compartments, name) is >= 0 and int at ? values[at] : double.NaN
            ),
        ];

    private EquilibriumKind KindOf(Expr[] formulas) =>
        _system.Model.Infection.Infected is not { Count: > 0 } infected ? EquilibriumKind.Other
        : Named(formulas).All(pair => pair.Value.IsZero || !infected.Contains(pair.Key)) ? EquilibriumKind.DiseaseFree
        : EquilibriumKind.Endemic;

    private RestPoint Numbers(Expr[] formulas)
    {
        ExprFold<double> value = Folding.Evaluator(leaf => _system.Model.Layout.StateOf(leaf) >= 0 ? double.NaN : _system.ValueOf(leaf));
        return Equilibria.At(_system, Whole(Array.ConvertAll(formulas, formula => value[formula]))) with { Kind = KindOf(formulas) };
    }

    private WorkedEquilibrium Worked(RestPoint point, Expr[] formulas)
    {
        var worked = new WorkedEquilibrium(point) { Formulas = formulas };
        if (Array.Exists(formulas, formula => formula.Uses(Op.Sqrt)))
        {
            return worked;
        }

        worked = worked with { ExistsIf = Conditions(formulas.Where(formula => !formula.IsZero), []) };
        Dictionary<string, Expr> named = Named(formulas);

        // Where a rate has no derivative, as I^0.8 has none at 0, simplifying would lose a product of zero and infinity.
        bool isRough = point.Eigenvalues.Length == 0 && _system.Model.Values.AreComplete;
        Expr?[][] simplified =
            _system.Unknowns.Length > LargestJacobian || isRough
                ? []
                : Array.ConvertAll(_system.Jacobian, row => Array.ConvertAll(row, entry => _algebra.Simplify(entry.With(named))));
        if (simplified.Length == 0 || simplified.Any(row => row.Any(entry => entry is null || !IsShort(entry, LongestEntry))))
        {
            return worked;
        }

        // Past three coupled unknowns an endemic state's polynomial seldom factors, and its conditions fill pages.
        Expr[][] jacobian = simplified!;
        bool isTractable = Matrices
            .Blocks(jacobian.Length, (row, column) => !jacobian[row][column].IsZero)
            .TrueForAll(block => block.Length <= (point.Kind == EquilibriumKind.DiseaseFree ? 4 : 3));
        List<Expr> roots = (isTractable ? _algebra.Eigenvalues(jacobian)?.Formulas : null) ?? [];
        roots.RemoveAll(root => !IsShort(root, LongestEigenvalue));
        Expr[]? positive = ByThreshold(formulas, jacobian) ?? (isTractable ? _algebra.StabilityConditions(jacobian) : null);
        Sign[]? stableIf = positive is null ? null : Conditions(positive, worked.ExistsIf ?? []);
        Expr?[] eigenvalues =
            point.Eigenvalues.Length == 0 ? [.. roots] : Array.ConvertAll(point.Eigenvalues, eigenvalue => Take(roots, eigenvalue));
        Stability? certain =
            stableIf is null ? null
            : stableIf.Any(sign => sign.Kind == SignKind.Negative) ? Stability.Unstable
            : stableIf.Length == 0 ? Stability.Stable
            : null;
        return worked with
        {
            Point = point.Stability is null ? point with { Stability = certain } : point,
            Jacobian = jacobian,
            Eigenvalues = eigenvalues,
            ComplexPairs =
            [
                .. point
                    .Eigenvalues.Zip(eigenvalues)
                    .Where(pair => pair is { First.Imaginary: > 0, Second: not null })
                    .Select(pair => PartsOf(pair.Second!)!.Value),
            ],
            StableIf = stableIf,
        };
    }

    // Where the infected feel only each other, they are stable just where R0 < 1 (van den Driessche and Watmough 2002, theorem 2).
    private Expr[]? ByThreshold(Expr[] formulas, Expr[][] jacobian)
    {
        IReadOnlyList<string> infected = _system.Model.Infection.Infected;
        int[] rows = [.. infected.Select(name => Array.IndexOf(_system.Unknowns, name))];
        int[] rest = [.. Enumerable.Range(0, jacobian.Length).Except(rows)];
        if (
            _threshold is null
            || _free is null
            || !formulas.SequenceEqual(_free)
            || rows.Contains(-1)
            || rows.Any(row => rest.Any(column => !jacobian[row][column].IsZero))
        )
        {
            return null;
        }

        Expr[]? others =
            rest.Length == 0
                ? []
                : _algebra.StabilityConditions(Array.ConvertAll(rest, row => Array.ConvertAll(rest, column => jacobian[row][column])));
        return others is null ? null : [_threshold.Lesser! - _threshold.Greater!, .. others];
    }

    // Two formulas may have one value, so each is used once.
    private Expr? Take(List<Expr> roots, System.Numerics.Complex eigenvalue)
    {
        bool Gives(Expr root) =>
            eigenvalue.Imaginary == 0
                ? Quantity.Agree(eigenvalue.Real, _system.ValueOf(root))
                : PartsOf(root) is var (real, imaginary)
                    && (eigenvalue - new System.Numerics.Complex(_system.ValueOf(real), _system.ValueOf(imaginary))).Magnitude
                        <= 1e-7 * eigenvalue.Magnitude;
        return roots.Find(Gives) is { } found && roots.Remove(found) ? found : null;
    }

    // Of a + b*sqrt(c) where c is negative.
    private (Expr Real, Expr Imaginary)? PartsOf(Expr root)
    {
        if (root.Nodes().Where(node => node.Op == Op.Sqrt && _system.ValueOf(node.Args[0]) < 0).ToArray() is not [var radical])
        {
            return null;
        }

        Expr With(Expr value) => root.Replace(node => node == radical ? value : null);
        Expr square = radical.Args[0];
        Expr Negated(Expr term) => term.Op == Op.Product && _algebra.Simplify(-term) is { } plain ? plain : -term;
        Expr turned = square.Op == Op.Sum ? FormulaWriter.Sum(square.Args.Select(Negated)) : _algebra.Simplify(-square) ?? -square;
        return
            (_algebra.Simplify(With(Expr.Zero)), _algebra.Simplify(Expr.One / (With(Expr.One) - With(Expr.Zero)))) is ({ } real, { } below)
            ? (real, Expr.Apply(Op.Sqrt, turned) / below)
            : null;
    }

    // The algebra takes every name to be positive, so it has nothing to say where one is not.
    private Sign[]? Conditions(IEnumerable<Expr> positive, Sign[] given) =>
        !_system.Model.Values.Parameters.Any(value => value < 0)
        && positive.Select(_algebra.SignOf).ToArray() is var signs
        && !signs.Contains(null)
            ? _algebra.Shorten(signs.OfType<Sign>().Where(sign => sign.Kind != SignKind.Positive).Distinct(), given, _threshold)
            : null;
}
