using System.Globalization;
using System.Numerics;
using System.Text;

namespace Kermack.Reports.Charts;

/// <summary>Geometry as SVG path data, to a hundredth of a pixel.</summary>
internal static class PathData
{
    public static string Number(float value) => Math.Round(value, 2).ToString(CultureInfo.InvariantCulture);

    public static string Through(IEnumerable<Vector2> points)
    {
        var data = new StringBuilder();
        foreach (Vector2 point in points)
        {
            data.Append(data.Length == 0 ? 'M' : 'L').Append(Pair(point.X, point.Y));
        }

        return data.ToString();
    }

    public static string Polygon(IEnumerable<Vector2> corners) => Through(corners) + "Z";

    public static string Circle(Vector2 centre, float radius) =>
        $"M{Pair(centre.X - radius, centre.Y)}{Arc(radius, 2 * radius, 0)}{Arc(radius, -2 * radius, 0)}Z";

    public static string Box(Rect box, float radius) =>
        radius == 0
            ? Polygon([box.Corner, new(box.Right, box.Top), new(box.Right, box.Bottom), new(box.Left, box.Bottom)])
            : $"M{Pair(box.Left + radius, box.Top)}H{Number(box.Right - radius)}{Arc(radius, radius, radius)}"
                + $"V{Number(box.Bottom - radius)}{Arc(radius, -radius, radius)}H{Number(box.Left + radius)}{Arc(radius, -radius, -radius)}"
                + $"V{Number(box.Top + radius)}{Arc(radius, radius, -radius)}Z";

    private static string Pair(float x, float y) => $"{Number(x)} {Number(y)}";

    private static string Arc(float radius, float across, float down) => $"a{Pair(radius, radius)} 0 0 1 {Pair(across, down)}";
}
