using System.Runtime.CompilerServices;
using System.Text;
using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>Draws a figure with Skia, which no other file may use. The bundled Inter covers Latin, Greek and Cyrillic.</summary>
internal static class SkiaPainter
{
    private static readonly Lazy<SKTypeface> Regular = new(() => Bundled("Inter-Regular.ttf")),
        SemiBold = new(() => Bundled("Inter-SemiBold.ttf"));

    // Skia without fontconfig cannot match a font to a character, so the installed ones are searched here.
    private static readonly Lazy<SKTypeface[]> Installed = new(() =>
        [.. SKFontManager.Default.FontFamilies.Order().Select(SKFontManager.Default.MatchFamily).OfType<SKTypeface>()]
    );

    // Inlined, it would fail to load outside its caller's handler.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static byte[] Pixels(Figure figure, int columns, int rows, float scale)
    {
        // A missing library must show before any object is made, since its finaliser would fail too and end the process.
        _ = SkiaSharpVersion.Native;
        using var surface = SKSurface.Create(new SKImageInfo(columns, rows, SKColorType.Rgba8888));
        SKCanvas canvas = surface.Canvas;
        canvas.Clear(SKColors.White);
        canvas.Scale(scale);
        canvas.Translate(-figure.View.Left, -figure.View.Top);
        figure.Shapes.ForEach(shape => Draw(canvas, shape));
        figure.Captions.ForEach(caption => Draw(canvas, caption));
        using SKPixmap pixels = surface.PeekPixels();
        return pixels.GetPixelSpan().ToArray();
    }

    private static SKRect Area(Rect area) => new(area.Left, area.Top, area.Right, area.Bottom);

    private static SKPaint Paint(Rgba colour) =>
        new() { Color = new(colour.Red, colour.Green, colour.Blue, colour.Alpha), IsAntialias = true };

    private static void Draw(SKCanvas canvas, Shape shape)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        switch (shape)
        {
            case Outline outline:
                Draw(canvas, outline);
                break;
            case Clip clip:
                canvas.ClipRect(Area(clip.Area));
                foreach (Shape inner in clip.Shapes)
                {
                    Draw(canvas, inner);
                }

                break;
            case Image image:
                using (var copy = SKImage.FromPixelCopy(new SKImageInfo(image.Columns, image.Rows, SKColorType.Rgba8888), image.Pixels))
                {
                    canvas.DrawImage(copy, Area(image.Area));
                }

                break;
        }
    }

    private static void Draw(SKCanvas canvas, Outline outline)
    {
        using SKPath path = SKPath.ParseSvgPathData(outline.Data);
        if (outline.Fill is { } fill)
        {
            using SKPaint paint = Paint(fill);
            canvas.DrawPath(path, paint);
        }

        if (outline.Stroke is { } stroke)
        {
            using SKPaint paint = Paint(stroke);
            using SKPathEffect? dashes = outline.Dashes is null ? null : SKPathEffect.CreateDash(outline.Dashes, 0);
            (paint.IsStroke, paint.StrokeWidth, paint.StrokeJoin, paint.PathEffect) = (true, outline.Width, SKStrokeJoin.Round, dashes);
            canvas.DrawPath(path, paint);
        }
    }

    private static void Draw(SKCanvas canvas, Caption caption)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        using SKPaint paint = Paint(caption.Colour);
        using var font = new SKFont
        {
            Size = caption.Size,
            Subpixel = true,
            LinearMetrics = true,
            Hinting = SKFontHinting.None,
        };
        float Advance((string Text, SKTypeface Face) run)
        {
            font.Typeface = run.Face;
            return font.MeasureText(run.Text);
        }

        canvas.Translate(caption.At.X, caption.At.Y);
        canvas.RotateDegrees(caption.Upright ? -90 : 0);
        var runs = Runs(Lettering.Clean(caption.Text), (caption.Bold ? SemiBold : Regular).Value);
        float x = -caption.Anchor * runs.Sum(Advance);
        foreach (var run in runs)
        {
            font.Typeface = run.Face;
            canvas.DrawText(run.Text, x, caption.Baseline, font, paint);
            x += Advance(run);
        }
    }

    private static List<(string Text, SKTypeface Face)> Runs(string text, SKTypeface own)
    {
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

    private static SKTypeface Bundled(string name)
    {
        using Stream file = typeof(SkiaPainter).Assembly.GetManifestResourceStream(name)!;
        using SKData data = SKData.Create(file);
        return SKTypeface.FromData(data);
    }
}
