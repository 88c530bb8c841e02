using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Simulation.Troughs;

/// <summary>
/// Finds a lineage for each compartment that takes new infections: itself, and all the infected that feed it. A strain would not do,
/// since a quarantine that empties slowly can keep a strain's total large long after those who infect have underflowed.
/// </summary>
internal sealed class LineageFinder
{
    private readonly Model _model;
    private readonly double[] _parameters;
    private readonly HashSet<string> _infected;
    private readonly HashSet<string> _assigned;
    private readonly ExprFold<Order> _orders;

    private LineageFinder(Model model, double[] parameters)
    {
        (_model, _parameters, _infected) = (model, parameters, [.. model.Infection.Infected]);
        _assigned =
        [
            .. model
                .Parts.Events.SelectMany(change => change.Assignments, (_, assignment) => assignment.Target)
                .Where(name => model.Layout[name].Role == Role.Parameter),
        ];
        _orders = new ExprFold<Order>(OrderOf);
    }

    // How large an expression is while the infected are tiny.
    private enum Order
    {
        Zero,
        Tiny,
        Ordinary,
    }

    /// <summary>Only which of the parameters are zero matters.</summary>
    public static Lineage[] Find(Model model, double[] parameters) => [.. new LineageFinder(model, parameters).Lineages()];

    private static HashSet<Expr> Reach(IEnumerable<Expr> roots, Func<Expr, IEnumerable<Expr>> next)
    {
        (HashSet<Expr> seen, Stack<Expr> pending) = ([], new(roots));
        while (pending.TryPop(out Expr? node))
        {
            foreach (Expr further in seen.Add(node) ? next(node) : [])
            {
                pending.Push(further);
            }
        }

        return seen;
    }

    private IEnumerable<Lineage> Lineages()
    {
        Expr[] roots = [.. _model.Infection.NewInfections.Select(flow => flow.To).OfType<string>().Distinct().Select(Expr.Symbol)];
        ILookup<Expr, Expr> fed = Reach(roots, Feeders)
            .SelectMany(Feeders, (node, feeder) => (node, feeder))
            .ToLookup(link => link.feeder, link => link.node);
        HashSet<Expr> done = [];
        foreach (Expr root in roots.Where(root => IsInfected(root) && !done.Contains(root)))
        {
            // Compartments that feed each other have the same lineage.
            HashSet<Expr> feeders = Reach([root], Feeders);
            done.UnionWith(Reach([root], node => fed[node].Where(feeders.Contains)));
            yield return new Lineage([.. feeders.Where(IsInfected).Select(_model.Layout.StateOf).Order()]);
        }
    }

    private bool IsInfected(Expr node) => node.Op == Op.Symbol && _infected.Contains(node.Name);

    // The parts through which tiny numbers of infected act on a node. Those in a total such as the N of SI/N do not.
    private IEnumerable<Expr> Feeders(Expr node) =>
        _orders[node] == Order.Zero ? []
        : IsInfected(node) ? [_model.Layout.Rates[_model.Layout.StateOf(node)]]
        : _model.Layout.FormulaOf(node) is { } formula ? [formula]
        : node.Op switch
        {
            Op.Product when _orders[node] == Order.Tiny => node.Args.Where(factor => _orders[factor] == Order.Tiny),
            Op.Divide or Op.Share => [node.Args[0]],
            Op.If => node.Args[1..],
            Op.Initial => [],
            _ => node.Args,
        };

    private Order OrderOf(Expr node, ExprFold<Order> orders) =>
        node.IsZero || IsAlwaysZero(node) ? Order.Zero
        : IsInfected(node) ? Order.Tiny
        : _model.Layout.FormulaOf(node) is { } formula ? orders[formula]
        : node.Op switch
        {
            Op.Product => node.Args.Min(factor => orders[factor]),
            Op.Sum or Op.GroupSum => node.Args.Select(term => orders[term]).DefaultIfEmpty().Max(),
            Op.If => node.Args[1..].Max(branch => orders[branch]),
            Op.Negate or Op.Divide or Op.Share => orders[node.Args[0]],
            _ => Order.Ordinary,
        };

    // An event can change a parameter directly, or through its definition.
    private bool IsAlwaysZero(Expr node) =>
        node.Op == Op.Symbol
        && _model.Layout.Find(node.Name) is { Role: Role.Parameter } slot
        && _parameters[slot.Index] == 0
        && !_assigned.Contains(node.Name)
        && (_assigned.Count == 0 || _model.Parts.Definitions[_model.Layout.DefinitionAt(node.Name)].Value?.Uses(Op.Symbol) != true);
}
