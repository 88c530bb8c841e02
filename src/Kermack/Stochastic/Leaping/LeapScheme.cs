using Kermack.Compilation;

namespace Kermack.Stochastic.Leaping;

/// <summary>
/// Euler-multinomial leaps (Bretó, He, Ionides and King 2009, Ann. Appl. Stat. 3:319). In a step each individual leaves its
/// compartment with the chance 1 - exp(-step × its total rate), by one of the competing flows. Other reactions come in Poisson
/// numbers, as far as there is enough for them. The changes take effect at the end of the step. It is shared between threads.
/// </summary>
internal sealed class LeapScheme : IForLanes<Func<Func<Realisation>, ISimulator>>
{
    /// <param name="process">The reactions.</param>
    /// <param name="step">Null for the default of each run's model.</param>
    public LeapScheme(JumpProcess process, double? step)
    {
        (Process, Step, Changes) = (process, step, Array.ConvertAll(process.Reactions, reaction => reaction.Changes));
        ILookup<int, int> bySource = Enumerable
            .Range(0, Changes.Length)
            .ToLookup(reaction => Array.FindAll(Changes[reaction], IsLoss) is [{ Amount: -1 } only] ? only.Slot : -1);
        IGrouping<int, int>[] groups = [.. bySource.Where(exits => exits.Key >= 0)];
        int end = 0;
        Exits = [.. groups.SelectMany(exits => exits)];
        Sources = Array.ConvertAll(groups, exits => (exits.Key, end += exits.Count()));
        Others = [.. bySource[-1]];
    }

    public JumpProcess Process { get; }

    public double? Step { get; }

    /// <summary>Those of each reaction.</summary>
    public Change[][] Changes { get; }

    /// <summary>The reactions that take one individual, by source.</summary>
    public int[] Exits { get; }

    /// <summary>The compartments that are left, and where the exits of each end.</summary>
    public (int Slot, int End)[] Sources { get; }

    public int[] Others { get; }

    /// <summary>A model too large for straight-line code has its groups in the lanes already.</summary>
    public bool SuitsLanes => !LaneWidth.AvoidsVectors && Process.Rates.Tape is not null;

    public bool IsLoss(Change change) => change.Amount < 0 && change.Slot < Process.Layout.Compartments.Length;

    /// <summary>The means to make a simulator for each thread. A seed gives the same runs whichever is chosen.</summary>
    /// <param name="lanes">The width; by default the quickest.</param>
    public Func<Func<Realisation>, ISimulator> Simulators(int? lanes = null) =>
        (lanes ?? (SuitsLanes ? LaneWidth.Best : 1)) is > 1 and int width
            ? LaneWidth.Create(this, width)
            : newRun => new SerialLeap(this, newRun());

    public Func<Func<Realisation>, ISimulator> Create<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T> => newRun => new LeapMethod<T, TLanes>(this, newRun);
}
