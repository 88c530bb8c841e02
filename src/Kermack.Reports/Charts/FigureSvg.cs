using System.Text;
using System.Xml.Linq;
using static Kermack.Reports.Charts.PathData;

namespace Kermack.Reports.Charts;

/// <summary>A figure as SVG, in which text stays text.</summary>
internal static class FigureSvg
{
    // Less than a printed page, which should have the whole picture.
    private const float WidestMiniature = 560;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg",
        XLink = "http://www.w3.org/1999/xlink";

    public static byte[] Of(Figure figure)
    {
        Rect view = figure.View;
        var root = new XElement(
            Svg + "svg",
            new XAttribute(XNamespace.Xmlns + "xlink", XLink),
            Size(view),
            ViewBox(view),
            new XAttribute("role", "img"),
            new XElement(Svg + "title", Lettering.Clean(figure.Title)),
            Ground(view),
            Drawing(figure),
            figure.Miniature is { } miniature ? Miniature(view, miniature()) : null
        );
        return Encoding.UTF8.GetBytes(root + "\n");
    }

    private static XElement Drawing(Figure figure) =>
        new(
            Svg + "g",
            figure.View.Corner == default
                ? null
                : new XAttribute("transform", $"translate({Number(-figure.View.Left)} {Number(-figure.View.Top)})"),
            new XAttribute("stroke-linejoin", "round"),
            new XAttribute("font-family", "Inter, 'Segoe UI', Helvetica, Arial, sans-serif"),
            figure.Shapes.Select(Element),
            figure.Captions.Select(Element)
        );

    // In an image, a media query sees the size at which that is shown. A viewer that has no such queries keeps the miniature hidden.
    private static XElement[] Miniature(Rect view, Figure small) =>
        [
            new(
                Svg + "style",
                $"@media (max-width: {Number(Math.Min(view.Width / 2, WidestMiniature))}px) {{ .miniature {{ display: inline }} }}"
            ),
            new(
                Svg + "g",
                new XAttribute("class", "miniature"),
                new XAttribute("display", "none"),
                Ground(view),
                new XElement(Svg + "svg", Size(view), ViewBox(small.View), Drawing(small))
            ),
        ];

    private static XAttribute[] Size(Rect view) => [Set("width", view.Width), Set("height", view.Height)];

    private static XAttribute ViewBox(Rect view) => new("viewBox", $"0 0 {Number(view.Width)} {Number(view.Height)}");

    private static XElement Ground(Rect view) => new(Svg + "rect", Size(view), new XAttribute("fill", "white"));

    private static XAttribute Set(string name, float value) => new(name, Number(value));

    private static XAttribute[] Place(Rect area) =>
        [Set("x", area.Left), Set("y", area.Top), Set("width", area.Width), Set("height", area.Height)];

    private static XAttribute?[] Paint(string name, Rgba colour) =>
        [new(name, colour.Hex), colour.Alpha < 255 ? Set($"{name}-opacity", colour.Alpha / 255f) : null];

    private static XElement Element(Shape shape) =>
        shape switch
        {
            Clip clip => Element(clip),
            Image image => new(
                Svg + "image",
                Place(image.Area),
                new XAttribute("preserveAspectRatio", "none"),
                new XAttribute("image-rendering", "optimizeSpeed"),
                new XAttribute(
                    XLink + "href",
                    "data:image/png;base64," + Convert.ToBase64String(PngFile.Of(image.Pixels, image.Columns, image.Rows))
                )
            ),
            _ => Element((Outline)shape),
        };

    private static XElement Element(Outline outline) =>
        new(
            Svg + "path",
            outline.Fill is { } fill ? Paint("fill", fill) : new XAttribute("fill", "none"),
            outline.Stroke is { } stroke ? Paint("stroke", stroke).Append(Set("stroke-width", outline.Width)) : null,
            outline.Dashes is { } dashes ? new XAttribute("stroke-dasharray", string.Join(' ', dashes.Select(Number))) : null,
            new XAttribute("d", outline.Data)
        );

    // The name tells the area, so that figures pasted into one page cannot take each other's clips.
    private static XElement Element(Clip clip)
    {
        XAttribute[] place = Place(clip.Area);
        string name = "clip_" + string.Join('_', place.Select(side => side.Value));
        return new(
            Svg + "g",
            new XElement(Svg + "clipPath", new XAttribute("id", name), new XElement(Svg + "rect", place)),
            new XElement(Svg + "g", new XAttribute("clip-path", $"url(#{name})"), clip.Shapes.Select(Element))
        );
    }

    private static XElement Element(Caption caption) =>
        new(
            Svg + "text",
            Set("x", caption.At.X),
            Set("y", caption.At.Y + caption.Baseline),
            Set("font-size", caption.Size),
            Paint("fill", caption.Colour),
            caption.Anchor > 0 ? new XAttribute("text-anchor", caption.Anchor < 1 ? "middle" : "end") : null,
            caption.Bold ? Set("font-weight", 600) : null,
            caption.Upright ? new XAttribute("transform", $"rotate(-90 {Number(caption.At.X)} {Number(caption.At.Y)})") : null,
            Lettering.Clean(caption.Text)
        );
}
