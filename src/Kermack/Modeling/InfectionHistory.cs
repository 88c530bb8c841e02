using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>Sorts compartments by the way that leads to them: from the susceptible, through infection, and on by progression.</summary>
internal sealed class InfectionHistory
{
    private readonly FlowGraph _graph;
    private readonly HashSet<int> _infected;
    private readonly HashSet<int> _susceptible;

    public InfectionHistory(Model model)
    {
        HashSet<int> Positions(IEnumerable<string> some) => [.. some.Select(name => model.Layout[name].Index)];
        (_graph, _infected, _susceptible) = (
            new FlowGraph(model),
            Positions(model.Infection.Infected),
            Positions(model.Infection.Susceptible)
        );
        HashSet<int> reached = Reached();
        Naive = [.. _susceptible.Except(Reinfected(reached))];
        Affected = [.. reached.Except(Naive).Order()];
    }

    /// <summary>The susceptible among whom people would be, had they never met the infection.</summary>
    public HashSet<int> Naive { get; }

    /// <summary>The infected, those whom a contact with them has sent elsewhere, as into quarantine, and all that these become.</summary>
    public int[] Affected { get; }

    /// <summary>Whether a compartment holds germs: it is infected, and no host is sure to move into it or out of it.</summary>
    public bool HoldsGerms(int at) =>
        _infected.Contains(at)
        && _graph.OutOf[at].All(link => link.To < 0)
        && _graph.Into[at].All(link => link.From < 0 || MayBeShedding(link));

    /// <summary>The moves into germs that the equations allow as well, since a bare number does not tell shedding from a move.</summary>
    public IEnumerable<Link> DoubtfulMoves() =>
        _infected.Order().Where(HoldsGerms).SelectMany(at => _graph.Into[at]).Where(link => link.From >= 0);

    // A move is sure if it is its source's only one, or if the infected share the whole loss. Else deaths could take its place.
    private bool MayBeShedding(Link link) =>
        _infected.Contains(link.From)
        && link.Flow.Rate.Symbols().Count() == 1
        && _graph
            .OutOf[link.From]
            .Any(other =>
                other.To >= 0 && other.To != link.To && (!_infected.Contains(other.To) || _graph.LossBeside(link, link.From) > 0)
            );

    private HashSet<int> Reached()
    {
        var pools = new Pools(_graph);
        IEnumerable<int> traced = _susceptible
            .SelectMany(at => _graph.OutOf[at])
            .Where(link => link.To >= 0 && !_susceptible.Contains(link.To) && Array.Exists(link.Drivers, _infected.Contains))
            .Select(link => link.To);
        HashSet<int> reached = [];
        for (Stack<int> pending = new(_infected.Concat(traced)); pending.TryPop(out int at);)
        {
            foreach (Link link in reached.Add(at) && !_susceptible.Contains(at) ? _graph.OutOf[at].Where(pools.IsProgression) : [])
            {
                pending.Push(link.To);
            }
        }

        return reached;
    }

    // Those who can be infected again are still the recovered, if their population has people who were never infected and
    // catch it at least as easily. Where those catch it less easily, they are the vaccinated of an SIS model.
    private IEnumerable<int> Reinfected(HashSet<int> reached)
    {
        Model model = _graph.Model;
        int[] population = Populations.Of(model);
        ILookup<int, int> unreached = _susceptible.Except(reached).ToLookup(at => population[at]);
        ILookup<string?, Flow> infections = model.Infection.NewInfections.ToLookup(flow => flow.From);
        ExprFold<double> value = new GenericPoint(model, 1, keepValues: true).Evaluator();
        double Risk(int at) =>
            infections[model.Compartments[at]].Sum(flow => value[flow.Rate]) / value[Expr.Symbol(model.Compartments[at])];
        return _susceptible.Where(at =>
            reached.Contains(at)
            && _graph.Into[at].All(link => link.From >= 0)
            && unreached[population[at]].Any(other => Risk(other) >= Risk(at) * (1 - Coefficient.Rounding))
        );
    }
}
