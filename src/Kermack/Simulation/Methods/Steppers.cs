namespace Kermack.Simulation.Methods;

internal static class Steppers
{
    /// <summary>The stepper that a run's options ask for.</summary>
    public static IStepper For(RunSpan run, Field field) =>
        run.Options.IsFixedStep
            ? new FixedStepper(
                run.Model,
                field,
                Tableau.Of(run.Options.Method),
                new Grid(run.Start, run.End, run.Options.Step!.Value),
                run.Direction * run.Options.Step.Value
            )
            : new AdaptiveStepper(run.Model, field, run.Options, run.End);
}
