using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Analysis.Scaling;

/// <summary>Compartments that flows join.</summary>
/// <param name="Members">In the model's order.</param>
/// <param name="Total">The parameter that is their total at the start, or else a constant made for it.</param>
/// <param name="IsClosed">Whether their sum stays as it is.</param>
/// <param name="IsScale">Whether people would measure them as shares of the total.</param>
internal sealed record Population(Expr[] Members, Expr Total, bool IsClosed, bool IsScale);

/// <summary>A model with its formulas written out, and with a symbol for each constant that has a unit: 30 in <c>at 30</c>, <c>N(0)</c>.</summary>
internal sealed class ScalableModel
{
    private readonly Model _model;
    private readonly Dictionary<(Expr Number, Expr Beside), Expr> _lifted = [];
    private readonly HashSet<string> _changed;
    private readonly ExprFold<Expr> _written;

    public ScalableModel(Model model)
    {
        _model = model;
        _changed = [.. model.Parts.EventTargets()];
        Populations = [.. Joined().Select(PopulationOf)];
        _written = new ExprFold<Expr>(WrittenOut);
        Rates = Array.ConvertAll(model.Layout.Rates, rate => _written[rate]);
        if (model.Layout.Parameters.Length == 0 && model.Infection.Infected.Count > 0)
        {
            // Rates that are typed as bare numbers are parameters in all but name.
            var named = new ExprFold<Expr>(
                (node, fold) =>
                    node.Op == Op.Power ? node
                    : node.Op == Op.Number
                        ? node.IsOne ? node
                            : Lifted(node, node, "k")
                    : node.MapArgs(fold)
            );
            Rates = Array.ConvertAll(Rates, rate => named[rate]);
        }

        Events = [.. model.Parts.Events.Select(WrittenOut)];
    }

    public Expr[] Rates { get; }

    public ModelEvent[] Events { get; }

    public Population[] Populations { get; }

    /// <summary>What each constant that was made here stands for in the model.</summary>
    public Dictionary<Expr, Expr> Made { get; } = [];

    /// <summary>The pairs of expressions that must have the same unit.</summary>
    public IEnumerable<(Expr One, Expr Other)> Balances =>
        [
            .. Rates.Select((rate, at) => (rate * Expr.Time, Expr.Symbol(_model.Compartments[at]))),
            .. Events.SelectMany(change => change.Trigger.Times).Select(time => (time, Expr.Time)),
            .. Events.Select(change => change.Trigger).OfType<Trigger.When>().Select(when => (when.Condition, Expr.One)),
            .. Events.SelectMany(change => change.Assignments).Select(change => (change.Value, Expr.Symbol(change.Target))),
        ];

    /// <summary>Whether a constant keeps its value through the run.</summary>
    public bool IsSteady(Expr constant) => !_changed.Contains(constant.Name);

    private IEnumerable<Expr[]> Joined()
    {
        Dictionary<string, string> leader = _model.Compartments.ToDictionary(name => name);
        string Leader(string name) => leader[name] == name ? name : leader[name] = Leader(leader[name]);
        foreach (Flow flow in _model.Flows.Where(flow => flow is { From: not null, To: not null }))
        {
            leader[Leader(flow.From!)] = Leader(flow.To!);
        }

        return _model.Compartments.GroupBy(Leader).Select(members => members.Select(Expr.Symbol).ToArray());
    }

    private Population PopulationOf(Expr[] members)
    {
        bool Has(string? name) => Array.Exists(members, member => member.Name == name);
        bool isClosed =
            members.Length > 1
            && !_changed.Any(Has)
            && GenericPoint.Agree(
                _model,
                Expr.Sum(members.Select(member => _model.Layout.Rates[_model.Layout.StateOf(member)])),
                Expr.Zero,
                keepValues: false
            );
        ExprFold<double> value = _model.AtStart();
        double total = members.Sum(member => value[member]);

        // Equal values alone could be chance, so the parameter must also be named like a total or be used by the initial values.
        Expr? named = _model.Parts.Totals.FirstOrDefault(stated => IsSumOf(stated.Sum, members) && stated.Value.Op == Op.Symbol)?.Value
            ?? _model
                .Layout.Parameters.Select(Expr.Symbol)
                .FirstOrDefault(name =>
                    IsSteady(name)
                    && Math.Abs(value[name] - total) <= 1e-12 * total
                    && (name.Name[0] == 'N' || members.Any(member => _model.MeaningAtStart(member)!.Symbols().Contains(name.Name)))
                );
        bool isBorn = _model.Flows.Any(flow => flow.From is null && Has(flow.To)) && !isClosed;
        Expr sum = _model.Parts.Totals.FirstOrDefault(stated => IsSumOf(stated.Sum, members))?.Value
            ?? Expr.Sum(members.Select(member => Expr.Apply(Op.Initial, member)));
        return new Population(
            members,
            named ?? Make("N", sum),
            isClosed,
            isClosed || (members.Length > 1 && (named is not null || (!isBorn && _model.Infection.Infected.Any(Has))))
        );
    }

    private bool IsSumOf(Expr sum, Expr[] members)
    {
        IEnumerable<Expr> Terms(Expr node) =>
            _model.Layout.FormulaOf(node) is { } formula ? Terms(formula)
            : node.Op is Op.Sum or Op.GroupSum ? node.Args.SelectMany(Terms)
            : [node];
        return Terms(sum).Take(members.Length + 1).ToArray() is var terms && terms.Length == members.Length && members.All(terms.Contains);
    }

    private Expr WrittenOut(Expr node, ExprFold<Expr> written)
    {
        if (node.Op == Op.Initial)
        {
            return Array.Find(Populations, each => IsSumOf(node.Args[0], each.Members))?.Total ?? Make("c", node);
        }

        if (node.Op == Op.Symbol)
        {
            return (_model.Layout.FormulaOf(node) ?? (FollowsEvent(node) ? _model.MeaningAtStart(node) : null)) is { } meaning
                ? written[meaning]
                : node;
        }

        if (node.Op is Op.Sum or Op.GroupSum && Array.Find(Populations, each => each.IsClosed && IsSumOf(node, each.Members)) is { } closed)
        {
            return closed.Total;
        }

        Expr inner = node.MapArgs(written);
        return inner is { Op: Op.Less or Op.LessOrEqual or Op.Equal, Args: [var left, var right] }
            ? inner.WithArgs([Lifted(left, right), Lifted(right, left)])
            : inner;
    }

    private bool FollowsEvent(Expr name) =>
        _changed.Count > 0
        && IsSteady(name)
        && _model.Layout[name.Name].Role == Role.Parameter
        && _model
            .MeaningAtStart(name)
            ?.Nodes(node => node.Op != Op.Initial)
            .Any(node => node.Op == Op.Symbol && (!IsSteady(node) || FollowsEvent(node))) == true;

    private ModelEvent WrittenOut(ModelEvent change) =>
        change with
        {
            Trigger = change.Trigger.Map(part => change.Trigger is Trigger.When ? _written[part] : Lifted(_written[part], Expr.Time)),
            Assignments =
            [
                .. change.Assignments.Select(each =>
                    each with
                    {
                        Value = Lifted(
                            _written[each.Value],
                            _model.Layout[each.Target].Role == Role.Compartment ? Expr.Zero : Expr.Symbol(each.Target)
                        ),
                    }
                ),
            ],
        };

    // A bare number takes the unit of what it stands beside.
    private Expr Lifted(Expr term, Expr beside, string stem = "c") =>
        term.Op switch
        {
            Op.Number when !term.IsZero => _lifted.TryGetValue((term, beside), out Expr? known)
                ? known
                : _lifted[(term, beside)] = Make(beside == Expr.Time ? "t" : stem, term),
            Op.Sum or Op.Negate => term.WithArgs(Array.ConvertAll(term.Args, arg => Lifted(arg, beside, stem))),
            _ => term,
        };

    private Expr Make(string stem, Expr meaning)
    {
        Expr symbol = Enumerable
            .Range(stem == "N" ? 0 : 1, int.MaxValue - 1)
            .Select(number => Expr.Symbol(number == 0 ? stem : $"{stem}_{number}"))
            .First(name => !Made.ContainsKey(name) && (_model.Layout.Find(name.Name) is null || IsFormulaFor(name, meaning)));
        Made[symbol] = meaning;
        return symbol;
    }

    // The model's own N = S + I + R may go on naming that total.
    private bool IsFormulaFor(Expr name, Expr meaning) =>
        meaning.Op == Op.Sum
        && _model.Layout.FormulaOf(name) is not null
        && IsSumOf(name, [.. meaning.Args.Select(term => term.Op == Op.Initial ? term.Args[0] : term)]);
}
