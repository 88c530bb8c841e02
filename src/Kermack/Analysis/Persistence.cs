using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Analysis;

/// <summary>The conditions under which the uninfected stay at a disease-free state, and do not go to another.</summary>
internal static class Persistence
{
    /// <summary>
    /// What is positive where the state is stable among the uninfected that the start has or breeds. So a species that the state lacks
    /// cannot invade it, and two that share it do not drive each other out.
    /// </summary>
    /// <param name="system">The model.</param>
    /// <param name="state">The formulas of the state, in the model's order.</param>
    public static Expr[] Conditions(ReducedSystem system, Expr[] state)
    {
        Model model = system.Model;
        double[] start = new double[state.Length];
        InfectionCode.Of(model).DiseaseFreeStart.Apply(model.Values.State, start);

        // Where a total eliminates an infected compartment, a change of any other member is a change of the infected.
        HashSet<string> infected = [.. model.Infection.Infected];
        infected.UnionWith([.. system.Totals.Where(total => infected.Contains(total.Eliminated)).SelectMany(total => total.Sum.Symbols())]);
        Dictionary<string, Expr> values = model.Compartments.Zip(state).ToDictionary();
        Expr Slope(int row, int column) => system.Jacobian[row][column].With(values);
        bool IsPresent(int unknown) => model.Layout[system.Unknowns[unknown]].Index is var at && (start[at] != 0 || !state[at].IsZero);

        int[] uninfected = [.. Enumerable.Range(0, system.Unknowns.Length).Where(at => !infected.Contains(system.Unknowns[at]))];
        List<int> living = [.. uninfected.Where(IsPresent)];
        for (int next = 0; next < living.Count; next++)
        {
            living.AddRange([.. uninfected.Except(living).Where(row => !Slope(row, living[next]).IsZero)]);
        }

        return living.Count == 0
            ? []
            : system.Algebra.StabilityConditions([.. living.Select(row => living.Select(column => Slope(row, column)).ToArray())]) ?? [];
    }
}
