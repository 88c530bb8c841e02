using System.Diagnostics.CodeAnalysis;

namespace Kermack.Diagnostics;

/// <summary>Text in which each mention of an option stands between two fences, so that it survives being joined to other text.</summary>
internal static class MarkedText
{
    // Any fixed mark could also be in a user's text. This one is drawn anew in each process, and never leaves it.
    private static readonly string Fence = Guid.NewGuid().ToString("B");

    public static string Of(Option option) => $"{Fence}{option.Name}{(option.Value is null ? "" : $" {option.Value}")}{Fence}";

    public static bool HasMentions([NotNullWhen(true)] string? text) => text?.Contains(Fence, StringComparison.Ordinal) == true;

    public static IEnumerable<Option> Mentions(string? text) =>
        HasMentions(text) ? text.Split(Fence).Where((_, at) => at % 2 == 1).Select(Parsed) : [];

    /// <summary>The text as a person is to read it.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static string? Worded(string? text, Func<Option, string> word) =>
        HasMentions(text) ? string.Concat(text.Split(Fence).Select((piece, at) => at % 2 == 0 ? piece : word(Parsed(piece)))) : text;

    /// <summary>Stores the pieces between the fences, so that another process finds the same mentions.</summary>
    public static void Write(BinaryWriter writer, string text)
    {
        string[] pieces = text.Split(Fence);
        writer.Write(pieces.Length);
        Array.ForEach(pieces, writer.Write);
    }

    public static string Read(BinaryReader reader)
    {
        List<string> pieces = [];
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            pieces.Add(reader.ReadString());
        }

        return string.Join(Fence, pieces);
    }

    private static Option Parsed(string mention) => mention.Split(' ', 2) is [var name, var value] ? new(name, value) : new(mention);
}
