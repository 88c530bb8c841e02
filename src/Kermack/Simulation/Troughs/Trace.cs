using Kermack.Simulation.Methods;

namespace Kermack.Simulation.Troughs;

/// <summary>The sizes of a faint lineage, lifted into the range of numbers by a power of two.</summary>
/// <param name="Lineage">Whose they are.</param>
/// <param name="Lifted">A value for each of its compartments.</param>
/// <param name="Debt">The power of two by which they are too large.</param>
internal sealed record Trace(Lineage Lineage, double[] Lifted, int Debt)
{
    /// <summary>Lifted values are about this large: far from underflow, and far too small to move anything of ordinary size.</summary>
    public const double Height = 1e-100;

    /// <summary>Whether the lineage is large enough for the run itself to hold it.</summary>
    public bool HasSurfaced { get; private init; }

    /// <summary>Reads a lineage from a state in which it is not empty, and is already too large by a power of two.</summary>
    public static Trace Of(Lineage lineage, ReadOnlySpan<double> state, int debt = 0)
    {
        double size = lineage.Size(state);
        int lift = Math.ILogB(Height) - Math.ILogB(size);
        double[] lifted = new double[lineage.States.Length];
        for (int i = 0; i < lifted.Length; i++)
        {
            lifted[i] = Math.ScaleB(state[lineage.States[i]], lift);
        }

        return new Trace(lineage, lifted, debt + lift) { HasSurfaced = Math.ScaleB(size, -debt) >= Tolerance.Faint };
    }

    public void WriteLifted(Span<double> state) => Write(state, 0);

    public void WriteTrue(Span<double> state) => Write(state, -Debt);

    private void Write(Span<double> state, int power)
    {
        for (int i = 0; i < Lifted.Length; i++)
        {
            state[Lineage.States[i]] = Math.ScaleB(Lifted[i], power);
        }
    }
}
