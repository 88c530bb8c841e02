using System.Numerics;

namespace Kermack.Reports.Charts;

/// <summary>The rectangle of a figure in which data is drawn.</summary>
internal sealed record Panel(Figure Figure, Rect Area, Axis X, Axis Y)
{
    private readonly List<Rect> _written = [];

    public Spot Spot(double x, double y) => new(X.Fraction(x), Y.Fraction(y));

    public Vector2 Pixel(double x, double y) => Pixel(Spot(x, y));

    public Vector2 Pixel(Spot spot) => new(Area.Left + (float)spot.X * Area.Width, Area.Bottom - (float)spot.Y * Area.Height);

    /// <summary>Writes the first choice that lies inside the panel and clear of other text, if there is one.</summary>
    public void Annotate(IEnumerable<Caption> choices)
    {
        foreach (Caption caption in choices)
        {
            Rect bounds = caption.Bounds();
            if (Area.Contains(bounds) && !_written.Exists(bounds.IntersectsWith))
            {
                _written.Add(bounds.Inflated(5, 2));
                Figure.Box(bounds.Inflated(3, 1), Rgba.White.WithAlpha(215), radius: 3);
                Figure.Captions.Add(caption);
                return;
            }
        }
    }
}
