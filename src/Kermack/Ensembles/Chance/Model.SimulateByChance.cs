using Kermack.Diagnostics;
using Kermack.Ensembles.Chance;

namespace Kermack;

public sealed partial class Model
{
    /// <summary>Runs the model many times as chance events among individuals.</summary>
    /// <param name="runs">How many times.</param>
    /// <param name="options">By default the exact method, with a seed of its own choice.</param>
    /// <exception cref="InputException">A count is not whole, a flow is no kind of event, or the options are wrong.</exception>
    /// <example>
    /// <code>
    /// var runs = model.SimulateByChance(10_000, new() { Seed = 1 });
    /// double typicalPeak = runs.Measure("peak(I)").Median;
    /// double? fizzles = runs.EarlyExtinction()?.Chance;
    /// </code>
    /// </example>
    public ChanceRuns SimulateByChance(long runs = ChanceRuns.DefaultCount, ChanceOptions? options = null) =>
        new(this, runs, options ?? new());
}
