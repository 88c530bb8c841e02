using Kermack.Modeling;

namespace Kermack.Simulation.Troughs;

/// <summary>Infected compartments that nothing else infects. While they are all tiny, their equations are linear and move nobody else.</summary>
internal sealed class Lineage(int[] states)
{
    public int[] States => states;

    /// <summary>The largest of its compartments.</summary>
    public double Size(ReadOnlySpan<double> state)
    {
        double size = 0;
        foreach (int at in states)
        {
            size = Math.Max(size, Math.Abs(state[at]));
        }

        return size;
    }

    /// <summary>What an event assigns to its compartments.</summary>
    public Assignment[] AssignedBy(ModelEvent change, ModelLayout layout) =>
        [.. change.Assignments.Where(each => layout[each.Target] is { Role: Role.Compartment } slot && states.Contains(slot.Index))];
}
