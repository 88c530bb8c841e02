using System.Numerics;
using Kermack.Reports.Charts;

namespace Kermack.Reports.Diagrams;

/// <summary>
/// Where the boxes, arrows and labels go. Each arrow takes the cheapest of a few textbook shapes, and each label the first free place
/// beside its arrow. A label that is too long, or finds no place, moves to the key.
/// </summary>
internal sealed class DiagramLayout
{
    public const float BoxSize = 20,
        LabelSize = 14;
    private const float BoxHeight = 48,
        Cell = 4,
        LongestLabel = 280;

    private static readonly float[] Bends = [76, -76, 110, -110, 150, -150, 205, -205, 275, -275, 370, -370, 500, -500];
    private static readonly float[] LabelPlaces = [0.5f, 0.6f, 0.4f, 0.7f, 0.3f, 0.8f, 0.2f, 0.88f, 0.12f];

    private readonly HashSet<(int, int)> _inked = [],
        _boxed = [];
    private readonly List<Rect> _taken;
    private readonly bool _isTight;

    private DiagramLayout(FlowDiagram diagram, (int Column, double Row)[] cells, float spread, bool isTight = false)
    {
        _isTight = isTight;
        IReadOnlyList<Arrow> arrows = diagram.Arrows;
        Names = [.. diagram.Boxes.Select(box => Lettering.Shortened(box.Label, BoxSize, 260))];
        float width = Names.Select(name => Lettering.Width(name, BoxSize, bold: true) + 22).Append(isTight ? BoxHeight : 68).Max();
        float[] lengths = [.. arrows.Select(arrow => Lettering.Width(arrow.Label, LabelSize)).Select(w => w > LongestLabel ? 0 : w)];
        float tightGap = arrows.Any(arrow => arrow.IsBackground) ? 0.8f * width : 32;
        float[] lefts = new float[cells.Select(cell => cell.Column + 1).DefaultIfEmpty().Max()];
        for (int column = 1; column < lefts.Length; column++)
        {
            // A gap holds the labels of the arrows that start or end at the column on its left and go no further left.
            bool InGap(Arrow arrow) => new[] { arrow.From, arrow.To }.OfType<int>().Min(box => cells[box].Column) == column - 1;
            float widest = lengths.Where((_, index) => InGap(arrows[index])).Append(56).Max();
            lefts[column] = lefts[column - 1] + width + (isTight ? tightGap : (widest + 40) * spread);
        }

        Boxes =
        [
            .. cells.Select(cell => Rect.Sized(lefts[cell.Column], (float)cell.Row * (isTight ? 88 : 136 * spread), width, BoxHeight)),
        ];
        _taken = [.. Boxes.Select(box => box.Inflated(3, 3))];
        _boxed.UnionWith(Boxes.SelectMany(box => Cells(isTight ? box : box.Inflated(8, 8))));
        Paths = new Vector2[arrows.Count][];
        int[] order = [.. Enumerable.Range(0, arrows.Count).OrderBy(index => Rank(arrows[index], cells))];
        foreach (int index in order)
        {
            Paths[index] = Route(arrows[index], lengths[index]);
            if (!arrows[index].IsBackground)
            {
                _inked.UnionWith(Paths[index].SelectMany(point => Cells(Rect.Sized(point.X - 2, point.Y - 2, 4, 4))));
            }
        }

        foreach (int index in order.Where(index => arrows[index].Label.Length > 0))
        {
            Arrow arrow = arrows[index];
            if (lengths[index] > 0 && Write(arrow.Label, arrow, Paths[index]))
            {
                continue;
            }

            Misfits += lengths[index] > 0 ? 1 : 0;
            string number = $"({Key.Count + 1})";
            string from = arrow.From is { } source ? $" from {Names[source]}" : "",
                to = arrow.To is { } end ? $" to {Names[end]}" : "";
            Write(number, arrow, Paths[index]);
            Key.Add($"{number}{from}{to}: {arrow.Label}");
        }
    }

    public string[] Names { get; }

    public Rect[] Boxes { get; }

    public Vector2[][] Paths { get; }

    public List<Caption> Labels { get; } = [];

    public List<string> Key { get; } = [];

    private int Misfits { get; }

    /// <summary>The tightest of a few spacings that leaves the fewest labels without a place.</summary>
    public static DiagramLayout Of(FlowDiagram diagram)
    {
        var cells = BoxGrid.Arrange(diagram);
        var best = new DiagramLayout(diagram, cells, 1);
        for (float spread = 1.25f; spread < 2 && best.Misfits > 0; spread += 0.3f)
        {
            var wider = new DiagramLayout(diagram, cells, spread);
            best = wider.Misfits < best.Misfits ? wider : best;
        }

        return best;
    }

    /// <summary>Boxes close together, for a diagram whose arrows have no labels.</summary>
    public static DiagramLayout Tight(FlowDiagram diagram) => new(diagram, BoxGrid.Arrange(diagram), 1, isTight: true);

    // Steps to a neighbour go first and so stay straight; then births and deaths; arcs and influences make do with what is left.
    private static int Rank(Arrow arrow, (int Column, double Row)[] cells) =>
        arrow is not { From: { } from, To: { } to } ? 2
        : arrow.Dashed ? 1000
        : (cells[to].Column - cells[from].Column) switch
        {
            1 => 0,
            0 or -1 when cells[from].Row != cells[to].Row => 1,
            var step => 3 + Math.Abs(step),
        };

    private static (int, int) CellOf(Vector2 point) => ((int)MathF.Floor(point.X / Cell), (int)MathF.Floor(point.Y / Cell));

    private static IEnumerable<(int, int)> Cells(Rect area)
    {
        ((int left, int top), (int right, int bottom)) = (CellOf(area.Corner), CellOf(new(area.Right, area.Bottom)));
        return from x in Enumerable.Range(left, right - left + 1) from y in Enumerable.Range(top, bottom - top + 1) select (x, y);
    }

    // A cubic Bézier curve as points about two pixels apart, without those in the boxes at its ends.
    private static Vector2[] Curve(Vector2 a, Vector2 b, Vector2 c, Vector2 d, Rect source, Rect target)
    {
        int steps = (int)((Vector2.Distance(a, b) + Vector2.Distance(b, c) + Vector2.Distance(c, d)) / 2);
        (source, target) = (source.Inflated(1, 1), target.Inflated(2, 2));
        return
        [
            .. from step in Enumerable.Range(0, steps + 1)
            let t = (float)step / steps
            let at = (1 - t) * (1 - t) * ((1 - t) * a + 3 * t * b) + t * t * (3 * (1 - t) * c + t * d)
            where !source.Contains(at) && !target.Contains(at)
            select at,
        ];
    }

    private static Vector2[] Straight(Vector2 from, Vector2 to, Rect source, Rect target) =>
        Curve(from, Vector2.Lerp(from, to, 1 / 3f), Vector2.Lerp(from, to, 2 / 3f), to, source, target);

    private Vector2[] Route(Arrow arrow, float labelLength)
    {
        Rect source = Boxes[arrow.From ?? arrow.To!.Value],
            target = Boxes[arrow.To ?? arrow.From!.Value];
        Rect nearSource = source.Inflated(13, 13),
            nearTarget = target.Inflated(13, 13);

        // Where room is short, a crossing is better than a long way round.
        (int crossing, int step) =
            arrow.IsBackground ? (0, 0)
            : _isTight ? (3, 1)
            : (8, 0);
        int Cost(Vector2 point) =>
            _boxed.Contains(CellOf(point)) && !nearSource.Contains(point) && !nearTarget.Contains(point) ? 200
            : _inked.Contains(CellOf(point)) ? crossing
            : step;
        (Vector2[] Path, int Cost) best = ([], int.MaxValue);
        var shapes = Shapes(arrow, source, target, labelLength).Index();
        foreach ((int rank, Vector2[] path) in shapes.TakeWhile(shape => 3 * shape.Index < best.Cost))
        {
            int cost = 3 * rank + path.Sum(Cost);
            best = cost < best.Cost ? (path, cost) : best;
        }

        return best.Path;
    }

    // Best first.
    private IEnumerable<Vector2[]> Shapes(Arrow arrow, Rect source, Rect target, float labelLength)
    {
        Vector2 a = source.Centre,
            d = target.Centre;
        if (arrow.From is null || arrow.To is null)
        {
            bool birth = arrow.From is null;
            float level = source.Width / 2 + Math.Max(56, labelLength + 24);
            Vector2[] above = [new(0, -72), new(-46, -72), new(46, -72)],
                below = [new(0, 72), new(46, 72), new(-46, 72)];
            Vector2[] reaches =
                !birth ? [.. below, .. above, new(level, 0)]
                : source.Left == Boxes.Min(box => box.Left) ? [new(-level, 0), .. above, .. below]
                : [.. above, .. below];
            return reaches.Select(reach => Straight(a, a + reach, source, source)).Select(path => birth ? [.. path.Reverse()] : path);
        }

        if (arrow.From == arrow.To)
        {
            return new[] { -90, 90 }.Select(rise => Curve(a, a + new Vector2(-60, rise), a + new Vector2(60, rise), a, source, source));
        }

        Vector2 up = Vector2.Normalize(new(d.Y - a.Y, a.X - d.X)) * (d.X < a.X ? -1 : 1);
        Vector2 lead = Vector2.Normalize(d - a) * Math.Min(Vector2.Distance(a, d) / 4, 60);
        // An exchange between rows is a pair of parallel arrows; along a row, the return is an arc.
        float[] offsets = a.Y == d.Y ? [0] : [0, 16, -16];
        return offsets
            .Select(offset => Straight(a + up * offset, d + up * offset, source, target))
            .Concat(Bends.Select(bend => Curve(a, a + lead + up * bend, d - lead + up * bend, d, source, target)))
            .Concat(from lane in (int[])[0, 1, 2] from side in (int[])[1, -1] select Detour(source, target, side, lane));
    }

    // Along the gaps between the rows and round the left or right of the whole diagram, where every arc would cross a box.
    private Vector2[] Detour(Rect source, Rect target, int side, int lane)
    {
        Vector2 a = source.Centre,
            d = target.Centre,
            rise = new(0, -BoxHeight - 10 * lane);
        float edge = side * (Boxes.Max(box => Math.Max(side * box.Left, side * box.Right)) + 70 + 14 * lane);
        Vector2[] corners = [a, a + rise, new(edge, a.Y + rise.Y), new(edge, d.Y + rise.Y), d + rise, d];
        return
        [
            .. corners
                .Zip(corners.Skip(1))
                .Where(leg => Vector2.Distance(leg.First, leg.Second) > 4)
                .SelectMany(leg => Straight(leg.First, leg.Second, source, target))
                .Distinct(),
        ];
    }

    private bool Write(string text, Arrow arrow, Vector2[] path)
    {
        var size = new Vector2(Lettering.Width(text, LabelSize) / 2, 0.6f * LabelSize);
        foreach (Vector2 centre in Places(arrow, path, size))
        {
            var label = new Caption(text, centre, LabelSize, 0.5f);
            var bounds = Rect.Sized(centre.X - size.X, centre.Y - size.Y, 2 * size.X, 2 * size.Y);
            if (!_taken.Exists(bounds.IntersectsWith) && !Cells(bounds).Any(_inked.Contains))
            {
                _taken.Add(bounds.Inflated(6, 2));
                Labels.Add(label);
                return true;
            }
        }

        return false;
    }

    private static IEnumerable<Vector2> Places(Arrow arrow, Vector2[] path, Vector2 halfSize)
    {
        Vector2 Beyond(Vector2 point, Vector2 direction, float gap) =>
            point + direction * (gap + Vector2.Dot(Vector2.Abs(direction), halfSize));
        foreach (float share in LabelPlaces)
        {
            int index = (int)(share * (path.Length - 1));
            Vector2 along = Vector2.Normalize(path[index + 1] - path[index]),
                side = new(along.Y, -along.X);
            side *= (Math.Abs(side.Y) < 0.01 ? side.X < 0 : side.Y > 0) ? -1 : 1;
            foreach (Vector2 direction in new[] { side, -side })
            {
                yield return Beyond(path[index], direction, 6.5f);
                yield return Beyond(path[index], direction, 10);
            }
        }

        if (arrow.From is null || arrow.To is null)
        {
            (Vector2 end, Vector2 other) = arrow.To is null ? (path[^1], path[0]) : (path[0], path[^1]);
            yield return Beyond(end, Vector2.Normalize(end - other), 7);
        }
    }
}
