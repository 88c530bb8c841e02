using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Stochastic.Direct;

/// <summary>
/// One jump of Gillespie's direct method (1977, J. Phys. Chem. 81:2340) as straight-line code without a branch, so that runs can
/// take it side by side. Its own entries follow the process's in the state.
/// </summary>
internal sealed class JumpLoop
{
    // Past this the work for a jump, which grows with the model, is more than the rejection method's, which does not.
    private const int LargestTape = 2500;

    public JumpLoop(JumpProcess process)
    {
        (TimeSlot, WaitSlot, PickSlot, LimitSlot) = (process.Size, process.Size + 1, process.Size + 2, process.Size + 3);
        (UnsoundSlot, AlarmSlot, Size) = (process.Size + 4, process.Size + 5, process.Size + 6);
        int[] jumping = [.. process.Reactions.SelectMany(reaction => reaction.Changes.Select(change => change.Slot)).Distinct()];
        Expr[] rates = WithoutSlowDivision(process, jumping),
            sums = new Expr[rates.Length];
        (Expr total, Expr? lowest) = (Expr.Zero, null);
        for (int i = 0; i < rates.Length; i++)
        {
            (sums[i], lowest) = (total += rates[i], lowest is null ? rates[i] : Expr.Apply(Op.Min, lowest, rates[i]));
        }

        Expr next = Expr.Time + (Inputs.State(WaitSlot) / Expr.Apply(Op.Max, total, Expr.Zero)),
            pick = Inputs.State(PickSlot) * total;
        Expr isSound = Expr.Apply(
            Op.And,
            Expr.Apply(Op.LessOrEqual, Expr.Number(JumpProcess.LowestRate), lowest ?? total),
            Expr.Apply(Op.Less, total, Expr.Number(JumpProcess.HighestRate))
        );
        Expr mayJump = Expr.Apply(Op.And, isSound, Expr.Apply(Op.LessOrEqual, next, Inputs.State(LimitSlot)));
        Expr until = Inputs.State(process.UntilSlot);

        Reported = [process.UntilSlot, UnsoundSlot, AlarmSlot];
        Written = [TimeSlot, .. jumping, .. process.Accumulators.Select(each => each.Slot)];
        Tape = TapeBuilder.Build(
            process.Layout,
            [
                process.Alarm.IsZero ? mayJump : Expr.Apply(Op.And, mayJump, Expr.Apply(Op.Not, process.Alarm)),
                next,
                Expr.Apply(Op.Not, isSound),
                process.Alarm,
                next,
                .. jumping.Select(slot => Inputs.State(slot) + Picked(process.Reactions, slot, pick, sums)),
                .. process.Accumulators.Select(each => each.Update.Replace(node => node == until ? next : null)),
            ]
        );
    }

    /// <summary>Its outputs are whether the jump may be made, then the values of <see cref="Reported"/>, then those of <see cref="Written"/>.</summary>
    public Tape Tape { get; }

    /// <summary>The entries that are set when the loop stops, to tell why.</summary>
    public int[] Reported { get; }

    /// <summary>The entries that a jump changes.</summary>
    public int[] Written { get; }

    public int TimeSlot { get; }

    /// <summary>An exponential draw for the next jump. It is kept while a run is looked at, so that looking changes nothing.</summary>
    public int WaitSlot { get; }

    /// <summary>A uniform draw that picks the next reaction.</summary>
    public int PickSlot { get; }

    /// <summary>The time past which the loop must not jump.</summary>
    public int LimitSlot { get; }

    public int UnsoundSlot { get; }

    public int AlarmSlot { get; }

    public int Size { get; }

    /// <summary>It goes by the model alone, so that the method, and with it the path of a seed, does not depend on what is measured.</summary>
    public static bool Suits(JumpProcess process) =>
        !process.RatesDrift
        && 5 * process.Reactions.Length <= LargestTape
        && TapeBuilder.Build(process.Layout, process.RateExprs).Size + (5 * process.Reactions.Length) <= LargestTape;

    // What the first reaction whose running sum passes the pick adds to an entry. Neighbours that add the same need no test between them.
    private static Expr Picked(Reaction[] reactions, int slot, Expr pick, Expr[] sums)
    {
        double[] amounts = Array.ConvertAll(reactions, reaction => Array.Find(reaction.Changes, change => change.Slot == slot).Amount);
        Expr picked = Expr.Number(amounts[^1]);
        for (int i = amounts.Length - 2; i >= 0; i--)
        {
            picked = amounts[i] == amounts[i + 1] ? picked : Expr.If(Expr.Apply(Op.Less, pick, sums[i]), Expr.Number(amounts[i]), picked);
        }

        return picked;
    }

    // Each jump waits for the rates, and a division takes four times as long as a product. The reciprocal of what no jump
    // changes, such as a closed population's N, is worked out before the loop.
    private static Expr[] WithoutSlowDivision(JumpProcess process, int[] jumping)
    {
        var jumps = new ExprFold<bool>(
            (node, jumps) =>
                node.Op == Op.Symbol
                    ? jumping.Contains(Inputs.Find(node) is { Opcode: Opcode.State } input ? input.A : process.Layout.StateOf(node))
                    : Array.Exists(node.Args, arg => jumps[arg])
        );
        var quick = new ExprFold<Expr>(
            (node, quick) =>
                node is { Op: Op.Divide or Op.Share, Args: [var above, var below] } && !jumps[below]
                    ? Expr.Apply(
                        Op.Product,
                        quick[above],
                        node.Op == Op.Divide ? Expr.One / below : Expr.If(below, Expr.One / below, Expr.Number(double.MaxValue))
                    )
                    : node.MapArgs(quick)
        );
        return Array.ConvertAll(process.RateExprs, rate => quick[rate]);
    }
}
