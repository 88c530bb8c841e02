using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>How a gain is paid for, from the surest mark of an infection to the weakest.</summary>
internal enum Cost
{
    /// <summary>A compartment loses one for each one gained.</summary>
    Transfer,

    /// <summary>A remainder, such as N - I - R, does.</summary>
    Remainder,

    /// <summary>A compartment loses in proportion, as prey do, or hosts that are counted in other units.</summary>
    Yield,

    /// <summary>A share of the young is born into it, and the rest into a compartment that also breeds by itself.</summary>
    Inherited,
    None,
}

/// <summary>What a gain draws on.</summary>
/// <param name="Cost">How it does.</param>
/// <param name="Holders">The compartment that loses, or those that make the whole of a remainder.</param>
internal sealed record Pool(Cost Cost, int[] Holders)
{
    public static readonly Pool None = new(Cost.None, []);

    /// <summary>The compartments that are taken from the whole of a remainder, as I and R are in N - I - R.</summary>
    public int[] Occupants { get; init; } = [];
}

/// <summary>
/// Finds the pool at whose cost each flow fills its target. One question tells infection from feeding: does the individual live on in
/// the target? It does if each one lost is one gained, or if it still takes up its old room.
/// </summary>
internal sealed class Pools(FlowGraph graph)
{
    // Each driver's losses are searched, which a force of infection from many groups would make slow.
    private const int MostDrivers = 64;

    private readonly TermSplitter _splitter = graph.Splitter;
    private readonly Proportions _proportions = new(graph.Model);
    private readonly ExprFold<Expr> _inline = graph.Model.Layout.Inliner();
    private readonly Dictionary<Link, Pool> _known = [];

    public Pool Of(Link link) => _known.TryGetValue(link, out Pool? pool) ? pool : _known[link] = Find(link);

    /// <summary>Whether a flow takes its members to a new state of their own, and not to others who consume or recruit them.</summary>
    public bool IsProgression(Link link) =>
        link.To >= 0 && (!link.IsContact || (Of(link).Cost == Cost.Transfer && !link.Drivers.Contains(link.To)));

    /// <summary>The compartments whose members some flows infect. What the hosts themselves consume, such as their prey, is food.</summary>
    public IEnumerable<int> Susceptible(Link[] infections)
    {
        HashSet<int> hosts = [.. infections.Where(link => Of(link).Cost == Cost.Transfer).Select(link => link.From)];
        bool IsFood(int at) => !hosts.Contains(at) && graph.OutOf[at].Any(eaten => eaten.Drivers.Any(hosts.Contains));
        return infections.SelectMany(link =>
            Of(link).Cost == Cost.Yield ? Of(link).Holders.Where(at => !IsFood(at))
            : link.From >= 0 ? [link.From]
            : []
        );
    }

    /// <summary>The least number of factors in a term of a rate that stop with some compartments: 2 for βSI².</summary>
    public int OrderOf(Link link, Emptiness empty) =>
        _splitter.TermsOf(link.Flow.Rate).Select(term => term.Above.Count(factor => empty[factor] == Stops.Wholly)).DefaultIfEmpty().Min();

    /// <summary>Whether a compartment loses at a rate for each member that does not need others of its kind.</summary>
    public bool HasWayOut(int at) =>
        graph.OutOf[at].Any(loss => loss.Drivers is [int only] && only == at && OrderOf(loss, new Emptiness(graph, [at])) < 2);

    /// <summary>Whether a flow's pool has no steady supply, as prey have none, or its rate saturates, as an appetite does.</summary>
    public bool LooksLikeFeeding(Link link) =>
        !Of(link).Holders.SelectMany(at => graph.Into[at]).Any(supply => supply.Drivers is [])
        || _splitter
            .TermsOf(link.Flow.Rate)
            .Any(term => term.Below.Any(divisor => graph.Drivers.Of(divisor).SequenceEqual(Of(link).Holders)));

    /// <summary>The remainder that a flow's target is taken from, if any. Room that the uninfected are born into as well is crowding.</summary>
    public Pool? Remainder(Link link)
    {
        int[] States(Expr room) => [.. _inline[room].Nodes().Select(graph.Model.Layout.StateOf).Where(at => at >= 0)];
        bool IsCrowding(Expr room) =>
            graph.Into[link.To].Any(contact => contact.IsContact && contact.From != link.To && SharedRooms(contact).Contains(room));
        IEnumerable<Expr> Rooms(Expr factor) =>
            _splitter.IsRemainder(factor) ? [factor]
            : factor.Op is Op.Power or Op.Max ? factor.Args.SelectMany(Rooms)
            : [];

        Expr? found = Factors(link)
            .SelectMany(Rooms)
            .FirstOrDefault(room => States(room).Contains(link.To) && !graph.Drivers.Of(room).Contains(link.To) && !IsCrowding(room));
        if (found is null)
        {
            return null;
        }

        // The whole may also stand in a divisor, as in 1 - I/N.
        ILookup<int, int> bySlope = States(found).ToLookup(at => SlopeOf(found, at).CompareTo(0));
        return new Pool(Cost.Remainder, [.. bySlope[1].Where(at => !graph.OutOf[at].Any(loss => loss.IsContact))])
        {
            Occupants = [.. bySlope[-1]],
        };
    }

    private Pool Find(Link link)
    {
        if (link.To < 0 || link.Drivers is [] || (link.Drivers is [int only] && only == link.From))
        {
            return Pool.None;
        }

        if (link.IsContact)
        {
            return new Pool(graph.LossBeside(link, link.From) > 0 && !SharedRooms(link).Any() ? Cost.Yield : Cost.Transfer, [link.From]);
        }

        int[] drained = link.Drivers.Length is < 2 or > MostDrivers
            ? []
            :
            [
                .. link
                    .Drivers.Where(at =>
                        at != link.To && graph.OutOf[at].Any(loss => graph.AreAlike(link, loss) && !_proportions.CountsDeaths(loss))
                    )
                    .Take(1),
            ];
        return Remainder(link) ?? (drained.Length > 0 ? new Pool(Cost.Yield, drained) : Inherited(link)) ?? Pool.None;
    }

    // Those who take up the room of their source are of its kind, as infected cells are, even if some die in the change. Predators do not.
    private IEnumerable<Expr> SharedRooms(Link contact) =>
        graph
            .Into[contact.From]
            .Where(birth => birth is { From: < 0, Drivers: not [] })
            .SelectMany(Factors)
            .Where(factor => _splitter.IsRemainder(factor) && _inline[factor].Symbols().Contains(contact.Flow.To));

    private IEnumerable<Expr> Factors(Link link) => _splitter.TermsOf(link.Flow.Rate).SelectMany(term => term.Above);

    private double SlopeOf(Expr room, int at) => graph.Value[_inline[room].Differentiate(Expr.Symbol(graph.Model.Layout.Compartments[at]))];

    // Some parameter only shifts the young between the two, as the v of vbW and (1 - v)bW does.
    private Pool? Inherited(Link link)
    {
        bool Shifts(Link other, string name)
        {
            double slope = graph.Value[link.Flow.Rate.Differentiate(Expr.Symbol(name))];
            return slope != 0 && FlowGraph.AreSame(slope, -graph.Value[other.Flow.Rate.Differentiate(Expr.Symbol(name))]);
        }

        bool Breeds(int at) => graph.Into[at].Any(birth => birth.From < 0 && birth.Drivers.Contains(at));
        Link? sibling =
            graph.Model.Compartments.Count > MostDrivers || !link.Drivers.Contains(link.To)
                ? null
                : graph
                    .OutOf[-1]
                    .FirstOrDefault(other =>
                        !link.Drivers.Contains(other.To)
                        && Breeds(other.To)
                        && graph.AreAlike(link, other)
                        && link.Flow.Rate.Symbols().Any(name => Shifts(other, name))
                    );
        return sibling is null ? null : new Pool(Cost.Inherited, [sibling.To]);
    }
}
