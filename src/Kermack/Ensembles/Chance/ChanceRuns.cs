using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>How a model is simulated as chance events.</summary>
public sealed record ChanceOptions
{
    /// <summary>The method; by default <see cref="ChanceMethod.Exact"/>.</summary>
    public ChanceMethod Method { get; init; }

    /// <summary>The same seed gives the same runs. By default one is chosen.</summary>
    public ulong? Seed { get; init; }

    /// <summary>The end of each run; by default the model's own.</summary>
    public double? Until { get; init; }

    /// <summary>The length of a leap; by default about a hundredth of the shortest mean stay in a compartment.</summary>
    public double? Step { get; init; }

    /// <summary>The most threads to use; by default one for each core. No result depends on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }
}

/// <summary>
/// Stochastic runs of one model. They take no memory: each question makes them again from the seed, so all answers are about
/// the very same runs.
/// </summary>
public sealed class ChanceRuns
{
    internal const long DefaultCount = 1000;

    private readonly RunPlan _plan;
    private readonly int _threads;

    internal ChanceRuns(Model model, long runs, ChanceOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(runs, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1, nameof(options));
        _plan = new RunPlan(
            model,
            new()
            {
                Until = options.Until,
                Step = options.Step,
                Cancellation = options.Cancellation,
            }
        )
        {
            Chance = options.Method,
            Seed = options.Seed ?? RandomStream.NewSeed(),
        };
        ChanceEngine.Check(_plan);
        (Count, _threads) = (runs, options.Threads);
    }

    /// <summary>The number of runs.</summary>
    public long Count { get; }

    /// <summary>The seed that was given or chosen.</summary>
    public ulong Seed => _plan.Seed;

    /// <summary>A measure over all runs.</summary>
    /// <param name="measure">Such as <c>peak(I)</c>. The mean of a condition, such as <c>final(R) &gt; 100</c>, is its chance.</param>
    /// <exception cref="KermackException">The measure cannot be read, or a run failed.</exception>
    public Distribution Measure(string measure) => Run([Read(measure)]).Measures[0];

    /// <summary>Several measures, for the work of one.</summary>
    /// <param name="measures">The measures.</param>
    /// <exception cref="KermackException">A measure cannot be read, or a run failed.</exception>
    public IReadOnlyList<Distribution> Measures(params IEnumerable<string> measures) => Run([.. measures.Select(Read)]).Measures;

    /// <summary>How often the infection died out early; null for a model that is no epidemic, and where only the draws are random.</summary>
    public Extinction? EarlyExtinction() =>
        Outbreak.Of(_plan) is { } outbreak ? outbreak.ExtinctionIn(Run([outbreak.DiedEarly, outbreak.IsSmall])) : null;

    /// <summary>One run's step function: the start, each change, and the end.</summary>
    /// <param name="column">A compartment, or any expression in the model's names.</param>
    /// <param name="run">The run's number, from 0.</param>
    public IReadOnlyList<(double Time, double Value)> Path(string column, long run = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(run);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(run, Count);
        List<(double Time, double Value)> path = [];
        SamplePath.Changes(_plan, run, [Read(column)], (time, values) => path.Add((time, values[0])));
        return path;
    }

    private Expr Read(string text) => Fragments.Measure(_plan.Model, text, "measure");

    private JobResult Run(Expr[] measures) =>
        new JobRunner(new Job(_plan with { Measures = measures }, Count, [])) { Threads = _threads }.Run();
}
