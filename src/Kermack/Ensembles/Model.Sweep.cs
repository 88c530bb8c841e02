using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Sensitivities;
using Kermack.Ensembles.Sweeps;
using Kermack.Language.Reading;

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
        List<(string Text, Expr Value)> measures = MeasuresOf(options);
        (Model model, Variation[] varied) = Variation.Install(this, VariationReader.ReadForSweep(this, options.Vary));
        var design = new SweepDesign(varied, options.Sampling, options.Runs, options.Stochastic is not null, () => options.Seed);
        Job job = SweepDesign.Checked(design.JobOf(model, options.Solver, measures, options.Stochastic, () => options.Seed));
        JobResult result = new JobRunner(job)
        {
            Threads = options.Threads,
            Sinks = options.OnRun is { } read ? [new ReaderSink(read)] : [],
        }.Run();
        return new SweepResult(job.Runs, result.Failures.Count, job.MeasureNames.Zip(result.Measures).ToDictionary(), result.Warnings());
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
        List<(string Text, Expr Value)> measures = MeasuresOf(options);
        (Model model, Variation[] varied) = Variation.Install(this, VariationReader.ReadAll(this, options.Vary));
        var study = new SensitivityStudy(model, options.Solver, varied, measures, options.Runs, () => options.Seed);
        return study.Conclude(options.Threads, (job, sinks) => new JobRunner(job) { Threads = options.Threads, Sinks = sinks }.Run());
    }

    private List<(string Text, Expr Value)> MeasuresOf(EnsembleOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Runs ?? 1, 1);
        return options.Measures.Count > 0
            ? [.. options.Measures.Distinct().Select(text => (text, Fragments.Measure(this, text, "measure")))]
            : throw new InputException(Code.BadMeasure, "There is nothing to measure.", "Give a measure, such as peak(I).");
    }

    private sealed class ReaderSink(RunReader read) : IRowSink
    {
        public void Take(RunBlock block)
        {
            for (int row = 0; row < block.Count; row++)
            {
                read(block.InputsOf(row), block.MeasuresOf(row), block.HasFailed(row));
            }
        }
    }
}
