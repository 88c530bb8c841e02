using System.Numerics;

namespace Kermack.Reports.Charts;

/// <summary>A rectangle in pixels, with y running down.</summary>
internal readonly record struct Rect(float Left, float Top, float Right, float Bottom)
{
    public float Width => Right - Left;

    public float Height => Bottom - Top;

    public Vector2 Corner => new(Left, Top);

    public Vector2 Centre => new((Left + Right) / 2, (Top + Bottom) / 2);

    public static Rect Sized(float left, float top, float width, float height) => new(left, top, left + width, top + height);

    public static Rect Union(Rect a, Rect b) =>
        new(Math.Min(a.Left, b.Left), Math.Min(a.Top, b.Top), Math.Max(a.Right, b.Right), Math.Max(a.Bottom, b.Bottom));

    public Rect Inflated(float across, float down) => new(Left - across, Top - down, Right + across, Bottom + down);

    public Rect Rounded() => new(MathF.Round(Left), MathF.Round(Top), MathF.Round(Right), MathF.Round(Bottom));

    public bool Contains(Vector2 point) => point.X >= Left && point.X < Right && point.Y >= Top && point.Y < Bottom;

    public bool Contains(Rect other) => other.Left >= Left && other.Right <= Right && other.Top >= Top && other.Bottom <= Bottom;

    public bool IntersectsWith(Rect other) => Left < other.Right && other.Left < Right && Top < other.Bottom && other.Top < Bottom;
}
