using System.Text;
using Kermack.Diagnostics;

namespace Kermack.Reports.Charts;

/// <summary>Text measured by the advance widths of Inter.</summary>
internal static class Lettering
{
    private static readonly Dictionary<int, (float Regular, float Bold)> Advances = ReadAdvances();

    /// <summary>On one line, and without the characters that XML forbids.</summary>
    public static string Clean(string text) =>
        string.Concat(Printable.Text(text).Replace('\n', ' ').EnumerateRunes().Where(rune => rune.Value is not (0xFFFE or 0xFFFF)));

    /// <summary>The room to leave: more than Inter needs, since the viewer of an SVG may choose a wider font.</summary>
    public static float Width(string text, float size, bool bold = false) =>
        size
        * Clean(text)
            .EnumerateRunes()
            .Sum(rune =>
                !Advances.TryGetValue(rune.Value, out var advance) ? rune.Utf16SequenceLength
                : bold ? 1.16f * advance.Bold
                : 1.08f * advance.Regular
            );

    public static string Shortened(string text, float size, float width) =>
        Fitting(text, size, width, false) is var fitting && fitting == text.Length ? text : text[..Math.Max(0, fitting - 1)] + "…";

    public static List<string> Wrap(string text, float size, float width, int mostLines, bool bold = false)
    {
        List<string> lines = [];
        for (text = text.Trim(); text.Length > 0 && lines.Count < mostLines;)
        {
            int end = Math.Max(1, Fitting(text, size, width, bold));
            end =
                text.IndexOf('\n', 0, end) is > 0 and var feed ? feed
                : end < text.Length && LastBreak(text, end) is > 0 and var space ? space
                : end;
            lines.Add(text[..end] + (lines.Count == mostLines - 1 && end < text.Length ? "…" : ""));
            text = text[end..].TrimStart();
        }

        return lines;
    }

    // A name stays on one line with its value.
    private static int LastBreak(string text, int end)
    {
        int space = text.LastIndexOf(' ', end);
        while (space > 0 && (text[space - 1] == '=' || text.AsSpan(space + 1) is ['=', ..]))
        {
            space = text.LastIndexOf(' ', space - 1);
        }

        return space;
    }

    private static int Fitting(string text, float size, float width, bool bold)
    {
        int length = 0;
        foreach (Rune rune in text.EnumerateRunes().TakeWhile(rune => (width -= Width(rune.ToString(), size, bold)) >= 0))
        {
            length += rune.Utf16SequenceLength;
        }

        return length;
    }

    // Typeface.targets writes each character with its two widths, in ten-thousandths of an em.
    private static Dictionary<int, (float, float)> ReadAdvances()
    {
        using var reader = new BinaryReader(typeof(Lettering).Assembly.GetManifestResourceStream("Inter.widths")!);
        Dictionary<int, (float, float)> advances = [];
        while (reader.BaseStream.Position < reader.BaseStream.Length)
        {
            advances.Add(reader.ReadUInt16(), (reader.ReadUInt16() / 1e4f, reader.ReadUInt16() / 1e4f));
        }

        return advances;
    }
}
