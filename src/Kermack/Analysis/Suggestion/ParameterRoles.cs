using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis.Suggestion;

internal enum ParameterRole
{
    /// <summary>It sets the speed of a flow.</summary>
    Rate,

    /// <summary>A number of people: N in <c>S I/N</c> or <c>N - I</c>.</summary>
    Size,

    /// <summary>The inverse of one: a in <c>1 + a I</c>.</summary>
    PerHead,

    /// <summary>Between 0 and 1: p in <c>1 - p</c>, or the depth of a season.</summary>
    Share,
    Exponent,

    /// <summary>A moment or a period.</summary>
    Time,

    /// <summary>It multiplies time.</summary>
    Frequency,
}

/// <summary>Tells what each parameter is from where it stands in the flows, whatever its name.</summary>
internal sealed class ParameterRoles
{
    private readonly Model _model;
    private readonly Dictionary<string, ParameterRole> _roles = [];

    public ParameterRoles(Model model)
    {
        _model = model;
        var opened = new ExprFold<Expr>(
            (node, open) =>
                node.Op == Op.Symbol && (model.Layout.FormulaOf(node) ?? DefinitionOf(node.Name)) is { Literal: null } formula
                    ? open[formula]
                    : node.MapArgs(open)
        );
        Flows = [.. model.Flows.Select(flow => (flow, opened[flow.Rate]))];
        Mark(model.Parts.Totals.Select(total => total.Value), ParameterRole.Size);
        Mark(model.Parts.Events.SelectMany(change => change.Trigger.Times).Append(model.Parts.End ?? Expr.Zero), ParameterRole.Time);
        Expr[] nodes =
        [
            .. Expr.Apply(Op.Sum, [.. Flows.Select(each => each.Rate), .. model.Layout.Rates.Select(rate => opened[rate])]).Nodes(),
        ];
        HashSet<Expr> inFlows = [.. Flows.SelectMany(each => each.Rate.Nodes())];
        foreach (Expr node in nodes)
        {
            Read(node, inFlows.Contains(node));
        }

        Mark(model.Parts.Compartments.Select(each => each.Initial).OfType<Expr>().SelectMany(Gains), ParameterRole.Size, onlyIdle: true);
    }

    /// <summary>Each flow with its rate in terms of the plain parameters.</summary>
    public (Flow Flow, Expr Rate)[] Flows { get; }

    /// <summary>Whether some rate has <c>1 - x</c>, so that the compartments are shares of a population.</summary>
    public bool HasFractions { get; private set; }

    public ParameterRole this[string name] => _roles.GetValueOrDefault(name);

    private static Expr Unsigned(Expr term) => term.Op == Op.Negate ? term.Args[0] : term;

    private static IEnumerable<Expr> Gains(Expr value) => value.Op == Op.Sum ? value.Args.Where(term => term.Op != Op.Negate) : [value];

    private Expr? DefinitionOf(string name) => _model.Parts.Definitions.ElementAtOrDefault(_model.Layout.DefinitionAt(name))?.Value;

    private bool IsState(Expr node) => _model.Layout.StateOf(node) >= 0;

    private bool HasState(Expr node) => node.Nodes().Any(IsState);

    private void Read(Expr node, bool isInFlow)
    {
        switch (node.Op)
        {
            case Op.Sum:
                ReadSum(node, isInFlow);
                break;
            case Op.Power:
                Mark([node.Args[1]], ParameterRole.Exponent);
                break;
            case Op.Divide or Op.Share when node.Args[0].Uses(Op.Time) && !HasState(node.Args[0]):
                Mark([node.Args[1]], ParameterRole.Time);
                break;
            case Op.Less or Op.LessOrEqual:
                Mark(node.Args, node.Uses(Op.Time) ? ParameterRole.Time : ParameterRole.Size);
                break;
            case Op.Min or Op.Max when Array.Exists(node.Args, IsState):
                Mark(node.Args, ParameterRole.Size);
                break;
            case Op.Exp when HasState(node):
                Mark(node.Nodes().Where(each => each.Op is Op.Divide or Op.Share).Select(each => each.Args[1]), ParameterRole.Size);
                Mark(node.Nodes(), ParameterRole.PerHead);
                break;
            case Op.Product when node.Args.Contains(Expr.Time):
                Mark(node.Args, ParameterRole.Frequency);
                break;
        }

        // In I/D the divisor is a duration. It is a size where the flow needs two people to meet.
        if (
            node.Op is Op.Divide or Op.Share
            && Array.Exists(Flows, each => each.Rate.Nodes().Contains(node) && Degree(each.Rate) > 1)
            && (HasState(node.Args[0]) || !Array.Exists(Flows, each => Degree(each.Rate) == 1 && each.Rate.Nodes().Contains(node.Args[1])))
        )
        {
            Mark([node.Args[1]], ParameterRole.Size);
        }
    }

    private void ReadSum(Expr sum, bool isInFlow)
    {
        Expr[] terms = Array.ConvertAll(sum.Args, Unsigned);
        if (terms.Contains(Expr.Time))
        {
            Mark(terms, ParameterRole.Time);
        }
        else if (Array.Exists(terms, term => term.IsOne))
        {
            HasFractions |= sum.Args.Any(term => term.Op == Op.Negate && IsState(term.Args[0]));
            Mark(sum.Args.Where(term => term.Op == Op.Negate).Select(Unsigned), ParameterRole.Share);
            Mark(terms.Where(term => term.Op == Op.Divide && HasState(term.Args[0])).Select(term => term.Args[1]), ParameterRole.Size);
            foreach (Expr product in terms.Where(term => term.Op == Op.Product && isInFlow))
            {
                Mark(product.Args, HasState(product) ? ParameterRole.PerHead : ParameterRole.Share);
            }
        }
        else if (isInFlow && Array.Exists(terms, IsState))
        {
            Mark(terms, ParameterRole.Size);
        }
    }

    // How many people a term counts at once, with sizes left out.
    private int Degree(Expr rate) =>
        new ExprFold<int>(
            (node, degree) =>
                IsState(node) ? 1
                : node.Op == Op.Product ? node.Args.Sum(factor => degree[factor])
                : node.Op is Op.Divide or Op.Share ? degree[node.Args[0]] - degree[node.Args[1]]
                : node.Args.Select(argument => degree[argument]).DefaultIfEmpty().Max()
        )[rate];

    private void Mark(IEnumerable<Expr> nodes, ParameterRole role, bool onlyIdle = false)
    {
        foreach (Expr node in nodes.Where(node => node.Op == Op.Symbol && !IsState(node)))
        {
            if (!onlyIdle || !Array.Exists(Flows, each => HasState(each.Rate) && each.Rate.Nodes().Contains(node)))
            {
                _roles.TryAdd(node.Name, role);
            }
        }
    }
}
