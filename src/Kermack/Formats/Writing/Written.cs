using Kermack.Diagnostics;

namespace Kermack.Formats.Writing;

/// <summary>A model in another format, and what that format had no place for.</summary>
internal sealed record Written(string Text, IReadOnlyList<Diagnostic> Warnings)
{
    public string Text { get; } = Text.Length <= Limits.ModelBytes ? Text : throw TooLong();

    public static InputException TooLong() =>
        Limits.Exceeded(
            "Written out, the model is too long",
            $"{Limits.ModelBytes >> 20} MB",
            "Use fewer groups, or give shared parts names."
        );

    /// <summary>Groups of lines, with an empty line between those that are not empty.</summary>
    public static string Paragraphs(IEnumerable<IEnumerable<string>> sections)
    {
        long length = 0;
        string Counted(string line) => (length += line.Length) <= Limits.ModelBytes ? line + "\n" : throw TooLong();
        return string.Join("\n", sections.Select(lines => string.Concat(lines.Select(Counted))).Where(text => text.Length > 0));
    }
}
