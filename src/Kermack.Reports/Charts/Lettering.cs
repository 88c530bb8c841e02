using System.Reflection;
using System.Text;
using Kermack.Diagnostics;
using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>Text measured and painted in the bundled Inter, so that a picture needs no system font for Latin, Greek and Cyrillic.</summary>
internal static class Lettering
{
    private static readonly Dictionary<string, SKTypeface> Bundled = Unpack("/Assets/Inter-Regular.ttf", "/Assets/Inter-SemiBold.ttf");

    // Skia without fontconfig cannot match a font to a character, so the installed ones are searched here.
    private static readonly Lazy<SKTypeface[]> Installed = new(() =>
        [.. SKFontManager.Default.FontFamilies.Order().Select(SKFontManager.Default.MatchFamily).OfType<SKTypeface>()]
    );

    /// <summary>On one line, and without the characters that XML forbids.</summary>
    public static string Clean(string text) =>
        string.Concat(Printable.Text(text).Replace('\n', ' ').EnumerateRunes().Where(rune => rune.Value is not (0xFFFE or 0xFFFF)));

    /// <summary>The room to leave: more than Inter needs, since the viewer of an SVG may choose a wider font.</summary>
    public static float Width(string text, float size, bool bold = false) =>
        Runs(Clean(text), bold)
            .Sum(run => run.Face.ContainsGlyphs(run.Text) ? (bold ? 1.16f : 1.08f) * Advance(run, size) : size * run.Text.Length);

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
                : end < text.Length && text.LastIndexOf(' ', end) is > 0 and var space ? space
                : end;
            lines.Add(text[..end] + (lines.Count == mostLines - 1 && end < text.Length ? "…" : ""));
            text = text[end..].TrimStart();
        }

        return lines;
    }

    /// <summary>Paints on the baseline y = 0, with the share <paramref name="anchor"/> of the text left of x = 0.</summary>
    public static void Paint(SKCanvas canvas, string text, float size, bool bold, float anchor, SKPaint paint)
    {
        var runs = Runs(text, bold);
        float x = -anchor * runs.Sum(run => Advance(run, size));
        foreach (var run in runs)
        {
            using SKFont font = Font(run.Face, size);
            canvas.DrawText(run.Text, x, 0, font, paint);
            x += Advance(run, size);
        }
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

    private static SKFont Font(SKTypeface face, float size) =>
        new(face, size)
        {
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };

    private static float Advance((string Text, SKTypeface Face) run, float size)
    {
        using SKFont font = Font(run.Face, size);
        return font.MeasureText(run.Text);
    }

    private static List<(string Text, SKTypeface Face)> Runs(string text, bool bold)
    {
        SKTypeface own = Bundled[bold ? "/Assets/Inter-SemiBold.ttf" : "/Assets/Inter-Regular.ttf"];
        List<(string Text, SKTypeface Face)> runs = [];
        foreach (Rune rune in text.EnumerateRunes())
        {
            SKTypeface face = own.ContainsGlyph(rune.Value)
                ? own
                : SKFontManager.Default.MatchCharacter(rune.Value)
                    ?? Installed.Value.FirstOrDefault(f => f.ContainsGlyph(rune.Value))
                    ?? own;
            if (runs.Count == 0 || runs[^1].Face != face)
            {
                runs.Add(("", face));
            }

            runs[^1] = (runs[^1].Text + rune, face);
        }

        return runs;
    }

    // An Avalonia resource is the index's length, the index (version, count, then each file's path, offset and size) and the files.
    private static Dictionary<string, SKTypeface> Unpack(params string[] paths)
    {
        using var package = new BinaryReader(typeof(Lettering).Assembly.GetManifestResourceStream("Inter")!);
        Assembly assembly = Assembly.Load(package.ReadBytes((int)package.BaseStream.Length));
        using var reader = new BinaryReader(assembly.GetManifestResourceStream("!AvaloniaResources")!);
        int start = sizeof(int) + reader.ReadInt32();
        _ = reader.ReadInt32();
        var index = Enumerable
            .Range(0, reader.ReadInt32())
            .Select(_ => (Path: reader.ReadString(), Offset: reader.ReadInt32(), Size: reader.ReadInt32()))
            .ToDictionary(file => file.Path);
        return paths.ToDictionary(
            path => path,
            path =>
            {
                reader.BaseStream.Position = start + index[path].Offset;
                using SKData data = SKData.CreateCopy(reader.ReadBytes(index[path].Size));
                return SKTypeface.FromData(data);
            }
        );
    }
}
