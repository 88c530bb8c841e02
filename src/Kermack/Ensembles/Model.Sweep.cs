using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Questions;

namespace Kermack;

public sealed partial class Model
{
    /// <summary>Solves the model for many values, on all cores, in memory that does not grow with their number.</summary>
    /// <example>
    /// <code>
    /// double mean = model.Sweep(new() { Vary = ["b=0.0006..0.003:101"], Measures = ["final(I)"] }).Measures["final(I)"].Mean;
    /// </code>
    /// </example>
    /// <param name="options">What to vary and what to measure.</param>
    /// <exception cref="InputException">The options are wrong, or the model lacks a value.</exception>
    /// <exception cref="ComputationException">Every run failed.</exception>
    public SweepResult Sweep(SweepOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        SweepAnswer answer = With(
                new SweepRequest(this)
                {
                    Vary = options.Vary,
                    Sample = options.Sampling,
                    Stochastic = options.Stochastic,
                },
                options
            )
            .Ask(
                new Work
                {
                    Cancellation = options.Solver.Cancellation,
                    OnRun = options.OnRun,
                    Sinks = _ => [],
                }
            );
        return new SweepResult(answer.Runs, answer.Failed, answer.Measures, answer.Warnings);
    }

    /// <summary>Finds elasticities, and where ranges or distributions are given, Sobol indices and partial rank correlations.</summary>
    /// <example>
    /// <code>
    /// IReadOnlyList&lt;Influence&gt; influences = model.Sensitivity(new() { Measures = ["peak(I)"] }).Measures["peak(I)"];
    /// </code>
    /// </example>
    /// <param name="options">What to measure. With nothing to vary, every parameter gets an elasticity.</param>
    /// <exception cref="InputException">The options are wrong, or the model lacks a value.</exception>
    /// <exception cref="ComputationException">The model cannot be solved.</exception>
    public SensitivityResult Sensitivity(EnsembleOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        SensitivityAnswer answer = With(new SensitivityRequest(this) { Vary = options.Vary }, options)
            .Ask(new Work { Cancellation = options.Solver.Cancellation });
        return new SensitivityResult(answer.Measures, answer.Warnings);
    }

    private static T With<T>(T request, EnsembleOptions options)
        where T : JobRequest
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Runs ?? 1, 1);
        return request with
        {
            Measure =
                options.Measures.Count > 0
                    ? options.Measures
                    : throw new InputException(Code.BadMeasure, "There is nothing to measure.", "Give a measure, such as peak(I)."),
            Runs = options.Runs,
            Seed = options.Seed,
            IsSeedImplied = options.Seed == 0,
            Threads = options.Threads,
            Until = options.Solver.Until,
            Method = options.Solver.Method,
            Step = options.Solver.Step,
            Rtol = options.Solver.RelativeTolerance,
            Atol = options.Solver.AbsoluteTolerance,
        };
    }
}
