using System.Diagnostics.CodeAnalysis;

namespace Kermack.Diagnostics;

/// <summary>An option that a message names. Each front end words it as its own flag, field or argument.</summary>
/// <param name="Name">The option's key in snake_case, such as <c>time_column</c>.</param>
/// <param name="Value">An example of a value, if the message gives one. It is as shown, so free text has its quotation marks.</param>
[SuppressMessage("Naming", "CA1716", Justification = "It is a keyword of Visual Basic alone, which can write [Option].")]
public sealed record Option(string Name, string? Value = null)
{
    /// <summary>The wording for C#, such as <c>Until = 100</c>.</summary>
    public override string ToString() =>
        string.Concat(Name.Split('_').Select(word => word is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : ""))
        + (Value is null ? "" : $" = {Value}");

    /// <summary>The wording of the command line, which a model also uses to say how its tables are read.</summary>
    internal static string AsFlag(Option option) => $"--{option.Name.Replace('_', '-')}{(option.Value is null ? "" : $" {option.Value}")}";

    internal static string AsProperty(Option option) => option.ToString();
}
