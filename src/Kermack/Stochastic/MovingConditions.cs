using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Stochastic;

/// <summary>The events' conditions with the compartments frozen, as they are between jumps, which leaves them switches of time alone.</summary>
internal sealed class MovingConditions
{
    private readonly List<(int Parameter, int State)> _frozen = [];

    public MovingConditions(Model model)
    {
        ModelLayout layout = model.Layout;
        (SwitchTable table, ExprFold<Expr> inline) = (new SwitchTable(layout), layout.Inliner());

        // A value at the start gets a slot among the parameters. A sum of one term tells these from the model's own X(0).
        Expr? Frozen(Expr node) =>
            node.Op == Op.Initial ? node
            : layout.StateOf(node) >= 0 ? Expr.Apply(Op.Initial, Expr.Apply(Op.Sum, node))
            : null;
        foreach (Trigger.When when in model.Parts.Events.Select(change => change.Trigger).OfType<Trigger.When>())
        {
            table.Rewrite(inline[when.Condition].Replace(Frozen));
        }

        foreach ((int slot, Expr of) in table.Initials)
        {
            if (of is { Op: Op.Sum, Args: [var compartment] })
            {
                _frozen.Add((slot, layout.StateOf(compartment)));
            }
        }

        Switches = new CompiledSwitches(table);
    }

    public CompiledSwitches Switches { get; }

    public void Freeze(double[] state, double[] parameters)
    {
        foreach ((int parameter, int slot) in _frozen)
        {
            parameters[parameter] = state[slot];
        }
    }
}
