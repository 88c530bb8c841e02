using System.Globalization;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>Symbols for inputs of compiled code that the model has no name for. No name in a model can start as they do.</summary>
internal static class Inputs
{
    /// <summary>An entry of the parameter vector, past the model's own.</summary>
    public static Expr Parameter(int slot) => Expr.Symbol("%p" + slot.ToString(CultureInfo.InvariantCulture));

    /// <summary>An entry of the state vector, past the model's own.</summary>
    public static Expr State(int slot) => Expr.Symbol("%s" + slot.ToString(CultureInfo.InvariantCulture));

    public static Instruction? Find(Expr symbol) =>
        symbol.Name is ['%', var kind, ..]
            ? new Instruction(kind == 'p' ? Opcode.Parameter : Opcode.State, int.Parse(symbol.Name.AsSpan(2), CultureInfo.InvariantCulture))
            : null;
}
