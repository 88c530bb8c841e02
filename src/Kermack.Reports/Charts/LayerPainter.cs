using ScottPlot;
using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>Draws a panel's layers. ScottPlot is given fractions of the axes, so that 1e-55 and 1e300 are as safe as 1.</summary>
internal sealed class LayerPainter(Panel panel, IReadOnlyList<Layer> layers)
{
    private const float TextSize = 12;
    private const int MostDots = 150;

    // Lets a line or marker on the very edge show whole.
    private const int Bleed = 6;

    private readonly Palette _palette = new(layers);

    public void Draw()
    {
        foreach (DirectionField field in layers.OfType<DirectionField>())
        {
            DrawField(field);
        }

        Rule[] rules = DrawRules();
        panel.Figure.Add(Render);
        foreach (Markers markers in layers.OfType<Markers>().Where(markers => markers.Text is not null && markers.X.Count > 0))
        {
            SKPoint at = panel.Pixel(markers.X[0], markers.Y[0]);
            panel.Annotate(
                from dy in (int[])[-14, 14, -30, 30]
                from side in (int[])[0, 1]
                select new Caption(markers.Text!, at + new SKPoint(9 - 18 * side, dy), TextSize, side)
            );
        }

        // An event that repeats is named once.
        foreach (Rule rule in rules.Where(rule => rule.Text is not null).DistinctBy(rule => rule.Text))
        {
            SKPoint at = panel.Pixel(rule.At, rule.At);
            var caption = new Caption(Lettering.Shortened(rule.Text!, TextSize, 260), at, TextSize) { Colour = Palette.Muted };
            panel.Annotate(
                rule is VerticalRule
                    ? from row in Enumerable.Range(0, 3)
                      from side in (int[])[0, 1]
                      select caption with
                      {
                          At = new(at.X + 6 - 12 * side, panel.Area.Top + 9 + 18 * row),
                          Anchor = side,
                      }
                    : from dy in (int[])[-10, 10]
                      select caption with
                      {
                          At = new(panel.Area.Right - 4, at.Y + dy),
                          Anchor = 1,
                      }
            );
        }
    }

    private static Coordinates Near(Spot spot) => new(Math.Clamp(spot.X, -1e3, 1e3), Math.Clamp(spot.Y, -1e3, 1e3));

    private static void AddDots(Plot plot, IEnumerable<Spot> spots, Color colour, float size, bool filled)
    {
        Coordinates[] points =
        [
            .. spots.Where(spot => spot.IsInside).DistinctBy(spot => ((int)(spot.X * 400), (int)(spot.Y * 250))).Select(Near),
        ];
        if (points.Length > 0)
        {
            plot.Add.Markers(points, MarkerShape.FilledCircle, size, colour);
            if (!filled)
            {
                plot.Add.Markers(points, MarkerShape.FilledCircle, size * 0.65f, Colors.White);
            }
        }
    }

    private static void AddShape(Plot plot, IEnumerable<Spot> corners, Color colour)
    {
        if (corners.Where(spot => spot.IsFinite).Select(Near).ToArray() is { Length: > 2 } points)
        {
            var polygon = plot.Add.Polygon(points);
            (polygon.FillColor, polygon.LineWidth) = (colour, 0);
        }
    }

    private static Spot[] Rectangle(Spot one, Spot opposite) => [one, new(one.X, opposite.Y), opposite, new(opposite.X, one.Y)];

    private void Render(SKCanvas canvas)
    {
        SKRect area = panel.Area;
        using var plot = new Plot();
        plot.Layout.Frameless();
        plot.HideGrid();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.FigureBackground.Color = Colors.Transparent;
        foreach (Layer layer in layers)
        {
            Add(plot, layer, Color.FromSKColor(_palette.Colour(layer)));
        }

        plot.Axes.SetLimits(-Bleed / area.Width, 1 + Bleed / area.Width, -Bleed / area.Height, 1 + Bleed / area.Height);
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate(area.Left - Bleed, area.Top - Bleed);
        (int width, int height) = ((int)area.Width + 2 * Bleed, (int)area.Height + 2 * Bleed);
        // ScottPlot repeats a plot's first render, which would double every tint, so that one goes nowhere.
        using var nowhere = new SKNoDrawCanvas(width, height);
        plot.Render(nowhere, width, height);
        plot.Render(canvas, width, height);
    }

    private void Add(Plot plot, Layer layer, Color colour)
    {
        switch (layer)
        {
            case Line line:
                AddLine(plot, line, colour);
                break;
            case Markers markers:
                AddDots(plot, markers.X.Zip(markers.Y, panel.Spot), colour, markers.X.Count > 10 ? 6 : 11, markers.Filled);
                break;
            case Region region:
                AddShape(plot, region.X.Zip(region.Y, panel.Spot), colour);
                break;
            case Band band:
                AddShape(plot, Edge(band.X, band.Low).Concat(Edge(band.X, band.High).Reverse()), colour);
                break;
            case Histogram histogram:
                foreach ((int bin, double height) in histogram.Heights.Index())
                {
                    Spot foot = panel.Spot(histogram.Edges[bin], Floored(0)),
                        top = panel.Spot(histogram.Edges[bin + 1], height);
                    AddShape(plot, Rectangle(foot, top with { X = top.X - Math.Min(0.0015, (top.X - foot.X) / 10) }), colour);
                }

                break;
            case RankedBars bars:
                AddBars(plot, bars, colour);
                break;
        }
    }

    // Shading that reaches zero on a log axis runs to the bottom of the plot.
    private double Floored(double value) => panel.Y.Log ? Math.Max(value, panel.Y.Low) : value;

    private IEnumerable<Spot> Edge(IReadOnlyList<double> x, IReadOnlyList<double> y) =>
        Stretches(new Line(x, [.. y.Select(Floored)])).SelectMany(stretch => stretch);

    private List<List<Spot>> Stretches(Line line) => Trace.Stretches(line, panel.X, panel.Y, (int)panel.Area.Width);

    private void AddLine(Plot plot, Line line, Color colour)
    {
        List<List<Spot>> stretches = Stretches(line);
        SKSize size = panel.Area.Size;
        Coordinates[] points =
        [
            .. stretches
                .SelectMany(Trace.Visible)
                .Select(part => part.Select(spot => new SKPoint((float)spot.X * size.Width, (float)spot.Y * size.Height)).ToArray())
                .SelectMany(part => Dashes.Cut(part, _palette.Dashes(line)))
                .SelectMany(dash => dash.Select(at => new Coordinates(at.X / size.Width, at.Y / size.Height)).Append(Coordinates.NaN)),
        ];
        if (points.Length > 0)
        {
            var curve = plot.Add.ScatterLine(points, colour);
            curve.LineWidth = _palette.Width(line);
            (curve.LineStyle.StrokeCap, curve.LineStyle.StrokeJoin) = (SKStrokeCap.Butt, SKStrokeJoin.Round);
        }

        bool dotted = line.Dots && line.X.Count <= MostDots;
        AddDots(plot, stretches.Where(stretch => dotted || stretch.Count == 1).SelectMany(stretch => stretch), colour, 6, true);
    }

    private void AddBars(Plot plot, RankedBars bars, Color colour)
    {
        foreach ((int row, Bar bar) in bars.Shown().Index())
        {
            Color fill = bar.Value < 0 ? Color.FromSKColor(_palette.Colour(bars with { Colour = bars.Colour + 1 })) : colour;
            AddShape(plot, Rectangle(panel.Spot(0, row - 0.34), panel.Spot(bar.Value, row + 0.34)), fill.WithAlpha(0.7));
            if (bar.Interval is var (low, high))
            {
                double[] heights = [row - 0.15, row + 0.15, row, row, row - 0.15, row + 0.15];
                Spot[] whisker = [.. heights.Select((y, index) => panel.Spot(index < 3 ? low : high, y))];
                plot.Add.ScatterLine(whisker.Select(Near).ToArray(), Color.FromSKColor(Palette.Ink)).LineWidth = 1.3f;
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
                SKPoint at = panel.Pixel(spot),
                    half = new((float)(dx / length * 8), (float)(dy / length * 8));
                panel.Figure.Arrow([at - half, at + half], Palette.Grey.WithAlpha(190), 1, 5);
            }
        }
    }

    // More than a dozen vertical rules would hide the curves, so they shrink to marks along the top.
    private Rule[] DrawRules()
    {
        SKRect area = panel.Area;
        Spot Place(Rule rule) => rule is VerticalRule ? new(panel.X.Fraction(rule.At), 0) : new(0, panel.Y.Fraction(rule.At));
        Rule[] rules = [.. layers.OfType<Rule>().Where(rule => Place(rule).IsInside)];
        bool crowded = rules.Count(rule => rule is VerticalRule) > 12;
        foreach (Rule rule in rules.DistinctBy(rule => (rule is VerticalRule, (int)(Place(rule).X * 300), (int)(Place(rule).Y * 200))))
        {
            SKPoint at = panel.Pixel(Place(rule));
            bool mark = crowded && rule is VerticalRule;
            SKPoint end = rule is VerticalRule ? new(at.X, area.Top) : new(area.Right, at.Y);
            panel.Figure.Stroke([mark ? new(at.X, area.Top - 7) : at, end], Palette.Muted, 1, mark ? null : rule.Dashes);
        }

        return rules;
    }
}
