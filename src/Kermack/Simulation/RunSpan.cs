namespace Kermack.Simulation;

/// <summary>What is known of a run before it is made.</summary>
internal sealed record RunSpan(Model Model, SimulationOptions Options)
{
    public double Start => Model.Start;

    public double End => Options.Until ?? Model.End;

    public int Direction => End < Start ? -1 : 1;

    /// <summary>The fraction of a value below which a difference is the solver's noise, and tells nothing about the model.</summary>
    public double Noise => Options.IsFixedStep ? 1e-14 : 500 * Math.Min(Options.RelativeTolerance ?? 1, SimulationOptions.DefaultTolerance);

    /// <exception cref="Diagnostics.InputException">The model lacks a value, or the options are wrong.</exception>
    public static RunSpan Checked(Model model, SimulationOptions options)
    {
        model.Values.RequireComplete();
        options.Check(model);
        return new RunSpan(model, options);
    }

    /// <summary>Whether the run passes one time before another.</summary>
    public bool IsBefore(double one, double other) => Direction * one < Direction * other;
}
