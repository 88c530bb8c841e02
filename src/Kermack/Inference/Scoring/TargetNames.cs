using Kermack.Diagnostics;
using Kermack.Tables;

namespace Kermack.Inference.Scoring;

/// <summary>Pairs the columns of a table with the names that a hub has for them.</summary>
internal static class TargetNames
{
    /// <summary>The target of each column that some texts name, as <c>COLUMN=NAME</c>, or as <c>NAME</c> for the only column.</summary>
    /// <param name="given">The texts.</param>
    /// <param name="columns">Those to choose from.</param>
    /// <param name="only">The column that a bare name stands for, if there is one.</param>
    /// <exception cref="InputException">A column is unknown or not named, or a column or a name comes twice.</exception>
    public static Dictionary<string, string> Read(IReadOnlyList<string> given, string[] columns, string? only)
    {
        Dictionary<string, string> targets = [];
        foreach (string text in given)
        {
            string[] parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
            string? column = parts.Length == 1 ? only : columns.ElementAtOrDefault(Words.IndexOfColumn(columns, parts[0]));
            if (column is null || parts[^1].Length == 0 || targets.ContainsValue(parts[^1]) || !targets.TryAdd(column, parts[^1]))
            {
                throw new InputException(
                    Code.WhichTarget,
                    $"{Mention.Target} is given {Words.Quoted(text)}, but must give one name of its own to one of {Words.List(columns, "or")}.",
                    $"Write it as in: {Mention.Target.With($"{columns.FirstOrDefault()}=wk inc flu hosp")}"
                );
            }
        }

        return targets;
    }

    /// <summary>The target of each observed column, which is its own heading unless it is given another.</summary>
    public static Dictionary<string, string> OfAll(IReadOnlyList<string> given, string[] columns)
    {
        Dictionary<string, string> named = Read(given, columns, columns is [var only] ? only : null),
            all = columns.Distinct().ToDictionary(column => column, column => named.GetValueOrDefault(column, column));
        return all.Values.Distinct().Count() == all.Count
            ? all
            : throw new InputException(Code.WhichTarget, $"{Mention.Target} gives a column the name of another.", "Choose another name.");
    }
}
