using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Reports.Runs;

/// <summary>Measures that are asked for beside a command's own answer.</summary>
internal static class MeasuresAside
{
    /// <summary>Their values, and the warnings of the run if they needed one, else those of the model.</summary>
    public static (double[] Values, IReadOnlyList<Diagnostic> Warnings) Of(
        Model model,
        SimulationOptions options,
        List<(string Text, Expr Value)> measures
    )
    {
        Trajectory? run = null;
        MeasureEvaluator evaluator = Trajectory.Evaluator(model, () => run = model.Simulate(options));
        double[] values = [.. measures.Select(measure => evaluator.Evaluate(measure.Value))];
        return (
            values,
            [.. model.Warnings.Union(run?.Warnings ?? []), .. UndefinedMeasures.Reasons(model, measures, values, options.Cancellation)]
        );
    }
}
