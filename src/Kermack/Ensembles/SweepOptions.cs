using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Ensembles;

/// <summary>A way to draw values from ranges and distributions.</summary>
public enum Sampling
{
    /// <summary>A scrambled Sobol sequence, which covers the space most evenly, and best with a power of two of runs.</summary>
    Sobol,

    /// <summary>A Latin hypercube: one run in each of as many equally likely slices of every value.</summary>
    LatinHypercube,

    /// <summary>Independent draws.</summary>
    Random,
}

/// <summary>What sweeps and sensitivity analyses are both told.</summary>
public record EnsembleOptions
{
    /// <summary>
    /// What to vary: <c>b=0.1..0.5:41</c>, <c>b=0.1,0.2</c>, <c>b=0.1..0.5</c>, <c>b=1e-4..1:log</c> or <c>b~lognormal(-1, 0.5)</c>.
    /// </summary>
    public IReadOnlyList<string> Vary { get; init; } = [];

    /// <summary>What to ask of each run, such as <c>peak(I)</c>.</summary>
    public required IReadOnlyList<string> Measures { get; init; }

    /// <summary>
    /// How many points to draw from the ranges and distributions; by default 1,024 for a sweep and 4,096 for Sobol indices.
    /// </summary>
    public long? Runs { get; init; }

    /// <summary>Selects the draws; by default 0.</summary>
    public ulong Seed { get; init; }

    /// <summary>The most threads to use; by default one for each core. No result depends on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>How each run is solved, and the means to stop.</summary>
    public SimulationOptions Solver { get; init; } = new();
}

/// <summary>Takes one run of a sweep. Runs come in order, one at a time, and the spans last only for the call.</summary>
/// <param name="inputs">The varied values, in the order in which they were given.</param>
/// <param name="measures">The measures, NaN where undefined.</param>
/// <param name="hasFailed">Whether the run failed. Then all its measures are NaN.</param>
public delegate void RunReader(ReadOnlySpan<double> inputs, ReadOnlySpan<double> measures, bool hasFailed);

/// <summary>What a sweep is told. With nothing to vary, it draws from the priors of the model's <c>fit</c> statements.</summary>
public sealed record SweepOptions : EnsembleOptions
{
    /// <summary>How to draw; by default <see cref="Sampling.Sobol"/>.</summary>
    public Sampling? Sampling { get; init; }

    /// <summary>
    /// How to simulate each run as chance events; by default it is solved. Each step then has <see cref="EnsembleOptions.Runs"/> runs.
    /// </summary>
    public ChanceMethod? Stochastic { get; init; }

    /// <summary>Is shown every run.</summary>
    public RunReader? OnRun { get; init; }
}
