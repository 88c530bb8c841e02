using Kermack.Simulation.Methods;

namespace Kermack.Simulation;

/// <summary>One step of a fixed-step method, with the numbers that the solver used.</summary>
/// <param name="Time">Its start.</param>
/// <param name="End">Its end.</param>
/// <param name="Length">The step.</param>
/// <param name="State">The state at its start.</param>
/// <param name="Parameters">The parameters during it.</param>
/// <param name="Slopes">The rates at each stage.</param>
internal sealed record WorkedStep(double Time, double End, double Length, double[] State, double[] Parameters, double[][] Slopes)
{
    public static List<WorkedStep> First(RunSpan run, int count)
    {
        var integrator = new Integrator(run.Model, run.Options);
        (RunStages stages, Segment segment) = (((FixedStepper)integrator.Stepper).Stages, integrator.Segment);
        int size = run.Model.Layout.Compartments.Length;
        List<WorkedStep> steps = [];
        while (steps.Count < count && integrator.Advance())
        {
            if (segment.Terms > 1)
            {
                double[][] slopes =
                [
                    .. Enumerable.Range(0, Tableau.Of(run.Options.Method).Result).Select(stage => stages[stage][..size].ToArray()),
                ];
                steps.Add(
                    new WorkedStep(
                        segment.Start,
                        segment.Start + segment.Step,
                        segment.Step,
                        segment.Row(0)[..size].ToArray(),
                        segment.Regime.Parameters,
                        slopes
                    )
                );
            }
        }

        return steps;
    }

    /// <summary>The state plus the step times a weighted sum of the slopes.</summary>
    public double[] Point(Weights weights) =>
        [
            .. State.Select(
                (value, i) => value + (Length * weights.Stages.Select((stage, term) => weights.Values[term] * Slopes[stage][i]).Sum())
            ),
        ];
}
