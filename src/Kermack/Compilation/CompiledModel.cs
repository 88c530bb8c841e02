using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Modeling;
using Kermack.Scheduling;

namespace Kermack.Compilation;

/// <summary>A model's code. It belongs to the layout, so a change of values compiles nothing. Parts that few runs need are made on first use.</summary>
internal sealed class CompiledModel
{
    private static readonly ConditionalWeakTable<ModelLayout, CompiledModel> Cache = [];

    private readonly Expr[] _rates;
    private readonly Once<Jacobian> _jacobian;
    private readonly Once<Routine> _linearisation;
    private readonly Once<Routine> _roundingBounds;

    private CompiledModel(Model model)
    {
        ModelLayout layout = model.Layout;
        var table = new SwitchTable(layout);
        _rates = Array.ConvertAll(layout.Rates, table.Rewrite);
        Rates = new Routine(layout, _rates, isHot: true);
        if (model.Parts.Events.Count > 0)
        {
            Triggers = new Routine(
                layout,
                [.. model.Parts.Events.Select(change => change.Trigger is Trigger.When when ? table.Rewrite(when.Condition) : Expr.Zero)],
                isHot: false
            );
        }

        Switches = new CompiledSwitches(table);
        _jacobian = new Once<Jacobian>(() => new Jacobian(layout, _rates));
        _linearisation = new Once<Routine>(() =>
            new Routine(layout, [.. Jacobian.Entries, .. Each(layout.Slopes(_ => Expr.Zero, Expr.One))], isHot: true)
        );
        _roundingBounds = new Once<Routine>(() =>
            new Routine(layout, Each(ErrorBound.Of(layout, leaf => leaf.Op == Op.Time)), isHot: false)
        );
    }

    public Routine Rates { get; }

    /// <summary>The rates as the switch table has rewritten them.</summary>
    public IReadOnlyList<Expr> SmoothRates => _rates;

    /// <summary>Whether each event's condition holds; zero for those that go by the clock. Null without events.</summary>
    public Routine? Triggers { get; }

    public CompiledSwitches Switches { get; }

    public Jacobian Jacobian => _jacobian.Value;

    /// <summary>The Jacobian's entries, and then each rate's derivative by time.</summary>
    public Routine Linearisation => _linearisation.Value;

    /// <summary>Each rate's <see cref="ErrorBound"/>.</summary>
    public Routine RoundingBounds => _roundingBounds.Value;

    public static CompiledModel Of(Model model) =>
        Cache.TryGetValue(model.Layout, out CompiledModel? known) ? known : Cache.GetOrAdd(model.Layout, new CompiledModel(model));

    private Expr[] Each(ExprFold<Expr> fold) => Array.ConvertAll(_rates, rate => fold[rate]);
}
