using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Measures;

namespace Kermack.Ensembles.Chance;

/// <summary>A number that each random path gives, such as <c>peak(I)</c>, and the way in which it is gathered.</summary>
/// <param name="Node">The call. In its arguments, each inner call is the slot of its answer.</param>
/// <param name="Slot">Where its answer is kept in the state.</param>
/// <param name="Pass">The run is repeated for nested calls. This is the repetition that answers it, from 1; 0 if it needs none.</param>
/// <param name="From">The start of its window, or the time that it asks about.</param>
/// <param name="To">The end of its window.</param>
internal abstract record PathFunctional(Expr Node, int Slot, int Pass, Expr From, Expr To)
{
    public MeasureCall Call { get; } = MeasureCall.Of(Node)!.Value;

    /// <summary>One about the model and not about the run: <c>R0()</c>.</summary>
    public sealed record OfModel(Expr Node, int Slot, int Pass, Expr From) : PathFunctional(Node, Slot, Pass, From, From);

    /// <summary>A value at one time.</summary>
    public sealed record Reading(Expr Node, int Slot, int Pass, Expr From, Routine Value) : PathFunctional(Node, Slot, Pass, From, From);

    /// <summary>One that the simulator keeps up with as it jumps. The two slots from <paramref name="Window"/> hold its times in order.</summary>
    public sealed record Running(Expr Node, int Slot, int Pass, Expr From, Expr To, int Window, int Accumulator)
        : PathFunctional(Node, Slot, Pass, From, To);

    /// <summary>One whose subject changes between jumps, and so is searched as a solver's curve would be.</summary>
    public sealed record Searched(Expr Node, int Slot, int Pass, Expr From, Expr To) : PathFunctional(Node, Slot, Pass, From, To);
}
