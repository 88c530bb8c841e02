namespace Kermack.Simulation;

/// <summary>Where a run is kept between two stretches of it. Copying these numbers copies the run.</summary>
internal readonly ref struct SavedRun(Span<double> state, Span<double> parameters, Span<double> memory)
{
    public Span<double> State { get; } = state;

    /// <summary>The model's parameters. It is empty where they are still those of the model itself.</summary>
    public Span<double> Parameters { get; } = parameters;

    /// <summary>What its <see cref="EventQueue"/> remembers.</summary>
    public Span<double> Memory { get; } = memory;
}
