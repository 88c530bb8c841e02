using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis;

/// <summary>
/// Takes the infection out of a start, and keeps its totals: the infected, and those whom infection has moved, return to the
/// susceptible of their own population. Everything else, such as predators and larvae, stays as it is.
/// </summary>
internal sealed class DiseaseFreeStart
{
    public DiseaseFreeStart(Model model)
    {
        var graph = new FlowGraph(model);
        string[] names = model.Layout.Compartments;
        HashSet<int> Positions(IEnumerable<string> some) => [.. some.Select(name => model.Layout[name].Index)];
        HashSet<int> infected = Positions(model.Infection.Infected),
            susceptible = Positions(model.Infection.Susceptible);
        int[] population = Populations.Of(model);
        HashSet<int> away = Away(graph, infected, susceptible);

        // A remainder takes its people back by itself, as they leave what is subtracted from it.
        HashSet<int> implied = [.. Positions(model.Infection.FromRemainders).Select(at => population[at])];
        HashSet<int> homes = [.. susceptible.Except(Reinfected(graph, susceptible, away, population))];
        int[] open = [.. homes.Where(at => !implied.Contains(population[at])).Order()];
        ILookup<(int, string), int> ofGroup = open.ToLookup(at => (population[at], GroupOf(names[at])));
        ILookup<int, int> ofPopulation = open.ToLookup(at => population[at]);

        // With bare numbers, shedding can pass for a part of the deaths that moves on beside recovery. What was shed has no home.
        bool IsGuess(Link link) =>
            infected.Contains(link.From)
            && link.Flow.Rate.Symbols().Count() == 1
            && graph
                .OutOf[link.From]
                .Any(other =>
                    other.To >= 0 && other.To != link.To && (!infected.Contains(other.To) || graph.LossBeside(link, link.From) > 0)
                );
        bool IsShed(int at) =>
            infected.Contains(at) && graph.OutOf[at].All(link => link.To < 0) && graph.Into[at].All(link => link.From < 0 || IsGuess(link));
        IEnumerable<int> HomesOf(int at) =>
            IsShed(at) ? ofPopulation[-1]
            : ofGroup[(population[at], GroupOf(names[at]))] is var own && own.Any() ? own
            : ofPopulation[population[at]];
        Moves = [.. away.Except(homes).Order().GroupBy(HomesOf).Select(move => new Move([.. move], [.. move.Key]))];
    }

    public Move[] Moves { get; }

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

    // The infected, those whom a contact with them has sent elsewhere (as into quarantine), and all that these move on to,
    // short of the susceptible. Being eaten is no move: it needs an eater, or only a part of the meal arrives.
    private static HashSet<int> Away(FlowGraph graph, HashSet<int> infected, HashSet<int> susceptible)
    {
        bool IsMeal(Link link) => link.IsContact && (link.Drivers.Contains(link.To) || graph.LossBeside(link, link.From) > 0);
        IEnumerable<int> traced = susceptible
            .SelectMany(at => graph.OutOf[at])
            .Where(link => link.To >= 0 && !susceptible.Contains(link.To) && Array.Exists(link.Drivers, infected.Contains))
            .Select(link => link.To);
        HashSet<int> away = [];
        for (Stack<int> pending = new(infected.Concat(traced)); pending.TryPop(out int at); )
        {
            foreach (Link link in away.Add(at) && !susceptible.Contains(at) ? graph.OutOf[at] : [])
            {
                if (link.To >= 0 && !IsMeal(link))
                {
                    pending.Push(link.To);
                }
            }
        }

        return away;
    }

    // Those who can be infected again are still the recovered, if their population has people who were never infected and
    // catch it at least as easily. Where those catch it less easily, they are the vaccinated of an SIS model.
    private static IEnumerable<int> Reinfected(FlowGraph graph, HashSet<int> susceptible, HashSet<int> away, int[] population)
    {
        Model model = graph.Model;
        ILookup<int, int> naive = susceptible.Except(away).ToLookup(at => population[at]);
        ILookup<string?, Flow> infections = model.Infection.NewInfections.ToLookup(flow => flow.From);
        ExprFold<double> value = new GenericPoint(model, 1, keepValues: true).Evaluator();
        double Risk(int at) =>
            infections[model.Compartments[at]].Sum(flow => value[flow.Rate]) / value[Expr.Symbol(model.Compartments[at])];
        return susceptible.Where(at =>
            away.Contains(at)
            && graph.Into[at].All(link => link.From >= 0)
            && naive[population[at]].Any(other => Risk(other) >= Risk(at) * (1 - Coefficient.Rounding))
        );
    }

    /// <summary>Positions in the state. Those without a home, such as germs in water, are simply emptied.</summary>
    internal sealed record Move(int[] From, int[] To);
}
