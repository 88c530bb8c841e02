using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Stochastic;

/// <summary>A number that is brought up to date for each stretch of time over which the state holds, such as the highest I so far.</summary>
/// <param name="Slot">Where it is kept.</param>
/// <param name="Start">Its value before the run.</param>
/// <param name="Update">Its value once the state has held from the time until <see cref="ProcessBuilder.Until"/>.</param>
internal sealed record Accumulator(int Slot, double Start, Expr Update);

/// <summary>
/// Lays out the state of a jump process: the compartments, then whatever else follows the run. What is added in order to
/// observe a run never changes its course, so a seed gives the same path whatever is asked about it.
/// </summary>
internal sealed class ProcessBuilder
{
    private const int FewestInKeptTotal = 3;

    private readonly ModelLayout _layout;
    private readonly ExprFold<Dependence> _dependence;
    private readonly ExprFold<Expr> _observed;
    private readonly ExprFold<Expr> _driving;
    private readonly ExprFold<Expr> _kept;
    private readonly ExprFold<int[]?> _members;
    private readonly Dictionary<Expr, int> _counters = [];

    public ProcessBuilder(Model model)
    {
        (Model, _layout, _dependence) = (model, model.Layout, model.Layout.Dependences());
        (Reactions, Table, Size) = (Reaction.Of(model), new SwitchTable(_layout), _layout.Compartments.Length);
        (Counts, UntilSlot) = (new Counts(model, Reactions), NewSlot());
        _observed = new ExprFold<Expr>(Lower);
        _driving = new ExprFold<Expr>(LowerDriver);
        _kept = new ExprFold<Expr>((node, kept) => KeptTotal(node) ?? node.MapArgs(kept));
        _members = new ExprFold<int[]?>(
            (node, members) =>
                Counts.Holds(_layout.StateOf(node)) ? [_layout.StateOf(node)]
                : node.Op is Op.Sum or Op.GroupSum
                && Array.TrueForAll(node.Args, term => members[term] is not null)
                && node.Args.Sum(term => members[term]!.Length) <= _layout.Compartments.Length
                    ? [.. node.Args.SelectMany(term => members[term]!)]
                : null
        );

        // Every series stops the run at its rows, whether or not anything reads it.
        foreach (Series series in _layout.Series)
        {
            Table.Rewrite(Expr.Symbol(series.Name));
        }

        Rates = Array.ConvertAll(Reactions, reaction => _kept[_driving[reaction.Flow.Rate]]);
        Conditions =
        [
            .. model.Parts.Events.Select(change => change.Trigger).OfType<Trigger.When>().Select(when => _kept[_driving[when.Condition]]),
        ];
    }

    public Model Model { get; }

    public Reaction[] Reactions { get; }

    public Counts Counts { get; }

    /// <summary>Holds the switches of time. Those of the state are left in the expressions, since the state only jumps.</summary>
    public SwitchTable Table { get; }

    public Expr[] Rates { get; }

    /// <summary>Those of the events.</summary>
    public Expr[] Conditions { get; }

    public int Size { get; private set; }

    public int UntilSlot { get; }

    /// <summary>The end of the stretch over which the state holds. The last stretch, from the end of the run, never ends.</summary>
    public Expr Until => Inputs.State(UntilSlot);

    public List<Accumulator> Accumulators { get; } = [];

    /// <summary>Sums of compartments that each jump brings up to date, so that nothing need add up a thousand groups.</summary>
    public List<(int Slot, int[] Members)> Totals { get; } = [];

    /// <summary>Counts of the jumps of some reactions.</summary>
    public List<(int Slot, int[] Reactions)> Counters { get; } = [];

    public int NewSlot() => Size++;

    /// <summary>An expression that is read now and then, in terms of the state. A call is the rate of change of its argument.</summary>
    public Expr Observed(Expr expr) => _observed[expr];

    /// <summary>One that is read at every jump.</summary>
    public Expr Followed(Expr expr) => _kept[_observed[expr]];

    /// <summary>Whether an expression is a compartment that counts, or a sum of such.</summary>
    public bool IsCount(Expr expr) => _members[_observed[expr]] is not null;

    /// <summary>How often some reactions have happened.</summary>
    public Expr Counter(int[] reactions)
    {
        Expr key = Expr.Sum(reactions.Select(reaction => Expr.Number(reaction + 1)));
        if (!_counters.TryGetValue(key, out int slot))
        {
            Counters.Add((_counters[key] = slot = NewSlot(), reactions));
        }

        return Inputs.State(slot);
    }

    private Expr Lower(Expr node, ExprFold<Expr> lower) =>
        node.Op switch
        {
            Op.Symbol => _layout.Find(node.Name) switch
            {
                { Formula: { } formula } => lower[formula],
                { Role: Role.Series } => Table.Rewrite(node),
                _ => node,
            },
            Op.Initial => Table.Rewrite(node),
            Op.Call => _layout.Slopes(state => lower[_layout.Rates[state]], Expr.One)[lower[node.Args[0]]],
            _ => node.MapArgs(lower),
        };

    // Once everybody has died, βSI/N is 0/0, and nobody is infected.
    private Expr LowerDriver(Expr node, ExprFold<Expr> lower) =>
        _dependence[node] == Dependence.Time && _layout.FormulaOf(node) is null ? _observed[Table.Rewrite(node)]
        : node.Op == Op.Divide && _dependence[node.Args[1]] == Dependence.State
            ? Expr.Apply(Op.Share, lower[node.Args[0]], lower[node.Args[1]])
        : Lower(node, lower);

    private Expr? KeptTotal(Expr node)
    {
        if (node.Op is not (Op.Sum or Op.GroupSum) || _members[node] is not { Length: >= FewestInKeptTotal } members)
        {
            return null;
        }

        Totals.Add((NewSlot(), members));
        return Inputs.State(Totals[^1].Slot);
    }
}
