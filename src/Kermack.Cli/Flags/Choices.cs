using System.CommandLine;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Flags;

internal static class Choices
{
    /// <summary>The member of an enumeration that a flag names; null where it names none.</summary>
    /// <param name="call">The call.</param>
    /// <param name="flag">The flag.</param>
    /// <param name="noun">What the error calls its value; null to name the flag.</param>
    /// <param name="words">In the order of the enumeration.</param>
    public static T? Choice<T>(this ParseResult call, Option<string?> flag, string? noun, params string[] words)
        where T : struct, Enum =>
        call.GetValue(flag) is not { } text ? null
        : Array.IndexOf(words, text.Trim().ToLowerInvariant()) is >= 0 and int at ? (T)(object)at
        : throw Fault.Input(
            noun is null ? Fault.BadCall : Fault.BadOption,
            noun is null ? $"{flag.Name} cannot be '{text}'." : $"There is no {noun} '{text}'.",
            $"Use {Words.List(words, "or")}."
        );

    public static string[] Each(this ParseResult call, Option<string[]> flag) => call.GetValue(flag) ?? [];

    /// <summary>A range such as <c>0.5..10</c>, which the library splits.</summary>
    public static Questions.Amount[] Range(this ParseResult call, Option<string?> flag) => call.GetValue(flag) is { } text ? [text] : [];
}
