using Kermack.Compilation;
using Kermack.Ensembles.Lanes;

namespace Kermack.Ensembles;

/// <summary>The one place where an engine is chosen.</summary>
internal static class Engines
{
    // Fewer runs do not repay compiling for lanes.
    private const int FewestForLanes = 32;

    /// <summary>Prepares what all threads share, such as compiled code, and gives the means to make each thread's engine.</summary>
    /// <param name="plan">The runs.</param>
    /// <param name="runs">How many the whole job has, in all its shards.</param>
    /// <exception cref="Diagnostics.InputException">No engine can make such runs.</exception>
    public static Func<IRunEngine> For(RunPlan plan, long runs) =>
        plan.HasJumps ? Chance.ChanceEngine.Prepare(plan)
        : plan.Chance is null && runs >= FewestForLanes && LanePlan.For(plan) is { } lanes ? () => LaneWidth.Create(lanes)
        : () => new ScalarEngine(plan);
}
