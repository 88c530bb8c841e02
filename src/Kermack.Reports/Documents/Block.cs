using System.Text;
using Kermack.Diagnostics;
using Kermack.Reports.Charts;

namespace Kermack.Reports.Documents;

/// <summary>A piece of a document, free of any format. Sentences and cells are <see cref="Prose"/>.</summary>
internal abstract record Block;

/// <summary>Level 0 is the title.</summary>
internal sealed record HeadingBlock(string Text, int Level = 1) : Block;

internal sealed record TextBlock(string Text) : Block;

/// <summary>Rows of equal things, each written by a <see cref="MathPrinter"/>.</summary>
internal sealed record EquationsBlock(string[][] Rows) : Block;

internal sealed record MatrixBlock(string Name, string[][] Rows) : Block;

/// <summary>With a caption, the first row is the heading.</summary>
internal sealed record TableBlock(string[][] Rows, string? Caption = null) : Block
{
    /// <summary>The rows, with the short ones filled out.</summary>
    public IEnumerable<string[]> Cells()
    {
        int width = Rows.Max(row => row.Length);
        return Rows.Select(row => (string[])[.. row, .. Enumerable.Repeat("", width - row.Length)]);
    }
}

internal sealed record PictureBlock(Figure Figure, string Caption, string Description) : Block;

/// <summary>Plain text whose lines and blanks are kept.</summary>
internal sealed record ListingBlock(string Text) : Block
{
    public string[] Lines => Prose.Plain(Text.ReplaceLineEndings("\n")).TrimEnd().Split('\n');
}

/// <summary>Words with formulas among them, each between two fences.</summary>
internal static class Prose
{
    private const char Fence = '\u0001';

    public static string Math(string printed) => Fence + printed + Fence;

    public static bool HasMath(string prose) => prose.Contains(Fence);

    /// <summary>Users' text without the marks of formulas, and without anything else that XML cannot hold.</summary>
    public static string Plain(string text) =>
        Printable.Text(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text))).Replace('\uFFFE', '\uFFFD').Replace('\uFFFF', '\uFFFD');

    public static IEnumerable<T> Split<T>(string prose, Func<string, T> words, Func<string, T> formula) =>
        prose
            .Split(Fence)
            .Index()
            .Where(part => part.Item.Length > 0)
            .Select(part => part.Index % 2 == 0 ? words(Plain(part.Item)) : formula(part.Item));
}
