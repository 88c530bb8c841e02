using System.Text.RegularExpressions;
using Kermack.Diagnostics;

namespace Kermack.Reports.Documents;

/// <summary>Sets a view's plain text as paragraphs and tables, as the page does, and leaves out its advice.</summary>
internal static partial class TextBlocks
{
    // Advice is what names an option, so options are worded as this and then looked for.
    private const string Mark = "\uE000";

    /// <summary>The wording for a text that is to lose its advice.</summary>
    public static string Marking(Option _) => Mark;

    public static IEnumerable<Block> Of(string text) =>
        text.Split("\n\n").SelectMany(part => Blocks(part.Split('\n', StringSplitOptions.RemoveEmptyEntries)));

    /// <summary>Sentences without those, and without the asides in brackets, that name an option.</summary>
    public static string WithoutAdvice(string sentences) =>
        string.Join(
                ' ',
                SentenceGap().Split(Aside().Replace(sentences, "")).Where(sentence => !sentence.Contains(Mark, StringComparison.Ordinal))
            )
            .Trim();

    private static IEnumerable<Block> Blocks(string[] lines)
    {
        static Block[] Words(IEnumerable<string> lines) =>
            WithoutAdvice(string.Join(' ', lines.Select(line => line.Trim()))) is { Length: > 0 } words
                ? [new TextBlock(Prose.Plain(words))]
                : [];
        (int first, int last) = (Array.FindIndex(lines, Row().IsMatch), Array.FindLastIndex(lines, Row().IsMatch));
        if (first < 0)
        {
            return Array.TrueForAll(lines, line => line.EndsWith('.')) ? Words(lines) : lines.SelectMany(line => Words([line]));
        }

        // A heading over a single column has no gap, and is told by its indent.
        first -= first > 0 && lines[first - 1].StartsWith("   ", StringComparison.Ordinal) ? 1 : 0;
        return [.. Words(lines[..first]), new TableBlock(Cells(lines[first..(last + 1)])), .. Words(lines[(last + 1)..])];
    }

    private static string[][] Cells(string[] lines)
    {
        int width = lines.Max(line => line.Length);
        string[] padded = Array.ConvertAll(lines, line => line.PadRight(width));
        string inked = string.Concat(Enumerable.Range(0, width).Select(at => Array.Exists(padded, line => line[at] != ' ') ? 'x' : ' '));
        Match[] columns = [.. Column().Matches(inked).Cast<Match>()];
        return Array.ConvertAll(padded, line =>
            Array.ConvertAll(columns, column => Prose.Plain(line.Substring(column.Index, column.Length).Trim()))
        );
    }

    // Three blanks part the columns of a table.
    [GeneratedRegex(@"\S {3}")]
    private static partial Regex Row();

    [GeneratedRegex("x+( {1,2}x+)*")]
    private static partial Regex Column();

    [GeneratedRegex(@"(?<=\.) +")]
    private static partial Regex SentenceGap();

    [GeneratedRegex(@" \([^()]*\uE000[^()]*\)")]
    private static partial Regex Aside();
}
