using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Algebra.Solving;

namespace Kermack.Analysis;

/// <summary>Solves for equilibria with the parameters left as names.</summary>
internal sealed class EquilibriumFormulas
{
    private const int LongestState = 400;
    private const int LongestEntry = 110;
    private const int LongestEigenvalue = 70;
    private const int LargestJacobian = 8;

    // Roots and eigenvalues are found in floating point, and a nearly double one keeps only half its digits.
    private const double SameRoot = 1e-7;

    private readonly ReducedSystem _system;
    private readonly Symbolic _algebra;
    private readonly Expr[]? _free;
    private readonly ThresholdCondition? _threshold;
    private readonly List<Branch> _branches;

    /// <param name="system">The model.</param>
    /// <param name="free">The disease-free state, in the model's order.</param>
    /// <param name="threshold">R0 > 1, where R0 has a formula.</param>
    public EquilibriumFormulas(ReducedSystem system, Expr[]? free, ThresholdCondition? threshold)
    {
        (_system, _algebra, _threshold) = (system, system.Algebra, threshold);
        _free = free is null ? null : Array.ConvertAll(system.Compartments, name => free[system.Model.Layout[name].Index]);
        (_branches, Complete) =
            system.Compartments.Length == 0
                ? new SymbolicSolution([], true)
                : _algebra.SolveEquations(Equilibria.Equations(system), system.Compartments);
    }

    public bool Complete { get; }

    private EquilibriumCheck Check => field ??= new EquilibriumCheck(_system);

    /// <summary>Whether it prints in so many characters. Its nodes are counted first, since a shared one is printed many times.</summary>
    public static bool IsShort(Expr formula, int most) =>
        formula.Nodes().Take(most + 1).Count() <= most && formula.ToString().Length <= most;

    /// <summary>Finds the formulas that give a point's numbers.</summary>
    public WorkedEquilibrium For(RestPoint point)
    {
        point = point.Family is { } family ? point with { Family = InNames(family) ?? family } : point;
        Expr[][] fitting =
        [
            .. _branches
                .SelectMany(branch => branch.Points())
                .Prepend(_free)
                .OfType<Expr[]>()
                .Where(formulas =>
                    Gives(formulas, point.State) && Array.TrueForAll(formulas, formula => IsShort(formula, 4 * LongestState))
                ),
        ];
        Expr[]? found = fitting.Select(formulas => Array.ConvertAll(formulas, Tidied)).FirstOrDefault(formulas => Check.Rests(formulas));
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
            && Gives(branch.Values, point.State)
            && IsRoot(residual, EvaluatorAt(point.State))
        );
        return open is not null ? Unsolved(point, open) with { Solved = found }
            : found is null && fitting.Length > 0 ? WithoutFormulas(point)
            : new WorkedEquilibrium(point) { Solved = found };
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
                // Several families may meet in the disease-free state, which stands for only the first.
                bool showsFree = family is not null && isFree && _free is not null && !all.Exists(IsFreeState) && Holds(branch, _free);
                Expr[] formulas = showsFree ? _free! : branch.Values;
                all.Add(Worked(Numbers(formulas) with { Family = family }, formulas));
            }
            else
            {
                all.Add(Unsolved(Numbers(branch.Values), branch));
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
        return [.. all.OrderBy(each => each.Point.Kind).ThenBy(each => !IsFreeState(each))];
    }

    private static bool IsRoot(Expr residual, ExprFold<double> value) =>
        Math.Abs(value[residual]) <= SameRoot * (residual.Op == Op.Sum ? residual.Args : []).Sum(term => Math.Abs(value[term]));

    private static WorkedEquilibrium WithoutFormulas(RestPoint point) => new(point) { Withheld = [EquilibriumClaim.Formulas] };

    private bool IsFreeState(WorkedEquilibrium worked) => _free is not null && worked.Formulas?.SequenceEqual(_free) == true;

    private ExprFold<double> EvaluatorAt(double[] state) =>
        Folding.Evaluator(leaf => _system.Model.Layout.StateOf(leaf) is >= 0 and int at ? state[at] : _system.ValueOf(leaf));

    private double[] StateOf(Expr[] formulas, double[] free)
    {
        ExprFold<double> value = EvaluatorAt(free);
        return _system.WithCounters(Array.ConvertAll(formulas, formula => value[formula]));
    }

    private bool Gives(Expr[] formulas, double[] state) =>
        StateOf(formulas, state) is var given && given.Count(double.IsNaN) == _system.Counters.Length && Equilibria.AreSame(state, given);

    // The same family with parameters for its numbers. Families meet, so they are compared at a point in no special position.
    private EquilibriumFamily? InNames(EquilibriumFamily family)
    {
        var random = new Random(1);
        double scale = _system.Model.Values.State.Where(double.IsFinite).Sum(Math.Abs) is > 0 and var sum ? sum : 1;
        double[] state = StateOf(family.Values, Array.ConvertAll(_system.Model.Values.State, _ => scale * random.NextDouble()));
        return
            _branches.Find(branch =>
                branch.Residuals.Length == 0
                && branch.Remaining.Length == family.Free.Length
                && Gives(branch.Values, state)
                && Check.Rests(branch.Values)
            )
                is { } same
            ? new EquilibriumFamily(same.Remaining, same.Values)
            : null;
    }

    private WorkedEquilibrium Unsolved(RestPoint point, Branch branch) =>
        Check.Rests(branch.Values, branch.Residuals[0])
            ? new WorkedEquilibrium(point) { Formulas = branch.Values, Residual = branch.Residuals[0] }
            : WithoutFormulas(point);

    // A root that was written into another formula may cancel there.
    private Expr Tidied(Expr formula) =>
        formula.Uses(Op.Sqrt) && _algebra.Simplify(formula) is { } tidy && IsShort(tidy, formula.ToString().Length - 1) ? tidy : formula;

    private bool Holds(Branch family, Expr[] point) =>
        family.Values.Zip(point).All(pair => _algebra.IsZero(pair.First.With(Named(point)) - pair.Second));

    private Dictionary<string, Expr> Named(Expr[] formulas) => _system.Compartments.Zip(formulas).ToDictionary();

    private EquilibriumKind KindOf(Expr[] formulas) =>
        _system.Model.Infection.Infected is not { Count: > 0 } infected ? EquilibriumKind.Other
        : Named(formulas).All(pair => pair.Value.IsZero || !infected.Contains(pair.Key)) ? EquilibriumKind.DiseaseFree
        : EquilibriumKind.Endemic;

    private RestPoint Numbers(Expr[] formulas) =>
        Equilibria.At(_system, StateOf(formulas, Array.ConvertAll(_system.Model.Values.State, _ => double.NaN))) with
        {
            Kind = KindOf(formulas),
        };

    private WorkedEquilibrium Worked(RestPoint point, Expr[] formulas)
    {
        if (!Check.Rests(formulas))
        {
            return WithoutFormulas(point);
        }

        var worked = new WorkedEquilibrium(point) { Formulas = formulas, Threshold = _threshold };
        if (Array.Exists(formulas, formula => formula.Uses(Op.Sqrt)))
        {
            return worked;
        }

        Sign[]? existsIf = Conditions(formulas.Where(formula => !formula.IsZero), []);
        worked =
            existsIf is null || Check.ExistsJustIf(formulas, existsIf)
                ? worked with
                {
                    ExistsIf = existsIf,
                }
                : worked with
                {
                    Withheld = [EquilibriumClaim.Existence],
                };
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
        if (stableIf is not null && !Check.IsStableJustIf(formulas, stableIf))
        {
            (stableIf, worked) = (null, worked with { Withheld = [.. worked.Withheld, EquilibriumClaim.Stability] });
        }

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

    // Where the infected feel only each other, they are stable just where V is a nonsingular M-matrix and R0 < 1
    // (van den Driessche and Watmough 2002, theorem 2).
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
        return others is null ? null : [.. _threshold.Below, .. others];
    }

    // Two formulas may have one value, so each is used once.
    private Expr? Take(List<Expr> roots, System.Numerics.Complex eigenvalue)
    {
        bool Gives(Expr root) =>
            eigenvalue.Imaginary == 0
                ? Quantity.Agree(eigenvalue.Real, _system.ValueOf(root))
                : PartsOf(root) is var (real, imaginary)
                    && (eigenvalue - new System.Numerics.Complex(_system.ValueOf(real), _system.ValueOf(imaginary))).Magnitude
                        <= SameRoot * eigenvalue.Magnitude;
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
            ? _algebra.Shorten(signs.OfType<Sign>().Where(sign => sign.Kind != SignKind.Positive).Distinct(), given, _threshold?.Above)
            : null;
}
