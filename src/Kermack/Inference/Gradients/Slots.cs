using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Inference.Gradients;

/// <summary>
/// Numbers all that the rest of a run depends on at any moment: the compartments, the parameters (unknowns first), the time of a change
/// that is being made, the values that an event has just drawn, and the totals at the start of each reporting period that is open.
/// </summary>
internal sealed class Slots
{
    private readonly ModelLayout _layout;

    /// <param name="model">An experiment written out, as <see cref="SensitivityModel.Template"/> is.</param>
    /// <param name="periods">Each total that a row needs, with the stops at which its period begins and ends.</param>
    public Slots(Model model, IEnumerable<(int State, int Begin, int End)> periods)
    {
        (_layout, States) = (model.Layout, model.Layout.Compartments.Length);
        Time = States + _layout.Parameters.Length;
        Count = Time + 1 + model.Parts.Events.Select(change => change.DrawCount).DefaultIfEmpty().Max();
        Open = new OpenPeriods(periods, Count);
        Count += Open.Count;
    }

    /// <summary>How many compartments there are, which is also the slot of the first parameter.</summary>
    public int States { get; }

    public int Time { get; }

    public int Count { get; }

    public OpenPeriods Open { get; }

    public int Drawn(int position) => Time + 1 + position;

    /// <summary>The slot of a compartment, a parameter or time; -1 for anything else.</summary>
    public int Of(Expr leaf) =>
        leaf.Op == Op.Time ? Time
        : leaf.Op != Op.Symbol ? -1
        : _layout.Find(leaf.Name) switch
        {
            { Role: Role.Compartment } slot => slot.Index,
            { Role: Role.Parameter } slot => States + slot.Index,
            _ => -1,
        };

    /// <summary>A formula's derivative by each slot that it reads.</summary>
    public (int Slot, Expr Slope)[] Partials(Expr formula) =>
        [
            .. formula
                .Nodes()
                .Where(leaf => Of(leaf) >= 0)
                .Select(leaf => (Slot: Of(leaf), Slope: formula.Differentiate(leaf)))
                .Where(partial => !partial.Slope.IsZero),
        ];
}
