namespace Kermack.Inference.Gradients;

/// <summary>One thing that happened in a run, with what is needed to carry small changes of the <see cref="Slots"/> across it.</summary>
internal abstract record RunEntry;

/// <summary>A step of the solver, and the stops that were read within it.</summary>
/// <param name="Time">When it starts.</param>
/// <param name="Length">Its whole length.</param>
/// <param name="Reach">The share of it that was used, which is below 1 where a condition cut it short.</param>
/// <param name="Terms">Those of its <see cref="Simulation.Segment"/>; 1 where nothing was solved.</param>
/// <param name="State">At its start.</param>
/// <param name="Parameters">With the modes of the switches.</param>
/// <param name="FirstStop">The first stop within it.</param>
/// <param name="EndStop">The first stop after it.</param>
internal sealed record StepEntry(
    double Time,
    double Length,
    double Reach,
    int Terms,
    double[] State,
    double[] Parameters,
    int FirstStop,
    int EndStop
) : RunEntry;

/// <summary>Some slots take new values together. A change in each is then the sum of its terms, in the changes from before.</summary>
internal sealed record UpdateEntry(int[] Targets, SlotTerm[][] Sums) : RunEntry;

/// <summary>An event has drawn values into <see cref="Slots.Drawn"/>, and is about to assign them.</summary>
internal sealed record DrawEntry(RecordedDraw[] Draws) : RunEntry;

/// <summary>A factor on the change in one slot.</summary>
internal readonly record struct SlotTerm(int Slot, double Factor)
{
    public static SlotTerm[] Scaled(SlotTerm[] sum, double factor) =>
        Array.ConvertAll(sum, term => term with { Factor = factor * term.Factor });
}

/// <summary>A random value that was put into a slot.</summary>
/// <param name="Number">Its place in the <see cref="ScoreLayout"/>. For a tied value it is the complement of the unknown's position.</param>
/// <param name="Slot">Where it was put.</param>
/// <param name="From">Its distribution.</param>
/// <param name="Sums">How each of that distribution's numbers changes with the slots.</param>
/// <param name="Score">Its normal score.</param>
/// <param name="Values">What each slot held just after it.</param>
internal sealed record RecordedDraw(int Number, int Slot, Scored From, SlotTerm[][] Sums, double Score, double[] Values);
