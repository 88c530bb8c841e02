using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>A run at one fixed step. Its values are NaN, and it has no curve, if it failed.</summary>
internal sealed record StepTrial(double Step, double[] Values, Curves? Curve);

/// <summary>The same measures at several fixed steps, beside those of the accurate solution.</summary>
internal sealed class StepComparison
{
    public const int MostSteps = 8;

    private const int MostEnds = 20;

    /// <param name="outputs">The run at the first step. Without measures, the ends of what it shows are compared.</param>
    /// <param name="steps">The steps.</param>
    /// <param name="drawn">The curve to gather.</param>
    public StepComparison(RunOutputs outputs, double[] steps, (string Name, Expr Value) drawn)
    {
        RunSpan run = outputs.Run;
        Measures =
            outputs.Measures.Count > 0
                ? outputs.Measures
                :
                [
                    .. outputs
                        .Shown.Take(MostEnds)
                        .Select(column => ($"final({column.Name})", Expr.Call(MeasureNames.Final, column.Value))),
                ];
        StepTrial Try(double step, SimulationOptions options, string whose)
        {
            var own = RunSpan.Checked(run.Model, options);
            void Tell(Diagnostic found) =>
                Warnings.Add(Diagnostic.Warning(found.Code, $"{whose}: {found.MarkedMessage}", found.MarkedMend));
            try
            {
                var curve = new Curves(own, [drawn]);
                var trajectory = new Trajectory(own, [curve], true);
                MeasureEvaluator evaluator = trajectory.Evaluator();
                double[] values = [.. Measures.Select(measure => evaluator.Evaluate(measure.Value))];

                // The run itself tells of the first step.
                trajectory.Warnings.Where(_ => step != steps[0]).ToList().ForEach(Tell);
                return new StepTrial(step, values, curve);
            }
            catch (ComputationException failure)
            {
                Tell(failure.Diagnostics[0]);
                return new StepTrial(step, [.. Measures.Select(_ => double.NaN)], null);
            }
        }

        Trials = Array.ConvertAll(steps, step => Try(step, run.Options with { Step = step }, $"With step {NumberText.Rounded(step)}"));
        Accurate = Try(0, run.Options with { Method = Method.Auto, Step = null, RelativeTolerance = 1e-12 }, "In the accurate solution");
    }

    public List<(string Text, Expr Value)> Measures { get; }

    public StepTrial[] Trials { get; }

    public StepTrial Accurate { get; }

    public List<Diagnostic> Warnings { get; } = [];

    public double Error(int trial, int measure) => Trials[trial].Values[measure] - Accurate.Values[measure];

    /// <summary>Past nine figures the accurate solution is no judge.</summary>
    public bool IsTooSmallToTell(int trial, int measure) => Math.Abs(Error(trial, measure)) <= 1e-9 * Math.Abs(Accurate.Values[measure]);

    /// <summary>The p for which the error goes as the step to the power p, from the step before. Errors of opposite signs follow no power.</summary>
    public double Order(int trial, int measure) =>
        trial == 0 || IsTooSmallToTell(trial, measure) || IsTooSmallToTell(trial - 1, measure)
            ? double.NaN
            : Math.Log(Error(trial - 1, measure) / Error(trial, measure)) / Math.Log(Trials[trial - 1].Step / Trials[trial].Step);
}
