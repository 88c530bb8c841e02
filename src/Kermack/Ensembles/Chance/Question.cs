using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Ensembles.Chance;

/// <summary>One call in a measure, such as <c>peak(I)</c>. In its arguments, each inner call is the slot of its answer.</summary>
/// <param name="Call">The call.</param>
/// <param name="Slot">Where its answer is kept in the state.</param>
/// <param name="Pass">The run is repeated for nested calls. This is the repetition that answers it, from 1; 0 if it needs none.</param>
/// <param name="From">The start of its window, or the time that it asks about.</param>
/// <param name="To">The end of its window.</param>
internal abstract record Question(Expr Call, int Slot, int Pass, Expr From, Expr To)
{
    /// <summary>A question about the model and not about the run: <c>R0()</c>.</summary>
    public sealed record OfModel(Expr Call, int Slot, int Pass, Expr From) : Question(Call, Slot, Pass, From, From);

    /// <summary>A value at one time.</summary>
    public sealed record Reading(Expr Call, int Slot, int Pass, Expr From, Routine Value) : Question(Call, Slot, Pass, From, From);

    /// <summary>One that the simulator keeps up with as it jumps. The two slots from <paramref name="Window"/> hold its times in order.</summary>
    public sealed record Running(Expr Call, int Slot, int Pass, Expr From, Expr To, int Window, int Accumulator)
        : Question(Call, Slot, Pass, From, To);

    /// <summary>One whose subject changes between jumps, and so is searched as a solver's curve would be.</summary>
    public sealed record Searched(Expr Call, int Slot, int Pass, Expr From, Expr To) : Question(Call, Slot, Pass, From, To);
}
