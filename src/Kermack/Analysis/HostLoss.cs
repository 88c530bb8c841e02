using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Analysis;

/// <summary>
/// Tells whether a population dies out. That its compartments empty does not prove it, since a model may leave the recovered out, or
/// only count them. The model must also show that those who leave are dead.
/// </summary>
internal static class HostLoss
{
    // Two rates agree if they differ by no more than the rounding of a long formula.
    private const double Rounding = 1e-9;

    // A share of the start that is infected for a trial. It is small, so that a remainder such as N - I - R stays positive.
    private const double Seed = 1e-3;

    private static readonly HashSet<string> Dead = new(["D", "Dead", "Deaths"], StringComparer.OrdinalIgnoreCase);

    public static bool Happens(Model model, Caseload population, LongRun run)
    {
        // A model that has eliminated the susceptible keeps their total in a compartment that no flow need join to the infected.
        int[] members = population.Susceptible.Length > 0 ? population.Members : [.. Enumerable.Range(0, run.State.Length)];
        int[] healthy = [.. members.Where(run.IsRead).Except(model.Infection.Infected.Select(name => model.Layout[name].Index))];
        if (
            run.LimitSet != LimitSet.Equilibrium
            || Array.Exists(members, at => run.IsRead(at) && run.State[at] != 0)
            || !Array.Exists(healthy, at => model.Values.State[at] > 0)
        )
        {
            return false;
        }

        // In a population with births the living die in time, so a compartment that nobody leaves holds the dead.
        int[] left = Array.FindAll(members, at => run.State[at] != 0);
        return HasBirths(model, healthy)
            || (
                left.Length > 0
                    ? Array.TrueForAll(left, at => Dead.Contains(model.Parts.Compartments[at].Stem))
                    : IsAllThatMixes(model, population, healthy)
            );
    }

    private static bool HasBirths(Model model, int[] healthy)
    {
        // Half the start is taken, since a population may start at its capacity, where logistic births vanish.
        HashSet<int> targets = [.. healthy];
        ExprFold<double> rate = At(model, [.. model.Values.State.Select((size, at) => targets.Contains(at) ? size / 2 : 0)]);
        return model.Flows.Any(flow =>
            flow is { From: null, To: { } to } && targets.Contains(model.Layout[to].Index) && rate[flow.Rate] > 0
        );
    }

    // Where incidence doubles with the state, as βSI/(S + I) does, the model takes these compartments to be the whole population.
    private static bool IsAllThatMixes(Model model, Caseload population, int[] healthy)
    {
        double[] state = [.. model.Values.State];
        double seed = Seed * healthy.Sum(at => state[at]);
        foreach (string name in model.Infection.Infected)
        {
            state[model.Layout[name].Index] += seed;
        }

        double once = At(model, state)[population.Incidence],
            twice = At(model, Array.ConvertAll(state, size => 2 * size))[population.Incidence];
        return Math.Abs(twice - (2 * once)) < Rounding * once;
    }

    private static ExprFold<double> At(Model model, double[] state) => Moment.Evaluator(model, model.Start, state, model.Values.Parameters);
}
