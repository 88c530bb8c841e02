using System.Globalization;

namespace Kermack.Algebra;

/// <summary>
/// How each kind of symbol is spelt. Symbols are equal where their names are, so no two kinds share a spelling, and no model can
/// declare a name that is spelt as another kind's.
/// </summary>
internal static class SymbolNames
{
    public static string Spell(SymbolKind kind, int position, string label) =>
        kind switch
        {
            SymbolKind.StateEntry => "%s" + Digits(position),
            SymbolKind.ParameterEntry => "%p" + Digits(position),
            SymbolKind.Argument => "#" + Digits(position),
            SymbolKind.FreeIndex => $"@{label}@",
            SymbolKind.BoundIndex => $"@{label}@{Digits(position)}",
            SymbolKind.Column => $"\"{label}\"",
            SymbolKind.Fitted => "#fit" + Digits(position),
            SymbolKind.Delay => "#delay" + Digits(position),
            SymbolKind.Immunity => "#immunity" + Digits(position),
            SymbolKind.Auxiliary => "#" + label,
            _ => label,
        };

    /// <summary>What the model calls a symbol: an index's own name, or a column's heading.</summary>
    public static string LabelOf(Expr symbol) =>
        symbol.Kind switch
        {
            SymbolKind.FreeIndex or SymbolKind.Column => symbol.Name[1..^1],
            SymbolKind.BoundIndex => symbol.Name[1..symbol.Name.LastIndexOf('@')],
            _ => symbol.Name,
        };

    private static string Digits(int position) => position.ToString(CultureInfo.InvariantCulture);
}
