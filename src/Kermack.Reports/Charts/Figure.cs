using System.Numerics;

namespace Kermack.Reports.Charts;

/// <summary>A picture as a display list: shapes painted in order on white, and then captions.</summary>
internal sealed class Figure(string title)
{
    public string Title => title;

    /// <summary>The part of the plane that is shown, in SVG pixels.</summary>
    public Rect View { get; set; }

    public List<Shape> Shapes { get; } = [];

    public List<Caption> Captions { get; } = [];

    /// <summary>Draws a plainer picture, which the SVG shows in this one's place where it is too small for its text to be read.</summary>
    public Func<Figure>? Miniature { get; set; }

    public byte[] Png() => Rasteriser.Png(this);

    public byte[] Svg() => FigureSvg.Of(this);

    public void Stroke(Vector2[] points, Rgba colour, float width, float[]? dashes = null) =>
        Shapes.Add(
            new Outline(PathData.Through(points))
            {
                Stroke = colour,
                Width = width,
                Dashes = dashes,
            }
        );

    public void Box(Rect box, Rgba fill, Rgba? outline = null, float radius = 0) =>
        Shapes.Add(
            new Outline(PathData.Box(box, radius))
            {
                Fill = fill,
                Stroke = outline,
                Width = 1.5f,
            }
        );

    /// <summary>A line with a head of the given length at its last point.</summary>
    public void Arrow(Vector2[] points, Rgba colour, float width, float head, float[]? dashes = null)
    {
        Vector2 tip = points[^1];
        Vector2[] shaft = [points[0], .. points[1..].Reverse().SkipWhile(point => Vector2.Distance(point, tip) < head).Reverse()];
        Vector2 back = Vector2.Normalize(shaft[^1] - tip);
        Vector2 Behind(float along, float aside) => tip + new Vector2(back.X * along - back.Y * aside, back.Y * along + back.X * aside);
        Stroke([.. shaft, Behind(0.8f * head, 0)], colour, width, dashes);
        Shapes.Add(new Outline(PathData.Polygon([tip, Behind(head, 0.4f * head), Behind(head, -0.4f * head)])) { Fill = colour });
    }

    /// <summary>Writes a paragraph below <paramref name="corner"/> and returns the y of its lower edge.</summary>
    public float Paragraph(string text, Vector2 corner, float width, float size, bool heading = false)
    {
        foreach (string line in Lettering.Wrap(text, size, width, heading ? 3 : 12, heading))
        {
            Rgba colour = heading ? Palette.Ink : Palette.Muted;
            Captions.Add(new(line, corner + new Vector2(0, 0.7f * size), size) { Bold = heading, Colour = colour });
            corner.Y += 1.4f * size;
        }

        return MathF.Ceiling(corner.Y);
    }
}
