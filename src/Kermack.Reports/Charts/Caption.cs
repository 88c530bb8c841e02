using System.Numerics;

namespace Kermack.Reports.Charts;

/// <summary>A line of text whose middle height is at <paramref name="At"/>.</summary>
/// <param name="Anchor">0 to start at that point, 0.5 to centre on it and 1 to end there.</param>
internal sealed record Caption(string Text, Vector2 At, float Size, float Anchor = 0)
{
    public Rgba Colour { get; init; } = Palette.Ink;

    public bool Bold { get; init; }

    /// <summary>Reads from the bottom up.</summary>
    public bool Upright { get; init; }

    public Rect Bounds()
    {
        float length = Lettering.Width(Text, Size, Bold),
            half = 0.6f * Size;
        return Upright
            ? Rect.Sized(At.X - half, At.Y - (1 - Anchor) * length, 2 * half, length)
            : Rect.Sized(At.X - Anchor * length, At.Y - half, length, 2 * half);
    }

    /// <summary>How far the baseline lies from the middle height.</summary>
    public float Baseline => 0.35f * Size;
}
