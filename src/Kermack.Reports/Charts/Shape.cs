namespace Kermack.Reports.Charts;

/// <summary>An entry in a figure's display list.</summary>
internal abstract record Shape;

/// <summary>A path that is filled by the non-zero rule and then stroked, with round joins and butt ends.</summary>
/// <param name="Data">SVG path data, which Skia and a browser's canvas read too.</param>
internal sealed record Outline(string Data) : Shape
{
    public Rgba? Fill { get; init; }

    public Rgba? Stroke { get; init; }

    public float Width { get; init; }

    /// <summary>Lengths drawn and skipped in turn; null for a solid line.</summary>
    public float[]? Dashes { get; init; }
}

/// <summary>Shapes of which only the part inside <paramref name="Area"/> shows.</summary>
internal sealed record Clip(Rect Area, IReadOnlyList<Shape> Shapes) : Shape;

/// <summary>Opaque pixels, stretched over <paramref name="Area"/> without smoothing.</summary>
/// <param name="Pixels">Red, green, blue and alpha for each, in rows from the top.</param>
internal sealed record Image(Rect Area, int Columns, int Rows, byte[] Pixels) : Shape;
