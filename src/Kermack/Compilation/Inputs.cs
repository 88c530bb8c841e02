using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>Symbols for inputs of compiled code that the model has no name for.</summary>
internal static class Inputs
{
    /// <summary>An entry of the parameter vector, past the model's own.</summary>
    public static Expr Parameter(int slot) => Expr.SymbolOf(SymbolKind.ParameterEntry, slot);

    /// <summary>An entry of the state vector, past the model's own.</summary>
    public static Expr State(int slot) => Expr.SymbolOf(SymbolKind.StateEntry, slot);

    public static Instruction? Find(Expr symbol) =>
        symbol.Kind switch
        {
            SymbolKind.ParameterEntry => new Instruction(Opcode.Parameter, symbol.Position),
            SymbolKind.StateEntry => new Instruction(Opcode.State, symbol.Position),
            _ => null,
        };
}
