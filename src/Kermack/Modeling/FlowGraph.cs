using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>A flow by positions in the state; -1 is outside.</summary>
internal sealed class Link(Flow flow, int from, int to, int[] drivers)
{
    public Flow Flow => flow;

    public int From => from;

    public int To => to;

    public int[] Drivers => drivers;

    /// <summary>Whether it takes from one compartment for another, and needs both its source and some other compartment.</summary>
    public bool IsContact => to >= 0 && drivers.Length > 1 && Array.BinarySearch(drivers, from) >= 0;
}

/// <summary>A model's flows as a graph of which compartment fills which.</summary>
internal sealed class FlowGraph
{
    /// <summary>The relative difference within which two rates at a generic point are one function. It allows for rounding in long sums.</summary>
    private const double SameRate = 1e-10;

    private readonly List<int>?[] _onward;
    private ExprFold<double>? _here;
    private ExprFold<double>? _elsewhere;

    public FlowGraph(Model model)
    {
        (Model, Drivers) = (model, new Drivers(model.Layout));
        int PositionOf(string? name) => name is null ? -1 : model.Layout[name].Index;
        Links = [.. model.Flows.Select(flow => new Link(flow, PositionOf(flow.From), PositionOf(flow.To), Drivers.Of(flow.Rate)))];
        (Into, OutOf) = (Links.ToLookup(link => link.To), Links.ToLookup(link => link.From));
        _onward = new List<int>?[model.Layout.Compartments.Length];
        foreach (Link link in Links.Where(link => link.To >= 0))
        {
            // The source of a contact is only its material: the susceptible alone make no case.
            foreach (int driver in link is { From: >= 0, Drivers: [] } ? [link.From] : link.Drivers)
            {
                if (driver != link.From || !link.IsContact)
                {
                    (_onward[driver] ??= []).Add(link.To);
                }
            }
        }
    }

    public Model Model { get; }

    public Drivers Drivers { get; }

    public Link[] Links { get; }

    public ILookup<int, Link> Into { get; }

    public ILookup<int, Link> OutOf { get; }

    /// <summary>Values at a state and at parameters in no special position.</summary>
    public ExprFold<double> Value => _here ??= new GenericPoint(Model, 1, keepValues: false).Evaluator();

    public TermSplitter Splitter => field ??= new TermSplitter(Model.Layout, opensRemainders: false);

    public static bool AreSame(double one, double other) => Math.Abs(one - other) <= SameRate * Math.Abs(one);

    /// <summary>The terms of a compartment's whole rate.</summary>
    public Term[] TermsOf(int at) => Splitter.TermsOf(Model.Layout.Rates[at]);

    /// <summary>A flow's rate for each member of a compartment.</summary>
    public double PerHead(Link link, int at) => Value[link.Flow.Rate] / Value[Expr.Symbol(Model.Layout.Compartments[at])];

    /// <summary>Whether two flows have the same function as their rate.</summary>
    public bool AreEqual(Link one, Link other) => AreAlike(one, other) && AreSame(Value[one.Flow.Rate], Value[other.Flow.Rate]);

    /// <summary>The compartments that some can fill, directly or not, without passing one that is barred. They include the first.</summary>
    public HashSet<int> Reach(IEnumerable<int> from, Func<int, bool> isBarred)
    {
        HashSet<int> seen = [.. from];
        for (Stack<int> pending = new(seen); pending.TryPop(out int at);)
        {
            foreach (int next in _onward[at] ?? [])
            {
                if (!seen.Contains(next) && !isBarred(next))
                {
                    seen.Add(next);
                    pending.Push(next);
                }
            }
        }

        return seen;
    }

    /// <summary>Whether two rates differ only by a constant factor.</summary>
    public bool AreAlike(Link one, Link other)
    {
        if (!one.Drivers.AsSpan().SequenceEqual(other.Drivers))
        {
            return false;
        }

        if (_elsewhere is null)
        {
            var moved = new GenericPoint(Model, 1, keepValues: false);
            new GenericPoint(Model, 2, keepValues: false).State.CopyTo(moved.State, 0);
            _elsewhere = moved.Evaluator();
        }

        return AreSame(Value[one.Flow.Rate] * _elsewhere[other.Flow.Rate], _elsewhere[one.Flow.Rate] * Value[other.Flow.Rate]);
    }

    /// <summary>The rate at which a compartment loses to the outside in proportion to a flow, less what it so gains, as a multiple of that flow.</summary>
    public double LossBeside(Link link, int at)
    {
        double Total(IEnumerable<Link> links) =>
            links.Where(other => other != link && AreAlike(link, other)).Sum(other => Value[other.Flow.Rate]);
        (double lost, double gained) = (Total(OutOf[at].Where(loss => loss.To < 0)), Total(Into[at].Where(gain => gain.From < 0)));
        return AreSame(lost, gained) ? 0 : (lost - gained) / Value[link.Flow.Rate];
    }
}
