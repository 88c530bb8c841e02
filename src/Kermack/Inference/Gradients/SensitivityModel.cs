using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Inference.Gradients;

/// <summary>The unknowns by which derivatives are taken.</summary>
internal enum Wanted
{
    None,

    /// <summary>Those that act only on what is read off a run, such as a reporting rate. The derivatives by the rest mean nothing.</summary>
    Readings,
    All,
}

/// <summary>
/// An experiment as an ordinary model, which the ordinary compiler and solvers run. It has the compartments that the observations
/// need, one that adds up each rate under <c>new</c> or <c>total</c>, and the derivative of each by each unknown: the forward
/// sensitivities s' = f_x s + f_θ. Formulas are written out, and so are the parameters that no event changes.
/// </summary>
internal sealed class SensitivityModel
{
    private readonly Model _source;
    private readonly HashSet<Expr> _unknowns;
    private readonly HashSet<string> _assigned;
    private readonly Dictionary<string, Expr> _accumulators = [];
    private readonly ExprFold<Expr> _atStart;
    private readonly ExprFold<Expr> _written;
    private readonly ExprFold<Expr>[] _slopes;
    private readonly OverflowGuard _overflow;
    private readonly Model _template;

    /// <param name="source">A bound model.</param>
    /// <param name="formulas">What will be read off the run.</param>
    /// <param name="unknowns">How many unknowns there are.</param>
    /// <param name="wanted">Which derivatives are wanted.</param>
    /// <param name="keepsAll">Whether every compartment and sensitivity is kept, for handing a state from one run to another.</param>
    public SensitivityModel(Model source, IReadOnlyList<Expr> formulas, int unknowns, Wanted wanted, bool keepsAll)
    {
        (_source, _unknowns) = (source, [.. Enumerable.Range(0, unknowns).Select(Unknown.Symbol)]);
        _overflow = new OverflowGuard(source.Layout, source.Layout.Dependences());
        _assigned = [.. source.Parts.EventTargets()];
        (_atStart, _written) = (new ExprFold<Expr>(AtStart), new ExprFold<Expr>(Written));
        Formulas = [.. formulas.Select(formula => _written[formula])];
        ModelEvent[] events = [.. source.Parts.Events.Select(WrittenOut)];
        List<Compartment> compartments = Needed(events, keepsAll);
        List<Definition> parameters =
        [
            .. source
                .Layout.Parameters.Where(_assigned.Contains)
                .Select(name => new Definition(name, _written[source.MeaningAtStart(Expr.Symbol(name))!])),
        ];
        Expr start = _atStart[source.Parts.Start];

        HashSet<string> drivers =
        [
            .. All([
                    start,
                    .. compartments.SelectMany(each => new[] { each.Equation!, each.Initial! }),
                    .. parameters.Select(each => each.Value!),
                    .. events.SelectMany(PartsOf),
                ])
                .Symbols(),
        ];
        Drivers = [.. Enumerable.Range(0, unknowns).Where(k => keepsAll || drivers.Contains(Unknown.Symbol(k).Name))];
        Moving = wanted == Wanted.All ? Drivers : [];
        StateCount = compartments.Count;
        _slopes = [.. Enumerable.Range(0, wanted == Wanted.None ? 0 : unknowns).Select(k => Slopes(k, Expr.Zero))];

        // A later start leaves the state behind by its rate.
        IEnumerable<Compartment> sensitivities = Moving.SelectMany(k =>
            compartments.Select(each => new Compartment(
                SlopeName(each.Name, k),
                _slopes[k][each.Equation!],
                _slopes[k][each.Initial!] - (_atStart[each.Equation!] * _slopes[k][start])
            ))
        );
        _template = Model.From(
            new ModelParts
            {
                TimeName = source.Parts.TimeName,
                Start = start,
                Compartments = [.. compartments, .. sensitivities],
                Definitions =
                [
                    .. Enumerable.Range(0, unknowns).Select(k => new Definition(Unknown.Symbol(k).Name, Expr.One)),
                    .. Moving.Select(k => new Definition(Delay(k).Name, Expr.Zero)),
                    .. parameters,
                    .. Moving.SelectMany(k => parameters.Select(each => new Definition(SlopeName(each.Name, k), _slopes[k][each.Value!]))),
                ],
                Series = source.Parts.Series,
                Events = [.. events.Select(WithSlopes)],
            }
        );
    }

    /// <summary>The formulas in this model's names. <c>new(x)</c> is left as a call, of the compartment that adds x up.</summary>
    public Expr[] Formulas { get; }

    /// <summary>The compartments before the sensitivities, which follow in a block of this size for each of <see cref="Moving"/>.</summary>
    public int StateCount { get; }

    /// <summary>The unknowns on which the run depends. Others, such as a reporting rate, act only on the formulas.</summary>
    public int[] Drivers { get; }

    /// <summary>The unknowns that have sensitivities.</summary>
    public int[] Moving { get; }

    /// <summary>The unknowns are the first of the parameters.</summary>
    public int UnknownCount => _unknowns.Count;

    public ModelLayout Layout => _template.Layout;

    /// <summary>The model, without values for the unknowns.</summary>
    public Model Template => _template;

    /// <summary>The parameter that holds, while a change is made, the derivative of its time by an unknown.</summary>
    public static Expr Delay(int unknown) => Expr.SymbolOf(SymbolKind.Delay, unknown);

    public Expr Slope(Expr formula, int unknown) => _slopes[unknown][formula];

    /// <summary>The model for some values of the unknowns, perhaps with some initial values replaced. Nothing is compiled.</summary>
    public Model At(double[] values, Func<int, double?>? initial = null)
    {
        Definition[] definitions = [.. _template.Parts.Definitions];
        for (int k = 0; k < _unknowns.Count; k++)
        {
            definitions[k] = new Definition(definitions[k].Name, Expr.Number(values[k]));
        }

        IReadOnlyList<Compartment> compartments = _template.Parts.Compartments;
        if (initial is not null)
        {
            compartments =
            [
                .. compartments.Select((each, at) => initial(at) is double value ? each with { Initial = Expr.Number(value) } : each),
            ];
        }

        return Model.From(_template.Parts with { Definitions = definitions, Compartments = compartments }, Layout);
    }

    private static string SlopeName(string name, int unknown) => $"d {name} / d #{unknown + 1}";

    private static Expr All(Expr[] parts) => Expr.Apply(Op.Sum, parts);

    private static IEnumerable<Expr> PartsOf(ModelEvent change) =>
        change
            .Assignments.SelectMany(assignment => new[] { Expr.Symbol(assignment.Target), assignment.Value, assignment.Factor })
            .Concat(new[] { change.Delay, change.Priority }.OfType<Expr>())
            .Concat(change.Trigger is Trigger.When when ? [when.Condition] : change.Trigger.Times);

    // A term that a constant switches off takes its unknowns with it, and so their sensitivities.
    private static Expr Pruned(Expr node) =>
        node.Op switch
        {
            Op.Product when Array.Exists(node.Args, factor => factor.IsZero) => Expr.Zero,
            Op.Sum when Array.TrueForAll(node.Args, term => term.IsZero) => Expr.Zero,
            _ => node,
        };

    // A value at the start, in the unknowns alone.
    private Expr AtStart(Expr node, ExprFold<Expr> fold) =>
        node.Op switch
        {
            Op.Symbol when _unknowns.Contains(node) => node,
            Op.Symbol when _source.Layout[node.Name].Role == Role.Series => Expr.Apply(Op.Initial, node),
            Op.Symbol or Op.Time or Op.Initial => fold[_source.MeaningAtStart(node)!],
            _ => Pruned(node.MapArgs(fold)),
        };

    private Expr Written(Expr node, ExprFold<Expr> fold)
    {
        switch (node.Op)
        {
            case Op.Initial:
                return _atStart[node];
            case Op.Call:
                var sum = Expr.Symbol($"total({_source.Printer.Print(node.Args[0])})");
                _accumulators[sum.Name] = fold[node.Args[0]];
                return node.Name == Observation.New ? Expr.Call(Observation.New, sum) : sum;
            case Op.Symbol when !_unknowns.Contains(node) && _source.Layout.Find(node.Name) is { } slot:
                return slot.Formula is { } formula ? fold[formula]
                    : slot.Role == Role.Parameter && !_assigned.Contains(node.Name) ? fold[_source.MeaningAtStart(node)!]
                    : node;
            default:
                return _overflow.Guarded(Pruned(node.MapArgs(fold)));
        }
    }

    private ModelEvent WrittenOut(ModelEvent change) =>
        change with
        {
            Assignments =
            [
                .. change.Assignments.Select(assignment =>
                    assignment with
                    {
                        Value = _written[assignment.Value],
                        Factor = _written[assignment.Factor],
                    }
                ),
            ],
            Delay = change.Delay is null ? null : _written[change.Delay],
            Priority = change.Priority is null ? null : _written[change.Priority],
            Trigger = change.Trigger switch
            {
                Trigger.At at => at with { Moments = [.. at.Moments.Select(moment => _written[moment])] },
                Trigger.Every every => new Trigger.Every(
                    _written[every.Period],
                    every.From is null ? null : _written[every.From],
                    every.Until is null ? null : _written[every.Until]
                ),
                Trigger.When test => test with { Condition = _written[test.Condition] },
                var other => other,
            },
        };

    private List<Compartment> Needed(ModelEvent[] events, bool keepsAll)
    {
        ModelLayout layout = _source.Layout;
        bool[] isNeeded = Array.ConvertAll(layout.Compartments, _ => keepsAll);
        HashSet<Expr> entered = [];
        Stack<Expr> pending = new([
            .. Formulas,
            .. _accumulators.Values,
            .. events.SelectMany(PartsOf),
            Expr.Symbol(layout.Compartments[0]),
        ]);
        while (pending.TryPop(out Expr? root))
        {
            foreach (int state in root.Nodes(entered.Add).Select(layout.StateOf).Where(state => state >= 0 && !isNeeded[state]))
            {
                isNeeded[state] = true;
                pending.Push(_written[layout.Rates[state]]);
            }
        }

        return
        [
            .. Enumerable
                .Range(0, isNeeded.Length)
                .Where(at => isNeeded[at])
                .Select(at => new Compartment(
                    layout.Compartments[at],
                    _written[layout.Rates[at]],
                    _atStart[Expr.Symbol(layout.Compartments[at])]
                )),
            .. _accumulators.Select(pair => new Compartment(pair.Key, pair.Value, Expr.Zero)),
        ];
    }

    // An event reads the state where it happens, so its time moves with the unknown; Jumps does the same for the state.
    private ModelEvent WithSlopes(ModelEvent change) =>
        change with
        {
            Assignments =
            [
                .. change.Assignments,
                .. Moving.SelectMany(k =>
                    change.Assignments.Select(assignment => new Assignment(
                        SlopeName(assignment.Target, k),
                        Slopes(k, Delay(k))[assignment.Value * assignment.Factor]
                    ))
                ),
            ],
        };

    // Quotients are shares, so that an empty compartment under a root or a power has the slope 0 and not 0/0.
    private ExprFold<Expr> Slopes(int unknown, Expr ofTime)
    {
        static Expr Share(Expr above, Expr below) => above.IsZero ? above : Expr.Apply(Op.Share, above, below);
        (Expr own, bool moves) = (Unknown.Symbol(unknown), Moving.Contains(unknown));
        bool Varies(string name) =>
            _assigned.Contains(name) || _accumulators.ContainsKey(name) || _source.Layout.Find(name)?.Role == Role.Compartment;

        return new ExprFold<Expr>(
            (node, slope) =>
                node switch
                {
                    { Op: Op.Time } => ofTime,
                    { Op: Op.Symbol } => node == own ? Expr.One
                    : moves && Varies(node.Name) ? Expr.Symbol(SlopeName(node.Name, unknown))
                    : Expr.Zero,
                    { Op: Op.Call } => moves ? node.MapArgs(slope) : Expr.Zero,
                    { Op: Op.Share, Args: [var x, var y] } => Share(slope[x] - (node * slope[y]), y),
                    { Op: Op.Sqrt, Args: [var x] } => Share(slope[x], Expr.Number(2) * node),
                    { Op: Op.Power, Args: [var x, var y] } when !(y.Literal >= 1) => Share(y * node * slope[x], x)
                        + (node * Expr.Apply(Op.Log, x + Expr.Number(1e-300)) * slope[y]),
                    _ => Derivative.Chain(node, at => slope[node.Args[at]]),
                }
        );
    }
}
