using System.Text;
using System.Xml.Linq;
using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>
/// A finished picture. Text is kept apart from the shapes, because Skia writes SVG text from glyphs and so loses every character
/// that the font lacks.
/// </summary>
internal sealed class Figure(string title)
{
    private readonly List<Action<SKCanvas>> _shapes = [];

    /// <summary>The part of the plane that is shown, in SVG pixels.</summary>
    public SKRect View { get; set; }

    public List<Caption> Captions { get; } = [];

    /// <summary>Two pixels to each of the SVG's, for print; fewer where that would pass 40 million.</summary>
    public byte[] Png()
    {
        float scale = Math.Min(2, MathF.Sqrt(40e6f / (View.Width * View.Height)));
        using var surface = SKSurface.Create(new SKImageInfo((int)(View.Width * scale), (int)(View.Height * scale)));
        surface.Canvas.Clear(SKColors.White);
        surface.Canvas.Scale(scale);
        surface.Canvas.Translate(-View.Left, -View.Top);
        _shapes.ForEach(shape => shape(surface.Canvas));
        Captions.ForEach(caption => caption.Paint(surface.Canvas));
        using SKPixmap pixels = surface.PeekPixels();
        using SKData data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, 5))!;
        return data.ToArray();
    }

    public byte[] Svg()
    {
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(View.Size), stream))
        {
            canvas.DrawColor(SKColors.White);
            canvas.Translate(-View.Left, -View.Top);
            _shapes.ForEach(shape => shape(canvas));
        }

        stream.Position = 0;
        XElement root = XElement.Load(stream);
        XNamespace svg = root.Name.Namespace;
        root.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {View.Width} {View.Height}"));
        root.SetAttributeValue("role", "img");
        root.AddFirst(new XElement(svg + "title", Lettering.Clean(title)));
        root.Add(
            new XElement(
                svg + "g",
                new XAttribute("font-family", "Inter, 'Segoe UI', Helvetica, Arial, sans-serif"),
                Captions.Select(caption => (caption with { At = caption.At - View.Location }).Element(svg))
            )
        );
        return Encoding.UTF8.GetBytes(root + "\n");
    }

    public void Add(Action<SKCanvas> shape) => _shapes.Add(shape);

    public void Stroke(SKPoint[] points, SKColor colour, float width, float[]? dashes = null) =>
        Add(canvas =>
        {
            using var paint = new SKPaint
            {
                Color = colour,
                IsAntialias = true,
                IsStroke = true,
                StrokeWidth = width,
            };
            using var path = new SKPath();
            Dashes.Cut(points, dashes).ForEach(dash => path.AddPoly([.. dash], close: false));
            canvas.DrawPath(path, paint);
        });

    public void Box(SKRect box, SKColor fill, SKColor? outline = null, float radius = 0) =>
        Add(canvas =>
        {
            using var paint = new SKPaint { Color = fill, IsAntialias = radius > 0 };
            canvas.DrawRoundRect(box, radius, radius, paint);
            if (outline is { } colour)
            {
                (paint.Color, paint.IsStroke, paint.StrokeWidth) = (colour, true, 1.5f);
                canvas.DrawRoundRect(box, radius, radius, paint);
            }
        });

    /// <summary>A line with a head of the given length at its last point.</summary>
    public void Arrow(SKPoint[] points, SKColor colour, float width, float head, float[]? dashes = null)
    {
        SKPoint tip = points[^1];
        SKPoint[] shaft = [points[0], .. points[1..].Reverse().SkipWhile(point => SKPoint.Distance(point, tip) < head).Reverse()];
        SKPoint back = SKPoint.Normalize(shaft[^1] - tip);
        SKPoint Behind(float along, float aside) => tip + new SKPoint(back.X * along - back.Y * aside, back.Y * along + back.X * aside);
        Stroke([.. shaft, Behind(0.8f * head, 0)], colour, width, dashes);
        Add(canvas =>
        {
            using var paint = new SKPaint { Color = colour, IsAntialias = true };
            using var path = new SKPath();
            path.AddPoly([tip, Behind(head, 0.4f * head), Behind(head, -0.4f * head)]);
            canvas.DrawPath(path, paint);
        });
    }

    /// <summary>Writes a paragraph below <paramref name="corner"/> and returns the y of its lower edge.</summary>
    public float Paragraph(string text, SKPoint corner, float width, float size, bool heading = false)
    {
        foreach (string line in Lettering.Wrap(text, size, width, heading ? 3 : 12, heading))
        {
            SKColor colour = heading ? Palette.Ink : Palette.Muted;
            Captions.Add(new(line, corner + new SKPoint(0, 0.7f * size), size) { Bold = heading, Colour = colour });
            corner.Y += 1.4f * size;
        }

        return MathF.Ceiling(corner.Y);
    }
}
