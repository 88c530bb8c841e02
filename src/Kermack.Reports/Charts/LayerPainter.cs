using System.Numerics;

namespace Kermack.Reports.Charts;

/// <summary>Draws a panel's layers. They are placed by fractions of the axes, so that 1e-55 and 1e300 are as safe as 1.</summary>
internal sealed class LayerPainter(Panel panel, IReadOnlyList<Layer> layers, Palette palette)
{
    private const float TextSize = 12;
    private const int MostDots = 150;

    // Lets a line or marker on the very edge show whole.
    private const int Bleed = 6;

    private readonly List<Shape> _shapes = [];

    public void Draw()
    {
        foreach (DirectionField field in layers.OfType<DirectionField>())
        {
            DrawField(field);
        }

        Rule[] rules = DrawRules();

        // Shading lies beneath all else, and ends at the very edge.
        foreach (IGrouping<bool, Layer> areBands in layers.GroupBy(layer => layer is Band or Region).OrderBy(kind => !kind.Key))
        {
            foreach (Layer layer in areBands)
            {
                Add(layer, palette.Colour(layer));
            }

            panel.Figure.Shapes.Add(new Clip(areBands.Key ? panel.Area : panel.Area.Inflated(Bleed, Bleed), [.. _shapes]));
            _shapes.Clear();
        }

        foreach (Markers markers in layers.OfType<Markers>().Where(markers => markers.Text is not null && markers.X.Count > 0))
        {
            Vector2 at = panel.Pixel(markers.X[0], markers.Y[0]);
            panel.Annotate(
                from dy in (int[])[-14, 14, -30, 30]
                from side in (int[])[0, 1]
                select new Caption(markers.Text!, at + new Vector2(9 - 18 * side, dy), TextSize, side)
            );
        }

        // An event that repeats is named once. The axis leaves room for one row of names, and the rows below must find their own.
        foreach (Rule rule in rules.Where(rule => rule.Text is not null).DistinctBy(rule => rule.Text))
        {
            Vector2 at = panel.Pixel(rule.At, rule.At);
            var caption = new Caption(Lettering.Shortened(rule.Text!, TextSize, 260), at, TextSize) { Colour = Palette.Muted };
            panel.Annotate(
                rule is VerticalRule
                    ? from row in Enumerable.Range(0, 3)
                      from side in (int[])[0, 1]
                      let placed = caption with
                      {
                          At = new(at.X + 6 - 12 * side, panel.Area.Top + 9 + 18 * row),
                          Anchor = side,
                      }
                      where row == 0 || !Covers(placed.Bounds())
                      select placed
                    : from dy in (int[])[-10, 10]
                      select caption with
                      {
                          At = new(panel.Area.Right - 4, at.Y + dy),
                          Anchor = 1,
                      }
            );
        }
    }

    private static Spot[] Rectangle(Spot one, Spot opposite) => [one, new(one.X, opposite.Y), opposite, new(opposite.X, one.Y)];

    // Whether a curve or a point would lie under a text.
    private bool Covers(Rect text)
    {
        Spot At(float x, float y) => new((x - panel.Area.Left) / panel.Area.Width, (panel.Area.Bottom - y) / panel.Area.Height);
        (Spot low, Spot high) = (At(text.Left - 3, text.Bottom + 3), At(text.Right + 3, text.Top - 3));
        Spot Within(Spot spot) => new((spot.X - low.X) / (high.X - low.X), (spot.Y - low.Y) / (high.Y - low.Y));
        return layers.OfType<Line>().SelectMany(Stretches).Any(stretch => Trace.Visible(stretch.ConvertAll(Within)).Count > 0)
            || layers.OfType<Markers>().SelectMany(markers => markers.X.Zip(markers.Y, panel.Spot)).Any(spot => Within(spot).IsInside);
    }

    private Vector2 Near(Spot spot) => panel.Pixel(new Spot(Math.Clamp(spot.X, -1e3, 1e3), Math.Clamp(spot.Y, -1e3, 1e3)));

    // Dots shrink where they would run into each other and hide the curve beneath.
    private float DotSize(Markers markers) =>
        markers.X.Count <= 10 && panel.Area.Width > 400
            ? 11
            : Math.Clamp(0.8f * panel.Area.Width / Math.Max(1, markers.X.Count), 3, panel.Area.Width > 300 ? 6 : 4);

    private void AddDots(IEnumerable<Spot> spots, Rgba colour, float size, bool filled)
    {
        Vector2[] points =
        [
            .. spots.Where(spot => spot.IsInside).DistinctBy(spot => ((int)(spot.X * 400), (int)(spot.Y * 250))).Select(Near),
        ];

        // One path for each few dots, since the time to fill a path grows faster than its length.
        IEnumerable<Outline> Discs(float width, Rgba fill) =>
            points.Chunk(50).Select(few => new Outline(string.Concat(few.Select(at => PathData.Circle(at, width / 2)))) { Fill = fill });
        _shapes.AddRange(Discs(size, colour).Concat(filled ? [] : Discs(0.65f * size, Rgba.White)));
    }

    private void AddShape(IEnumerable<Spot> corners, Rgba colour)
    {
        if (corners.Where(spot => spot.IsFinite).Select(Near).ToArray() is { Length: > 2 } points)
        {
            _shapes.Add(new Outline(PathData.Polygon(points)) { Fill = colour });
        }
    }

    private void AddStrokes(IEnumerable<IEnumerable<Spot>> parts, Rgba colour, float width, float[]? dashes)
    {
        if (string.Concat(parts.Select(part => PathData.Through(part.Select(Near)))) is { Length: > 0 } data)
        {
            _shapes.Add(
                new Outline(data)
                {
                    Stroke = colour,
                    Width = width,
                    Dashes = dashes,
                }
            );
        }
    }

    private void Add(Layer layer, Rgba colour)
    {
        switch (layer)
        {
            case Line line:
                AddLine(line, colour);
                break;
            case Markers markers:
                AddDots(markers.X.Zip(markers.Y, panel.Spot), colour, DotSize(markers), markers.Filled);
                break;
            case Region region:
                AddShape(region.X.Zip(region.Y, panel.Spot), colour);
                break;
            case Band band:
                AddShape(Edge(band.X, band.Low).Concat(Edge(band.X, band.High).Reverse()), colour);
                break;
            case Histogram histogram:
                foreach ((int bin, double height) in histogram.Heights.Index())
                {
                    Spot foot = panel.Spot(histogram.Edges[bin], Floored(0)),
                        top = panel.Spot(histogram.Edges[bin + 1], height);
                    AddShape(Rectangle(foot, top with { X = top.X - Math.Min(0.0015, (top.X - foot.X) / 10) }), colour);
                }

                break;
            case RankedBars bars:
                AddBars(bars, colour);
                break;
        }
    }

    // Shading that reaches zero on a log axis runs to the bottom of the plot.
    private double Floored(double value) => panel.Y.Log ? Math.Max(value, panel.Y.Low) : value;

    private IEnumerable<Spot> Edge(IReadOnlyList<double> x, IReadOnlyList<double> y) =>
        Stretches(new Line(x, [.. y.Select(Floored)])).SelectMany(stretch => stretch);

    private List<List<Spot>> Stretches(Line line) => Trace.Stretches(line, panel.X, panel.Y, (int)panel.Area.Width);

    private void AddLine(Line line, Rgba colour)
    {
        List<List<Spot>> stretches = Stretches(line);
        AddStrokes(stretches.SelectMany(Trace.Visible), colour, palette.Width(line), palette.Dashes(line));
        bool dotted = line.Dots && line.X.Count <= MostDots;
        AddDots(stretches.Where(stretch => dotted || stretch.Count == 1).SelectMany(stretch => stretch), colour, 6, true);
    }

    private void AddBars(RankedBars bars, Rgba colour)
    {
        foreach ((int row, Bar bar) in bars.Shown().Index())
        {
            Rgba fill = bar.Value < 0 ? palette.Colour(bars with { Colour = bars.Colour + 1 }) : colour;
            AddShape(Rectangle(panel.Spot(0, row - 0.34), panel.Spot(bar.Value, row + 0.34)), fill.WithAlpha(179));
            if (bar.Interval is var (low, high))
            {
                double[] heights = [row - 0.15, row + 0.15, row, row, row - 0.15, row + 0.15];
                Spot[] whisker = [.. heights.Select((y, index) => panel.Spot(index < 3 ? low : high, y))];
                AddStrokes([whisker.Where(spot => spot.IsFinite)], Palette.Ink, 1.3f, null);
            }
        }
    }

    private void DrawField(DirectionField field)
    {
        for (int index = 0; index < field.X.Count; index++)
        {
            Spot spot = panel.Spot(field.X[index], field.Y[index]);
            double rise = panel.Y.Log ? field.Y[index] * Math.Log(panel.Y.High / panel.Y.Low) : panel.Y.High - panel.Y.Low;
            double dx = field.Dx[index] / (panel.X.High - panel.X.Low) * panel.Area.Width;
            double dy = -field.Dy[index] / rise * panel.Area.Height;
            double length = double.Hypot(dx, dy);
            if (spot.IsInside && length > 0 && double.IsFinite(length))
            {
                Vector2 at = panel.Pixel(spot),
                    half = new((float)(dx / length * 8), (float)(dy / length * 8));
                panel.Figure.Arrow([at - half, at + half], Palette.Grey.WithAlpha(190), 1, 5);
            }
        }
    }

    private Rule[] DrawRules()
    {
        Rect area = panel.Area;
        Spot Place(Rule rule) => rule is VerticalRule ? new(panel.X.Fraction(rule.At), 0) : new(0, panel.Y.Fraction(rule.At));
        Rule[] rules = [.. layers.OfType<Rule>().Where(rule => Place(rule).IsInside)];
        foreach (
            Rule rule in rules.DistinctBy(rule =>
                (rule is VerticalRule, rule is VerticalRule { IsMark: true }, (int)(Place(rule).X * 300), (int)(Place(rule).Y * 200))
            )
        )
        {
            Vector2 at = panel.Pixel(Place(rule));
            bool mark = rule is VerticalRule { IsMark: true };
            Vector2 end = rule is VerticalRule ? new(at.X, area.Top) : new(area.Right, at.Y);
            panel.Figure.Stroke([mark ? new(at.X, area.Top - 7) : at, end], palette.Colour(rule), 1, mark ? null : rule.Dashes);
        }

        return rules;
    }
}
