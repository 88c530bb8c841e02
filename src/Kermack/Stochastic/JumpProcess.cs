using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Scheduling;

namespace Kermack.Stochastic;

/// <summary>A model as a Markov jump process, with all that follows its runs. It is shared between threads.</summary>
internal sealed class JumpProcess
{
    /// <summary>A rate such as (1 - p - q)E may be below zero by rounding alone. Down to here it counts as zero.</summary>
    public const double LowestRate = -1e-9;

    public const double HighestRate = 1e250;

    private readonly Once<Routine> _rates;
    private int[]? _drivers;

    /// <summary>Nothing may be added to the builder afterward.</summary>
    public JumpProcess(ProcessBuilder parts)
    {
        (Layout, Counts, UntilSlot, RateExprs) = (parts.Model.Layout, parts.Counts, parts.UntilSlot, parts.Rates);
        (Accumulators, Totals, Reactions) = ([.. parts.Accumulators], [.. parts.Totals], WithFollowers(parts));
        Switches = new CompiledSwitches(parts.Table);
        _rates = new Once<Routine>(() => new Routine(Layout, RateExprs, isHot: true));
        Accumulate =
            Accumulators.Length == 0 ? null : new Routine(Layout, Array.ConvertAll(Accumulators, each => each.Update), isHot: true);
        RatesDrift = Array.Exists(RateExprs, rate => rate.Uses(Op.Time));
        Computed = [.. Reactions.Where(reaction => reaction.Flow.Stoichiometry?.Any(change => change.Amount.Literal is null) == true)];

        // A condition such as I > 2t can turn between jumps, at a time that each jump moves. So each jump must be looked at.
        Moving = Array.Exists(parts.Conditions, condition => condition.Uses(Op.Time)) ? new MovingConditions(parts.Model) : null;
        Expr[] watched = Moving is null ? parts.Conditions : [Expr.Time];
        (WatchedSlot, WatchedCount) = (parts.Size, watched.Length);
        Alarm = watched
            .Select(each => Expr.Apply(Op.Not, Expr.Apply(Op.Equal, each, Inputs.State(parts.NewSlot()))))
            .DefaultIfEmpty(Expr.Zero)
            .Aggregate((one, other) => Expr.Apply(Op.Or, one, other));
        Watch = watched.Length == 0 ? null : new Routine(Layout, [.. watched, Alarm], isHot: true);
        Size = parts.Size;
    }

    public ModelLayout Layout { get; }

    /// <summary>The length of the state.</summary>
    public int Size { get; }

    public int UntilSlot { get; }

    public Counts Counts { get; }

    /// <summary>Their changes take in totals and counters.</summary>
    public Reaction[] Reactions { get; }

    /// <summary>The reactions whose amounts are not plain numbers.</summary>
    public Reaction[] Computed { get; }

    public Expr[] RateExprs { get; }

    public Routine Rates => _rates.Value;

    /// <summary>The compartments that the rates depend on.</summary>
    public int[] Drivers =>
        _drivers ??= [
            .. Layout
                .Inliner()[Expr.Sum(Reactions.Select(reaction => reaction.Flow.Rate))]
                .Nodes()
                .Select(Layout.StateOf)
                .Where(Counts.Holds),
        ];

    /// <summary>Whether any rate changes smoothly with time, and not only at stops.</summary>
    public bool RatesDrift { get; }

    public CompiledSwitches Switches { get; }

    public Accumulator[] Accumulators { get; }

    public Routine? Accumulate { get; }

    public (int Slot, int[] Members)[] Totals { get; }

    /// <summary>Whether an event's condition differs from its value at the last stop, which is kept from <see cref="WatchedSlot"/> on.</summary>
    public Expr Alarm { get; }

    /// <summary>The present values of what the alarm watches, and then the alarm.</summary>
    public Routine? Watch { get; }

    public int WatchedSlot { get; }

    public int WatchedCount { get; }

    public MovingConditions? Moving { get; }

    public static bool IsUsable(double rate) => rate is >= LowestRate and < HighestRate;

    private static Reaction[] WithFollowers(ProcessBuilder parts)
    {
        ILookup<int, int> totals = parts
            .Totals.SelectMany(total => total.Members.Select(member => new[] { member, total.Slot }))
            .ToLookup(pair => pair[0], pair => pair[1]);
        ILookup<int, int> counters = parts
            .Counters.SelectMany(counter => counter.Reactions.Select(reaction => new[] { reaction, counter.Slot }))
            .ToLookup(pair => pair[0], pair => pair[1]);
        return
        [
            .. parts.Reactions.Select(
                (reaction, at) =>
                {
                    List<Change> changes = [.. reaction.Changes];
                    foreach (Change change in reaction.Changes)
                    {
                        foreach (int slot in totals[change.Slot])
                        {
                            Reaction.Add(changes, slot, change.Amount);
                        }
                    }

                    foreach (int slot in counters[at])
                    {
                        Reaction.Add(changes, slot, 1);
                    }

                    return reaction with
                    {
                        Changes = [.. changes],
                    };
                }
            ),
        ];
    }
}
