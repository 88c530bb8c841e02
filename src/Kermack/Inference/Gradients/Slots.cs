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
    private readonly Dictionary<(int Stop, int State), int> _kept = [];

    /// <param name="model">An experiment written out, as <see cref="SensitivityModel.Template"/> is.</param>
    /// <param name="periods">Each total that a row needs, with the stops at which its period begins and ends.</param>
    public Slots(Model model, IEnumerable<(int State, int Begin, int End)> periods)
    {
        (_layout, States) = (model.Layout, model.Layout.Compartments.Length);
        Time = States + _layout.Parameters.Length;
        Count = Time + 1 + model.Parts.Events.Select(change => change.DrawCount).DefaultIfEmpty().Max();

        // A slot serves again once the period before has ended, so regular rows need one for each total.
        foreach (var ofState in periods.GroupBy(period => period.State))
        {
            PriorityQueue<int, int> taken = new();
            foreach (var together in ofState.GroupBy(period => period.Begin).OrderBy(group => group.Key))
            {
                int slot = taken.TryPeek(out _, out int until) && until <= together.Key ? taken.Dequeue() : Count++;
                taken.Enqueue(_kept[(together.Key, ofState.Key)] = slot, together.Max(period => period.End));
            }
        }

        KeptAt = _kept.ToLookup(pair => pair.Key.Stop, pair => (pair.Value, pair.Key.State));
    }

    /// <summary>How many compartments there are, which is also the slot of the first parameter.</summary>
    public int States { get; }

    public int Time { get; }

    public int Count { get; }

    /// <summary>For each stop, the totals that are put by there.</summary>
    public ILookup<int, (int Slot, int State)> KeptAt { get; }

    public int Drawn(int position) => Time + 1 + position;

    public int Kept(int stop, int state) => _kept[(stop, state)];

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
