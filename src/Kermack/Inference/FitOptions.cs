using Kermack.Ensembles.Parts;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Inference;

/// <summary>How a model is fitted.</summary>
public sealed record FitOptions
{
    /// <summary>Measures to estimate besides the fitted values, such as <c>R0()</c>.</summary>
    public IReadOnlyList<string> Measures { get; init; } = [];

    /// <summary>Whether to sample the posterior. Each fitted value then needs a prior or bounds.</summary>
    public bool Bayes { get; init; }

    /// <summary>Whether the priors count too, so that the estimates are the posterior's maximum and not the likelihood's.</summary>
    public bool Map { get; init; }

    /// <summary>Whether to take the model's own values, with no search. Draws are still integrated out.</summary>
    public bool Evaluate { get; init; }

    /// <summary>Fits the model as whole individuals, with a particle filter over its jumps and draws. By default the equations are fitted.</summary>
    public ChanceMethod? Stochastic { get; init; }

    /// <summary>The length of a leap, for <see cref="ChanceMethod.Leap"/>; by default that of a run.</summary>
    public double? Leap { get; init; }

    /// <summary>The number of particles, which is otherwise chosen. Without <see cref="Stochastic"/> they follow the equations with their draws.</summary>
    public int? Particles { get; init; }

    /// <summary>The draws that each of the four chains keeps; by default 1,000.</summary>
    public int Samples { get; init; } = 1000;

    /// <summary>The number of searches, the first from the model's own values. By default they go on until several agree.</summary>
    public int? Starts { get; init; }

    /// <summary>The seed of the starts, the chains and the predictions; by default 1.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The most threads to use. Results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>How each run is solved, and the means to cancel. The relative tolerance is 1e-9, or 1e-7 with draws, unless it says otherwise.</summary>
    public SimulationOptions Solver { get; init; } = new();

    /// <summary>Whether only a forecast is wanted, so that a <see cref="BriefFit"/> will do.</summary>
    internal bool IsBrief { get; init; }

    /// <summary>The starts or chains of a fit with particles, where they were computed elsewhere.</summary>
    internal PartSet? Parts { get; init; }

    internal bool UsesParticles => Stochastic is not null || Particles is not null;

    /// <summary>Told of each stage as it begins, and then of how many of its jobs are done, of how many.</summary>
    internal Action<string, long, long>? Progress { get; init; }
}
