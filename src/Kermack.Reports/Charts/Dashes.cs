using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>Dashes as separate lines, because Skia's SVG writer drops a dash pattern and complains on standard error.</summary>
internal static class Dashes
{
    /// <param name="pattern">Lengths drawn and skipped in turn; null for a solid line.</param>
    public static List<List<SKPoint>> Cut(SKPoint[] points, float[]? pattern)
    {
        List<List<SKPoint>> pieces =
        [
            [points[0]],
        ];
        float left = pattern?[0] ?? float.PositiveInfinity;
        foreach ((SKPoint from, SKPoint to) in points.Zip(points.Skip(1)))
        {
            float length = SKPoint.Distance(from, to);
            for (; left < length; left += pattern![(pieces.Count - 1) % pattern.Length])
            {
                var cut = new SKPoint(float.Lerp(from.X, to.X, left / length), float.Lerp(from.Y, to.Y, left / length));
                pieces[^1].Add(cut);
                pieces.Add([cut]);
            }

            pieces[^1].Add(to);
            left -= length;
        }

        return [.. pieces.Where((_, index) => index % 2 == 0)];
    }
}
