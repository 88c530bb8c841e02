using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Measures;
using Kermack.Simulation;
using Kermack.Simulation.Watches;

namespace Kermack.Ensembles;

/// <summary>Makes each run just as a single one is made. It takes any model and any measure, and faster engines fall back on it.</summary>
internal sealed class ScalarEngine(RunPlan plan) : IRunEngine
{
    public void Compute(long first, ReadOnlySpan<double> inputs, Span<double> results, Span<Diagnostic?> failures)
    {
        (int count, int width) = (plan.Inputs.Count, plan.Width);
        for (int run = 0; run < failures.Length; run++)
        {
            failures[run] = ComputeOne(inputs.Slice(run * count, count), results.Slice(run * width, width), first + run);
        }
    }

    /// <returns>Why the run failed, or a warning that a compartment went negative or an infection was lost, or else null.</returns>
    public Diagnostic? ComputeOne(ReadOnlySpan<double> inputs, Span<double> results, long run = 0)
    {
        plan.Options.Cancellation.ThrowIfCancellationRequested();
        try
        {
            Model model = plan.ModelAt(inputs);
            Trajectory? solved = null;
            Trajectory Solve() => solved ??= model.Simulate(plan.OptionsOf(run));

            MeasureEvaluator evaluator = Trajectory.Evaluator(model, Solve);
            for (int i = 0; i < plan.Measures.Count; i++)
            {
                results[i] = evaluator.Evaluate(plan.Measures[i]);
            }

            if (plan.Width > plan.Measures.Count)
            {
                Sample(Solve(), [.. plan.Columns.Select(evaluator.Resolve)]).CopyTo(results[plan.Measures.Count..]);
            }

            return solved is null ? null : Negative(solved) ?? RunWarnings.Losses(solved).FirstOrDefault();
        }
        catch (KermackException failure) when (plan.Chance is null || plan.Inputs.Count > 0)
        {
            // Where only chance tells the runs apart, a failure ends the job, since the others would be a biased sample.
            return failure.Diagnostics.First(found => !found.IsWarning);
        }
    }

    private static Diagnostic? Negative(Trajectory trajectory)
    {
        var watch = new NegativeWatch(trajectory.Run);
        trajectory.Scan(watch);
        return watch.Conclude(trajectory).FirstOrDefault();
    }

    private double[] Sample(Trajectory trajectory, Expr[] columns)
    {
        int times = plan.Times;
        double[] series = new double[columns.Length * times];
        Array.Fill(series, double.NaN);
        trajectory.Scan(
            new Sampler(
                trajectory.Run,
                columns,
                times,
                row => plan.Grid![row],
                (row, _, values) =>
                {
                    for (int column = 0; column < values.Length; column++)
                    {
                        series[(column * times) + row] = values[column];
                    }
                }
            )
        );
        return series;
    }
}
