namespace Kermack.Algebra;

/// <summary>What a symbol stands for. Only one of the first kind can be made again from its name.</summary>
internal enum SymbolKind : byte
{
    /// <summary>Whatever its name means to the model, or to the calculation that made it up.</summary>
    Named,

    /// <summary>An entry of compiled code's state vector.</summary>
    StateEntry,

    /// <summary>An entry of compiled code's parameter vector.</summary>
    ParameterEntry,

    /// <summary>An argument in the body of a function that the model defines.</summary>
    Argument,

    /// <summary>An index of groups that no sum binds.</summary>
    FreeIndex,

    /// <summary>An index of groups that a sum binds. Its position is where the sum names it in the text.</summary>
    BoundIndex,

    /// <summary>The number that a column of data has in the row at hand.</summary>
    Column,
}
