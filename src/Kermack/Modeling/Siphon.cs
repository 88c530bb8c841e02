using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>How much of a rate is gone when some compartments are empty.</summary>
internal enum Stops
{
    Not,

    /// <summary>Some terms go on, as the ε of ε + βI does.</summary>
    Partly,
    Wholly,
}

/// <summary>Tests rate functions at the states where some compartments are empty.</summary>
internal sealed class Emptiness
{
    // Nearly empty stands for empty, so that 0/0 takes its limit. A power as low as I^0.1 still passes for gone.
    private const double Trace = 1e-100;
    private const double Gone = 1e-9;

    private readonly FlowGraph _graph;
    private readonly HashSet<int> _empty;
    private readonly ExprFold<Stops> _stops;
    private ExprFold<double>? _value;

    public Emptiness(FlowGraph graph, HashSet<int> empty)
    {
        (_graph, _empty) = (graph, empty);
        _stops = new ExprFold<Stops>((node, _) => Test(node));
    }

    public Stops this[Expr rate] => _stops[rate];

    /// <summary>The operands of a node that it stops with; null where only its value can tell.</summary>
    public static Expr[]? Operands(ModelLayout layout, Expr node) =>
        node.Op switch
        {
            Op.Symbol => layout.FormulaOf(node) is { } formula ? [formula] : [],
            Op.Number or Op.Time or Op.Initial or (>= Op.Less and <= Op.Not) => [],
            Op.Power when node.Args[1].Op == Op.Negate => [],
            Op.Negate or Op.Divide or Op.Share or Op.Power or Op.Sqrt or Op.Abs => node.Args[..1],
            Op.If => [.. node.Args[1..].Where(branch => !branch.IsZero)],
            Op.Max => Array.FindAll(node.Args, arg => !arg.IsZero),
            Op.Product or Op.Min => node.Args,
            Op.Sum or Op.GroupSum when !Array.Exists(node.Args, term => term.Op == Op.Negate) => Array.FindAll(node.Args, term =>
                !term.IsZero
            ),
            _ => null,
        };

    private Stops Test(Expr node)
    {
        ModelLayout layout = _graph.Model.Layout;
        return Operands(layout, node) switch
        {
            null => ByValue(node),
            [] => _empty.Contains(layout.StateOf(node)) ? Stops.Wholly : Stops.Not,
            var factors when node.Op is Op.Product or Op.Min => factors.Max(factor => _stops[factor]),
            var terms when Array.TrueForAll(terms, term => _stops[term] == Stops.Wholly) => Stops.Wholly,
            var terms => Array.Exists(terms, term => _stops[term] != Stops.Not) ? Stops.Partly : Stops.Not,
        };
    }

    private Stops ByValue(Expr node)
    {
        if (!Array.Exists(_graph.Drivers.Of(node), _empty.Contains))
        {
            return Stops.Not;
        }

        if (_value is null)
        {
            var point = new GenericPoint(_graph.Model, 1, keepValues: false);
            foreach (int at in _empty)
            {
                point.State[at] *= Trace;
            }

            _value = point.Evaluator();
        }

        return Math.Abs(_value[node]) <= Gone * Math.Abs(_graph.Value[node]) ? Stops.Wholly : Stops.Not;
    }
}

/// <summary>
/// A smallest set of compartments around some first ones that stays empty once it is empty (Angeli, De Leenheer and Sontag 2007).
/// It is found backwards: whatever fills a member must stop, and so must be a member too. What cannot be stopped is an import.
/// </summary>
internal sealed class Siphon
{
    private readonly FlowGraph _graph;
    private readonly HashSet<int> _allowed;
    private readonly Emptiness _atMost;
    private readonly HashSet<Expr> _seen = [];
    private readonly Stack<(Expr Rate, Link Link)> _pending = [];
    private readonly List<(Expr[] Factors, Link Link)> _choices = [];

    /// <param name="graph">The model.</param>
    /// <param name="first">The compartments that it must hold.</param>
    /// <param name="isBarred">The compartments that it must not hold, beside those that the first do not fill.</param>
    public Siphon(FlowGraph graph, int[] first, Func<int, bool> isBarred)
    {
        (_graph, _allowed) = (graph, graph.Reach(first, isBarred));
        _atMost = new Emptiness(graph, _allowed);
        Array.ForEach(first, Add);
        do
        {
            while (_pending.TryPop(out (Expr Rate, Link Link) next))
            {
                Stop(next.Rate, next.Link);
            }

            Empty = new Emptiness(graph, Members);
        } while (Choose());
    }

    public HashSet<int> Members { get; } = [];

    public Emptiness Empty { get; private set; }

    /// <summary>The flows into it that go on while it is empty.</summary>
    public Link[] Imports => field ??= [.. Inflows.Where(link => Empty[link.Flow.Rate] != Stops.Wholly)];

    /// <summary>The flows into it from elsewhere.</summary>
    public IEnumerable<Link> Inflows => Members.SelectMany(at => _graph.Into[at]).Where(link => !Members.Contains(link.From));

    private void Add(int at)
    {
        foreach (Link link in _allowed.Contains(at) && Members.Add(at) ? _graph.Into[at] : [])
        {
            _pending.Push((link.Flow.Rate, link));
        }
    }

    private void Stop(Expr rate, Link link)
    {
        if (_atMost[rate] == Stops.Not || !_seen.Add(rate))
        {
            return;
        }

        Expr[]? operands = Emptiness.Operands(_graph.Model.Layout, rate);
        if (operands is null or [])
        {
            Array.ForEach(_graph.Drivers.Of(rate), Add);
        }
        else if (rate.Op is Op.Product or Op.Min)
        {
            _choices.Add((Array.FindAll(operands, factor => _atMost[factor] == _atMost[rate]), link));
        }
        else
        {
            Array.ForEach(operands, operand => _pending.Push((operand, link)));
        }
    }

    // One factor is enough to stop a product, so the products that leave no choice come first, and the others may then be settled.
    private bool Choose()
    {
        bool IsSettled(Expr factor) => _seen.Contains(factor) || Empty[factor] == Stops.Wholly;
        bool HoldsSource(Expr factor, Link link) => Array.BinarySearch(_graph.Drivers.Of(factor), link.From) >= 0;
        bool IsFedFromOutside(Expr factor) =>
            _graph.Drivers.Of(factor) is [int at]
            && _graph.Into[at].Any(link => link.From < 0 && (link.Drivers is [] || link.Drivers.Contains(at)));

        _choices.RemoveAll(choice => Array.Exists(choice.Factors, IsSettled));
        bool anyIsForced = _choices.Exists(choice => choice.Factors.Length == 1);
        foreach ((Expr[] factors, Link link) in _choices.Where(choice => !anyIsForced || choice.Factors.Length == 1))
        {
            _pending.Push((factors.OrderBy(factor => HoldsSource(factor, link)).ThenBy(IsFedFromOutside).First(), link));
        }

        return _pending.Count > 0;
    }
}
