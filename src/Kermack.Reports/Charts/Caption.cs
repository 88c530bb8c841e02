using System.Xml.Linq;
using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>A line of text whose middle height is at <paramref name="At"/>.</summary>
/// <param name="Anchor">0 to start at that point, 0.5 to centre on it and 1 to end there.</param>
internal sealed record Caption(string Text, SKPoint At, float Size, float Anchor = 0)
{
    public SKColor Colour { get; init; } = Palette.Ink;

    public bool Bold { get; init; }

    /// <summary>Reads from the bottom up.</summary>
    public bool Upright { get; init; }

    public SKRect Bounds()
    {
        float length = Lettering.Width(Text, Size, Bold),
            half = 0.6f * Size;
        return Upright
            ? SKRect.Create(At.X - half, At.Y - (1 - Anchor) * length, 2 * half, length)
            : SKRect.Create(At.X - Anchor * length, At.Y - half, length, 2 * half);
    }

    private float Baseline => 0.35f * Size;

    public void Paint(SKCanvas canvas)
    {
        using var restore = new SKAutoCanvasRestore(canvas);
        using var paint = new SKPaint { Color = Colour, IsAntialias = true };
        canvas.Translate(At);
        canvas.RotateDegrees(Upright ? -90 : 0);
        canvas.Translate(0, Baseline);
        Lettering.Paint(canvas, Lettering.Clean(Text), Size, Bold, Anchor, paint);
    }

    public XElement Element(XNamespace svg) =>
        new(
            svg + "text",
            new XAttribute("x", Math.Round(At.X, 1)),
            new XAttribute("y", Math.Round(At.Y + Baseline, 1)),
            new XAttribute("font-size", Size),
            new XAttribute("fill", "#" + Colour.ToString()[3..]),
            Anchor > 0 ? new XAttribute("text-anchor", Anchor < 1 ? "middle" : "end") : null,
            Bold ? new XAttribute("font-weight", 600) : null,
            Upright ? new XAttribute("transform", FormattableString.Invariant($"rotate(-90 {At.X:0.#} {At.Y:0.#})")) : null,
            Lettering.Clean(Text)
        );
}
