namespace Kermack.Simulation.Troughs;

/// <summary>One step of a run, with all that is needed to take it again.</summary>
/// <param name="Start">Where it starts.</param>
/// <param name="End">Where it ends.</param>
/// <param name="First">The state at its start.</param>
/// <param name="Last">The state at its end.</param>
/// <param name="Parameters">The parameters and modes during it.</param>
/// <param name="Slides">The switches along which the solution slides, if any.</param>
internal sealed record Stretch(double Start, double End, double[] First, double[] Last, double[] Parameters, Slide[]? Slides);
