using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>The rectangle of a figure in which data is drawn.</summary>
internal sealed record Panel(Figure Figure, SKRect Area, Axis X, Axis Y)
{
    private readonly List<SKRect> _written = [];

    public Spot Spot(double x, double y) => new(X.Fraction(x), Y.Fraction(y));

    public SKPoint Pixel(double x, double y) => Pixel(Spot(x, y));

    public SKPoint Pixel(Spot spot) => new(Area.Left + (float)spot.X * Area.Width, Area.Bottom - (float)spot.Y * Area.Height);

    /// <summary>Writes the first choice that lies inside the panel and clear of other text, if there is one.</summary>
    public void Annotate(IEnumerable<Caption> choices)
    {
        foreach (Caption caption in choices)
        {
            SKRect bounds = caption.Bounds();
            if (Area.Contains(bounds) && !_written.Exists(bounds.IntersectsWith))
            {
                _written.Add(SKRect.Inflate(bounds, 5, 2));
                Figure.Box(SKRect.Inflate(bounds, 3, 1), SKColors.White.WithAlpha(215), radius: 3);
                Figure.Captions.Add(caption);
                return;
            }
        }
    }
}
