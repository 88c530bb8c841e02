using Kermack.Algebra;
using Kermack.Algebra.Solving;

namespace Kermack.Analysis;

/// <summary>The equilibria with no negative compartment: the disease-free one first, then by rising number infected.</summary>
/// <param name="Points">A family is given by one of its points.</param>
/// <param name="Complete">Whether there is certainly no other.</param>
internal sealed record Equilibria(List<RestPoint> Points, bool Complete)
{
    private const int MostForElimination = 12;

    /// <summary>The model must have all its parameters, and the initial values that its totals need.</summary>
    public static Equilibria Of(Model model) => Of(new ReducedSystem(model));

    /// <param name="system">A system without free parameters.</param>
    /// <param name="hints">States near which to look besides, should the search not be complete.</param>
    public static Equilibria Of(ReducedSystem system, params double[][] hints)
    {
        Model model = system.Model;
        if (system.Compartments.Length == 0)
        {
            return new Equilibria([], true);
        }

        NumericSolution solution =
            system.Unknowns.Length > MostForElimination
                ? new([], [], false)
                : system.Algebra.FindRoots([.. Equations(system).Select(system.Valued)], system.Compartments);
        bool complete = solution.Complete && !solution.Singular;
        var reproduction = new Reproduction(model);
        reproduction.Basic(model, model.Values.Parameters, model.Values.State);
        double[]? free =
            model.Infection.NewInfections.Count > 0 && reproduction.Outcome == FreeState.Settled ? reproduction.DiseaseFree : null;

        double[] Whole(double[] root) =>
            [.. model.Compartments.Select(name => Array.IndexOf(system.Compartments, name) is >= 0 and int at ? root[at] : double.NaN)];
        List<RestPoint> points = [.. solution.Roots.Select(root => At(system, Whole(root)))];
        foreach (Branch family in solution.Families)
        {
            complete &= family.Residuals.Length == 0;
            if (family.Residuals.Length == 0 && PointOn(system, family, free) is { } root)
            {
                points.Add(At(system, Whole(root)) with { Family = new EquilibriumFamily(family.Remaining, family.Values) });
            }
        }

        if (!complete && free is not null && !points.Exists(IsFreeFamily) && WithoutInfection(system) is { } face)
        {
            points.RemoveAll(point => point.Kind == EquilibriumKind.DiseaseFree);
            points.Add(At(system, system.FullState(system.UnknownsOf(free))) with { Family = face });
        }

        IEnumerable<double[]> searched = complete
            ? []
            : new NewtonSearch(system).Roots([.. free is null ? [] : new[] { free }, .. hints], points.Count == 0);
        foreach (double[] state in searched)
        {
            // Points with a zero eigenvalue lie on a family, and one of each kind stands for it.
            if (
                !points.Exists(known => AreSame(known.State, state))
                && At(system, state) is var point
                && !(point is { Kind: EquilibriumKind.DiseaseFree, Type: null } && points.Exists(IsFreeFamily))
                && !(
                    point.Type == EquilibriumType.Degenerate && points.Exists(known => known.Kind == point.Kind && known.Type == point.Type)
                )
            )
            {
                points.Add(point);
            }
        }

        return new Equilibria(
            [
                .. points
                    .OrderBy(point => free is null || !AreSame(point.State, free))
                    .ThenBy(point => NumberInfected(model, point.State))
                    .ThenBy(point => model.Infection.Infected.Count > 0 ? 0 : point.State.Where(double.IsFinite).Sum()),
            ],
            complete
        );
    }

    /// <summary>What is zero at an equilibrium, in all of <see cref="ReducedSystem.Compartments"/>.</summary>
    public static Expr[] Equations(ReducedSystem system)
    {
        // A total that holds only at these values makes its last rate contradict the others, for values in general.
        string[] rated =
            system.Totals.Length == 0 || system.Model.Flows.Any(flow => flow.From is null) ? system.Unknowns : system.Compartments;
        return
        [
            .. rated.Select(name => system.WithTotalsNamed(system.FullRates[system.Model.Layout[name].Index])),
            .. system.Totals.Select(total => total.Sum - total.Name),
        ];
    }

    /// <summary>Describes a state that is an equilibrium.</summary>
    public static RestPoint At(ReducedSystem system, double[] state) =>
        new(KindOf(system.Model, state), state, Eigen.Values(system.JacobianAt(system.UnknownsOf(state))));

    public static EquilibriumKind KindOf(Model model, double[] state) =>
        model.Infection.Infected.Count == 0 ? EquilibriumKind.Other
        : NumberInfected(model, state) > 0 ? EquilibriumKind.Endemic
        : EquilibriumKind.DiseaseFree;

    public static double NumberInfected(Model model, double[] state) =>
        model.Infection.Infected.Sum(name => state[model.Layout[name].Index]);

    /// <summary>Whether two states agree to six figures. Counters are not compared.</summary>
    public static bool AreSame(double[] one, double[] other)
    {
        double floor = 1e-12 * one.Where(double.IsFinite).Sum(Math.Abs);
        return one.Zip(other).All(pair => !(Math.Abs(pair.First - pair.Second) > floor + (1e-6 * Math.Abs(pair.First))));
    }

    private static bool IsFreeFamily(RestPoint point) => point is { Kind: EquilibriumKind.DiseaseFree, Family: not null };

    // All states without infection, if nothing moves in any of them. It needs no solving, so it holds for any kind of rate.
    private static EquilibriumFamily? WithoutInfection(ReducedSystem system)
    {
        IReadOnlyList<string> infected = system.Model.Infection.Infected;
        string[] others = [.. system.Unknowns.Except(infected)];
        Dictionary<string, Expr> emptied = infected.ToDictionary(name => name, _ => Expr.Zero);
        var random = new Random(1);
        double scale = system.Model.Values.State.Where(double.IsFinite).Sum() / system.Compartments.Length;
        bool RestsAtRandom() =>
            system.Evaluator(Array.ConvertAll(system.Unknowns, name => infected.Contains(name) ? 0 : scale * random.NextDouble()))
                is var value
            && Array.TrueForAll(system.Rates, rate => value[rate] == 0);
        Expr Value(string name) =>
            system.Reduce(Expr.Symbol(name)).With(emptied) is var value ? system.Algebra.Simplify(value) ?? value : value;
        return others.Length > 0 && infected.All(system.Unknowns.Contains) && Enumerable.Range(0, 20).All(_ => RestsAtRandom())
            ? new EquilibriumFamily(others, Array.ConvertAll(system.Compartments, Value))
            : null;
    }

    // The disease-free state where it lies on the family, and else any point with no negative compartment.
    private static double[]? PointOn(ReducedSystem system, Branch family, double[]? free)
    {
        Model model = system.Model;
        double scale = model.Values.State.Where(double.IsFinite).Sum() is > 0 and var sum ? sum : 1;
        var random = new Random(1);
        for (int attempt = 0; attempt < 300; attempt++)
        {
            double[] guide =
                attempt == 0 && free is not null ? free
                : attempt <= 1 ? model.Values.State
                : Array.ConvertAll(model.Values.State, _ => attempt == 299 ? 0 : scale * Math.Pow(random.NextDouble(), 1 + (attempt / 20)));
            ExprFold<double> value = Folding.Evaluator(leaf => guide[model.Layout[leaf.Name].Index]);
            if (
                Array.ConvertAll(family.Values, each => value[each]) is var point
                && Array.TrueForAll(point, each => each is >= 0 and < double.PositiveInfinity)
            )
            {
                return point;
            }
        }

        return null;
    }
}
