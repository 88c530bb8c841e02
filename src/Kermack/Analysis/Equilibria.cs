using Kermack.Algebra;
using Kermack.Algebra.Solving;

namespace Kermack.Analysis;

/// <summary>The equilibria with no negative compartment: the disease-free one first, then by rising number infected.</summary>
/// <param name="Points">A family is given by one of its points.</param>
/// <param name="Complete">Whether there is certainly no other.</param>
internal sealed record Equilibria(List<RestPoint> Points, bool Complete)
{
    private const int MostForElimination = 12;

    // The end of a run is compared with exact roots, and is good to about six figures.
    private const double SameFigures = 1e-6;

    // A compartment below this share of the whole state may be the rounding error of a difference from a total.
    private const double Empty = 1e-12;

    /// <summary>The model must have all its parameters, and the initial values that its totals need.</summary>
    public static Equilibria Of(Model model) => Of(new ReducedSystem(model));

    /// <param name="system">A system without free parameters.</param>
    /// <param name="hints">States in which runs end. They stand for an endemic family, and guide a search that is not complete.</param>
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

        var families = new Families(system, free, hints);
        List<Branch> solved = solution.Families.FindAll(family => family.Residuals.Length == 0);
        complete &= solved.Count == solution.Families.Count;
        List<RestPoint> points = [.. solution.Roots.Select(root => At(system, system.WithCounters(root)))];
        foreach (Branch family in solved)
        {
            points.AddRange(families.PointOn(family, points) is { } point ? [point] : []);
        }

        // The disease-free state may be only the edge of an endemic family, which does not stand for it.
        if (
            free is not null
            && !points.Exists(known => AreSame(known.State, free))
            && solved.Exists(family => families.Holds(family, free))
        )
        {
            points.Add(At(system, system.FullState(system.UnknownsOf(free))));
        }

        if (!complete && free is not null && !points.Exists(IsFreeFamily) && families.WithoutInfection() is { } face)
        {
            points.RemoveAll(point => point.Kind == EquilibriumKind.DiseaseFree);
            points.Add(At(system, system.FullState(system.UnknownsOf(free))) with { Family = face });
        }

        var search = new NewtonSearch(system);
        foreach (double[] state in complete ? [] : search.Roots([.. free is null ? [] : new[] { free }, .. hints], points.Count == 0))
        {
            // One point of each kind stands for a family.
            if (
                !points.Exists(known => AreSame(known.State, state))
                && At(system, state) is var point
                && !(
                    MayBeOfFamily(point)
                    && points.Exists(known => known.Kind == point.Kind && MayBeOfFamily(known) && search.AreJoined(known.State, state))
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
            system.Model.Flows.Any(flow => flow.From is null) || !Array.TrueForAll(system.Drifts, drift => drift.IsZero)
                ? system.Unknowns
                : system.Compartments;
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
        double floor = Empty * one.Where(double.IsFinite).Sum(Math.Abs);
        return one.Zip(other).All(pair => !(Math.Abs(pair.First - pair.Second) > floor + (SameFigures * Math.Abs(pair.First))));
    }

    // A point whose Jacobian is regular is isolated.
    private static bool MayBeOfFamily(RestPoint point) => point is { Family: not null } or { Type: null or EquilibriumType.Degenerate };

    private static bool IsFreeFamily(RestPoint point) => point is { Kind: EquilibriumKind.DiseaseFree, Family: not null };
}
