namespace Kermack.Algebra;

/// <summary>
/// What a symbol stands for. One that is made again from its name is equal to it, but of the first kind. That happens to those that a
/// model holds as parameters, <see cref="Fitted"/> and <see cref="Delay"/>, so they are told by equality and not by kind.
/// </summary>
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

    /// <summary>An unknown of a fit.</summary>
    Fitted,

    /// <summary>How far an unknown of a fit moves the moment of an event.</summary>
    Delay,

    /// <summary>The factor by which immunity scales the infections of a host.</summary>
    Immunity,

    /// <summary>A variable that one calculation brings in for itself, such as that of a characteristic polynomial.</summary>
    Auxiliary,
}
