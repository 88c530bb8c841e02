using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>Returns the infected and the recovered to the compartments that infection draws from, each within their own population.</summary>
internal sealed class Homecoming
{
    public Homecoming(Model model)
    {
        ModelLayout layout = model.Layout;
        string[] names = layout.Compartments;
        HashSet<string> infected = [.. model.Infection.Infected],
            susceptible = [.. model.Infection.Susceptible];
        int[] population = Populations(model);
        HashSet<string?> born = [.. model.Flows.Where(flow => flow.From is null).Select(flow => flow.To)];
        ILookup<string?, string> onward = model.Flows.Where(flow => flow.To is not null).ToLookup(flow => flow.From, flow => flow.To!);

        // The recovered lie downstream of the infected. What lies beyond a susceptible compartment (the vaccinated) does not count.
        // Those whom a contact has sent elsewhere, as into quarantine, return as well.
        var drivers = new Drivers(layout);
        IEnumerable<string> traced = model
            .Flows.Where(flow =>
                flow is { From: not null, To: not null }
                && susceptible.Contains(flow.From)
                && !susceptible.Contains(flow.To)
                && !infected.Contains(flow.To)
                && drivers.Of(flow.Rate).Any(at => infected.Contains(names[at]))
            )
            .Select(flow => flow.To!);
        HashSet<string> after = [];
        for (Stack<string> pending = new(infected.Concat(traced)); pending.TryPop(out string? name);)
        {
            foreach (string next in after.Add(name) && !susceptible.Contains(name) ? onward[name] : [])
            {
                pending.Push(next);
            }
        }

        HashSet<string> homes = [.. susceptible.Except(Reinfected(model, after, born, population))];
        ILookup<(int, string), int> ofGroup = homes.ToLookup(
            name => (population[layout[name].Index], GroupOf(name)),
            name => layout[name].Index
        );
        ILookup<int, int> ofPopulation = homes.ToLookup(name => population[layout[name].Index], name => layout[name].Index);
        Moves =
        [
            .. Enumerable
                .Range(0, names.Length)
                .Where(at => after.Contains(names[at]) && !homes.Contains(names[at]))
                .GroupBy(at => ofGroup[(population[at], GroupOf(names[at]))] is var own && own.Any() ? own : ofPopulation[population[at]])
                .Select(move => new Move([.. move], [.. move.Key.Order()])),
        ];
    }

    public Move[] Moves { get; }

    /// <summary>For each compartment, a number that it shares with all those that flows join it to.</summary>
    public static int[] Populations(Model model)
    {
        var sets = new DisjointSets(model.Layout.Compartments.Length);
        foreach (Flow flow in model.Flows.Where(flow => flow.From is not null && flow.To is not null))
        {
            sets.Join(model.Layout[flow.From!].Index, model.Layout[flow.To!].Index);
        }

        return [.. model.Layout.Compartments.Select((_, at) => sets.Leader(at))];
    }

    public static string GroupOf(string name) => name[Family.StemOf(name).Length..];

    /// <summary>Several homes share the arrivals in proportion to their own sizes.</summary>
    public void Apply(ReadOnlySpan<double> start, Span<double> state)
    {
        start.CopyTo(state);
        foreach ((int[] from, int[] to) in Moves)
        {
            (double away, double home) = (0, 0);
            foreach (int at in from)
            {
                (away, state[at]) = (away + start[at], 0);
            }

            foreach (int at in to)
            {
                home += start[at];
            }

            foreach (int at in to)
            {
                state[at] +=
                    away
                    * (
                        home > 0 ? start[at] / home
                        : at == to[0] ? 1
                        : 0
                    );
            }
        }
    }

    // Those who can be infected again are still the recovered, if their population has people who were never infected. But where
    // only the latter's rate carries an extra factor (σβVI beside βSI), they are the vaccinated of an SIS model.
    private static IEnumerable<string> Reinfected(Model model, HashSet<string> after, HashSet<string?> born, int[] population)
    {
        var splitter = new TermSplitter(model.Layout, opensRemainders: false);
        ILookup<string?, Flow> infections = model.Infection.NewInfections.ToLookup(flow => flow.From);
        ILookup<int, string> naive = model
            .Infection.Susceptible.Where(name => !after.Contains(name))
            .ToLookup(name => population[model.Layout[name].Index]);
        int Factors(string name) =>
            infections[name].SelectMany(flow => splitter.TermsOf(flow.Rate)).Select(term => term.Above.Length).DefaultIfEmpty().Min();
        return model.Infection.Susceptible.Where(name =>
            after.Contains(name)
            && !born.Contains(name)
            && naive[population[model.Layout[name].Index]].Any(other => Factors(other) <= Factors(name))
        );
    }

    /// <summary>Positions in the state. Those without a home, such as germs in water, are simply emptied.</summary>
    internal sealed record Move(int[] From, int[] To);
}
