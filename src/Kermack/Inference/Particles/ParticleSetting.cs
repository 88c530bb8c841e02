using Kermack.Simulation;
using Kermack.Stochastic;
using Kermack.Stochastic.Leaping;
using MathNet.Numerics.Statistics;

namespace Kermack.Inference.Particles;

/// <summary>The uses of chance in a fit with particles. Each has seeds of its own.</summary>
internal enum ParticleUse
{
    Screening = 660,
    Searching,
    Comparing,
    Counting,
    Profiling,
    Reporting,
    Sampling,
    Weighing,
    Tracing,
}

/// <summary>What all the stages of one fit with particles share.</summary>
internal sealed class ParticleSetting
{
    // The equations need not be solved more closely than the particles can tell.
    private const double Tolerance = 1e-6;

    private const int Pilots = 12;
    private const int InPilot = 500;

    // Beyond this a fit would take hours, and its warning says what to do.
    private const int MostChosen = 32_000;

    private readonly SimulationOptions _solver;

    /// <exception cref="Diagnostics.InputException">Particles cannot follow the model.</exception>
    public ParticleSetting(Objective objective, FitOptions options)
    {
        (Objective, Options, Method, Experiment experiment) = (
            objective,
            options,
            options.Stochastic ?? ChanceMethod.Draws,
            objective.Likelihood.Problem.Experiments[0]
        );

        // The leap is part of the model that is fitted, so it must not move with the values.
        Leap = Method == ChanceMethod.Leap ? options.Leap ?? LeapStep.Default(experiment.Model, Problem.Binding!.Last) : null;
        _solver =
            Method != ChanceMethod.Draws ? options.Solver with { Step = Leap }
            : options.Solver.IsFixedStep ? options.Solver
            : options.Solver with
            {
                RelativeTolerance = options.Solver.RelativeTolerance ?? Tolerance,
                AbsoluteTolerance = objective.Likelihood.Options.AbsoluteTolerance,
            };
        Model = ModelOf(experiment, null);
    }

    public Objective Objective { get; }

    public FitProblem Problem => Objective.Likelihood.Problem;

    public FitProgress Progress => Objective.Progress;

    public FitOptions Options { get; }

    public ChanceMethod Method { get; }

    public double? Leap { get; }

    public ParticleModel Model { get; }

    public ParticleModel ModelOf(Experiment experiment, ParticleQuestions? asked) => new(experiment, Problem, Method, _solver, asked);

    public ParticleFilter NewFilter() => new(Model) { Stepping = Progress.Tick };

    public ulong Seed(ParticleUse use, long job = 0) => new RandomStream(RandomStream.Branch(Options.Seed, (int)use), job).NextBits();

    /// <summary>The variance of one filter's log-likelihood at some values, times its particles, which is nearly the same for any number.</summary>
    public double Noisiness(double[] values)
    {
        for (int count = InPilot; ; count *= 4)
        {
            double[] logs = Progress.Map("Choosing the number of particles", Pilots, Options.Threads, NewFilter, (filter, at) =>
                filter.LogLikelihood(values, count, Seed(ParticleUse.Counting, count + at))
            );

            // The rule holds only once there are enough particles.
            double variance = logs.Variance();
            if (variance < 3 || count >= MostChosen / 4)
            {
                return double.IsFinite(variance) ? variance * count : double.PositiveInfinity;
            }
        }
    }

    /// <summary>The particles that give a log-likelihood about this variance.</summary>
    public static int CountFor(double noisiness, double variance, int fewest) =>
        (int)Math.Clamp(100 * Math.Ceiling(noisiness / variance / 100), fewest, MostChosen);
}
