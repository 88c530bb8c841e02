namespace Kermack.Simulation.Methods;

internal interface IStepper
{
    /// <summary>Whether some step has taken a compartment down to below <see cref="Tolerance.Faint"/>.</summary>
    bool HasFaded { get; }

    /// <summary>Says that the state or the rates are not what the last step left, so that nothing carries over.</summary>
    void Restart();

    /// <summary>Takes one step that does not pass a time, describes it in the segment, and leaves the new state.</summary>
    void Step(double time, double stop, Span<double> state, Segment segment);
}

/// <summary>A method that estimates its own error.</summary>
internal interface IAdaptiveMethod
{
    /// <summary>The power of the step with which the error estimate grows.</summary>
    int ErrorOrder { get; }

    /// <summary>The last accepted step times the fastest rate of the linearised equations.</summary>
    double Stiffness { get; }

    /// <summary>Tries a step, and returns its error as a multiple of the tolerance; NaN where it failed.</summary>
    /// <param name="time">Its start.</param>
    /// <param name="step">Its length, with its sign.</param>
    /// <param name="state">The state at its start.</param>
    /// <param name="slope">The rates there.</param>
    /// <param name="next">Takes the state at its end.</param>
    /// <param name="rates">The right-hand side.</param>
    /// <param name="segment">Takes the interpolant, if the error is at most 1.</param>
    double Attempt(
        double time,
        double step,
        Span<double> state,
        ReadOnlySpan<double> slope,
        Span<double> next,
        OneRun rates,
        Segment segment
    );

    /// <summary>The rates at the end of an accepted step.</summary>
    ReadOnlySpan<double> FinalSlope { get; }
}
