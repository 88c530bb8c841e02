using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>
/// Tells the flows of F from those of V. A new infection makes one more infected host, out of a pool or by birth. Any other gain only
/// passes an infection on: a host's next stage, shedding, and the growth of what was shed.
/// </summary>
internal sealed class NewInfections
{
    private readonly FlowGraph _graph;
    private readonly Pools _pools;
    private readonly HashSet<int> _infected;
    private readonly Emptiness _empty;
    private readonly Link[] _gains;

    // The compartments that the pools fill. The infected newborn enter there too.
    private readonly HashSet<int> _entries;

    public NewInfections(FlowGraph graph, Pools pools, HashSet<int> infected)
    {
        (_graph, _pools, _infected, _empty) = (graph, pools, infected, new Emptiness(graph, infected));
        _gains = Array.FindAll(graph.Links, link =>
            infected.Contains(link.To) && !infected.Contains(link.From) && _empty[link.Flow.Rate] != Stops.Not
        );
        _entries = [.. _gains.Where(DrawsOnPool).Select(link => link.To)];
    }

    public Link[] All()
    {
        HashSet<Link> found = [.. _gains.Where(link => DrawsOnPool(link) || IsBirth(link))];

        // Where the model shows no pool, a gain that saturates still shows the limit of one.
        HashSet<int> limited = _entries.Count > 0 ? [] : [.. found.Where(link => IsShed(link) && Saturates(link)).Select(link => link.To)];
        found.RemoveWhere(link => limited.Count > 0 && !limited.Contains(link.To));
        return Array.FindAll(_graph.Links, link => found.Contains(link) || IsPairedBirth(link));
    }

    private bool IsShed(Link link) => link.From < 0 && _pools.Of(link).Cost == Cost.None && !link.Drivers.Contains(link.To);

    private bool DrawsOnPool(Link link)
    {
        bool GrowsWhereShed() =>
            link.Drivers is [int only] && only == link.To && _graph.Into[only].Any(other => other.Drivers.Length > 0 && IsShed(other));
        return link.From >= 0
            || (_pools.Of(link) is { Cost: not Cost.None } pool && !_infected.Overlaps(pool.Holders) && !GrowsWhereShed());
    }

    private bool IsBirth(Link link) =>
        (_entries.Count == 0 || (_entries.Contains(link.To) && _pools.OrderOf(link, _empty) < 2))
        && !IsShareOfExit(link)
        && !Proportions.MakesUp(_graph, link);

    // The qγY of those who become carriers is a share of recovery, even where q changes with the state.
    private bool IsShareOfExit(Link link) =>
        link
            .Drivers.Where(at => at != link.To && _infected.Contains(at))
            .Any(at =>
                _graph
                    .TermsOf(at)
                    .Any(exit =>
                        exit is { IsLoss: true, Above.Length: > 1, Below: [] }
                        && _graph.Splitter.TermsOf(link.Flow.Rate).All(gain => exit.Above.All(gain.Above.Contains))
                        && !IsDeathRate(link.To, _graph.Value[exit.Size] / _graph.Value[Compartment(at)])
                    )
            );

    // A share of the deaths is no move, since the dead go nowhere. It stands for the births that replace them, as qμI does.
    private bool IsPairedBirth(Link link) =>
        link is { IsContact: false, Flow.Rate: { Op: Op.Product, Args: { Length: > 2 } factors } }
        && _infected.Contains(link.From)
        && _entries.Contains(link.To)
        && _graph.Model.Parts.Compartments[link.From].Equation is not null
        && Array.Exists(factors, factor => factor.Op == Op.Symbol && IsDeathRate(link.To, _graph.Value[factor]));

    private bool IsDeathRate(int at, double rate) =>
        _graph.OutOf[at].Any(death => !_infected.Contains(death.To) && FlowGraph.AreSame(rate, _graph.PerHead(death, at)));

    // A rate in proportion to the infected is the sum of each of them times its slope (Euler).
    private bool Saturates(Link link)
    {
        Expr rate = _graph.Model.Layout.Inliner()[link.Flow.Rate];
        IEnumerable<Expr> sources = link.Drivers.Where(_infected.Contains).Select(Compartment);
        return !FlowGraph.AreSame(_graph.Value[rate], sources.Sum(source => _graph.Value[source * rate.Differentiate(source)]));
    }

    private Expr Compartment(int at) => Expr.Symbol(_graph.Model.Layout.Compartments[at]);
}
