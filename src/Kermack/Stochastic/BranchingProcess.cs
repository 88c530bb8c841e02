using System.Diagnostics;
using Kermack.Compilation;
using Kermack.Simulation;

namespace Kermack.Stochastic;

/// <summary>
/// The start of an outbreak as a multitype branching process, in which the infected act independently and everybody else stays
/// as they are (Whittle 1955; Allen and van den Driessche 2013, Math. Biosci. 243:99). For SIR it gives (1/R0)^I(0).
/// </summary>
internal static class BranchingProcess
{
    private const double Trace = 1e-9;
    private const double MostWork = 3e8;
    private const int MostRounds = 2_000_000;

    /// <summary>
    /// The chance that the lines of all who are infected at the start die out, at the rates of the start. Null where that means
    /// nothing: nobody is infected, infection is imported, or the rates are not in proportion to the infected.
    /// </summary>
    public static double? ChanceOfExtinction(Model model, SimulationOptions options)
    {
        var process = new JumpProcess(new ProcessBuilder(model));
        var run = new Realisation(process, options);
        run.Reset(model, new RandomStream(0, 0));
        run.Settle();
        int[] types = [.. model.Infection.Infected.Select(name => model.Layout[name].Index)];
        double[] seeds = Array.ConvertAll(types, type => run.State[type]);
        if (seeds.Sum() == 0 || FatesOf(run, types) is not { } fates || SmallestFixedPoint(fates, process.Size, run) is not { } dies)
        {
            return null;
        }

        return types.Select((type, at) => Math.Pow(dies[type], seeds[at])).Aggregate((all, one) => all * one);
    }

    // What can befall one individual of each type, from the rates with a trace of that type and of no other.
    private static Dictionary<int, Fate[]>? FatesOf(Realisation run, int[] types)
    {
        (JumpProcess process, double[] state, HashSet<int> isType) = (run.Process, run.State, [.. types]);

        // As in the textbooks, whose R0 is that of the whole population, the first cases are counted among the susceptible.
        foreach ((string infected, string home) in Homes(run.Model))
        {
            state[run.Model.Layout[home].Index] += state[run.Model.Layout[infected].Index];
        }

        Array.ForEach(types, type => state[type] = 0);
        Change[][] changes = Array.ConvertAll(process.Reactions, reaction =>
            Array.FindAll(reaction.Changes, change => isType.Contains(change.Slot))
        );
        int[] relevant = [.. Enumerable.Range(0, changes.Length).Where(reaction => changes[reaction].Length > 0)];
        Kernel<double> kernel = process.Rates.CreateKernel();
        double[] RatesWith(int type, double amount)
        {
            double[] rates = new double[changes.Length + 1];
            state[type] = amount;
            run.AddUpTotals();
            Debug.Assert(process.Rates.Fits(state.Length, run.Parameters.Length, rates.Length));
            kernel(run.Time, ref state[0], ref run.Parameters[0], ref rates[0]);
            state[type] = 0;
            return rates;
        }

        if (RatesWith(types[0], 0) is var imported && Array.Exists(relevant, reaction => imported[reaction] != 0))
        {
            return null;
        }

        Dictionary<int, Fate[]> fates = [];
        foreach (int type in types)
        {
            run.ThrowIfCancelled();
            (double[] once, double[] twice) = (RatesWith(type, Trace), RatesWith(type, 2 * Trace));
            int[] possible = Array.FindAll(relevant, reaction => !(Math.Abs(once[reaction]) < 1e-12 * Trace));
            if (Array.Exists(possible, reaction => !(Math.Abs(twice[reaction] - (2 * once[reaction])) <= 1e-4 * once[reaction])))
            {
                return null;
            }

            fates[type] = Array.ConvertAll(possible, reaction => new Fate(
                once[reaction] / Trace,
                Array.Exists(changes[reaction], change => change.Slot == type && change.Amount < 0),
                Array.FindAll(changes[reaction], change => change.Amount > 0)
            ));
        }

        return fates;
    }

    // The susceptible compartment from which each infected one is filled. Germs have none, nor do cases who may have come from several.
    private static IEnumerable<(string Infected, string Home)> Homes(Model model)
    {
        HashSet<string> infected = [.. model.Infection.Infected];
        Dictionary<string, string?> homes = model
            .Infection.NewInfections.Where(flow => flow is { From: not null, To: not null } && infected.Contains(flow.To))
            .GroupBy(flow => flow.To!, flow => flow.From)
            .ToDictionary(entry => entry.Key, entry => entry.Distinct().ToArray() is [var only] ? only : null);
        ILookup<string?, string?> onward = model.Flows.ToLookup(flow => flow.From, flow => flow.To);
        for (Queue<string> pending = new(homes.Keys); pending.TryDequeue(out string? stage);)
        {
            foreach (string next in onward[stage].OfType<string>().Where(next => infected.Contains(next) && !homes.ContainsKey(next)))
            {
                homes[next] = homes[stage];
                pending.Enqueue(next);
            }
        }

        return homes.Where(pair => pair.Value is not null && !infected.Contains(pair.Value)).Select(pair => (pair.Key, pair.Value!));
    }

    // An individual's line dies out if, at its first event, the lines of all that it leaves do:
    // q = (Σ leaving a·Π + q Σ staying a·Π)/Σ a, with Π the product of the newcomers' q. From zero this rises to the smallest solution.
    private static double[]? SmallestFixedPoint(Dictionary<int, Fate[]> fates, int size, Realisation run)
    {
        double[] dies = new double[size];
        double rounds = Math.Min(MostRounds, MostWork / (1 + fates.Values.Sum(each => 4.0 * each.Length))),
            rise = 1;
        for (int round = 0; round < rounds && rise > 1e-14; round++)
        {
            run.ThrowIfCancelled();
            rise = 0;
            foreach ((int type, Fate[] own) in fates)
            {
                (double ending, double all) = (0, 0);
                foreach (Fate fate in own)
                {
                    double offspring = 1;
                    foreach (Change change in fate.Newcomers)
                    {
                        offspring *= change.Amount == 1 ? dies[change.Slot] : Math.Pow(dies[change.Slot], change.Amount);
                    }

                    (ending, all) = fate.Leaves
                        ? (ending + (fate.Rate * offspring), all + fate.Rate)
                        : (ending, all + (fate.Rate * (1 - offspring)));
                }

                double chance = all > 0 ? Math.Min(1, ending / all) : 0;
                (rise, dies[type]) = (Math.Max(rise, chance - dies[type]), chance);
            }
        }

        // The slowest case is R0 = 1, where what is left shrinks as 1/rounds and each rise as its square.
        return rise * rounds < 1e-5 ? dies : null;
    }

    private sealed record Fate(double Rate, bool Leaves, Change[] Newcomers);
}
