using SkiaSharp;

namespace Kermack.Reports.Charts;

/// <summary>Draws a heat map on a grid of any spacing, with its contours and colour bar. Cells with no value stay blank.</summary>
internal sealed class HeatMapPainter(HeatMap map)
{
    private const float TextSize = 13;
    private const int Shades = 105;

    private readonly Axis _scale = Axis.Covering(map.Values.Cast<double>());

    public float BarWidth => 72 + Marks.Select(tick => Lettering.Width(tick.Text, TextSize)).DefaultIfEmpty().Max();

    private Tick[] Marks => Ticks.Along(_scale, 8);

    /// <summary>The pieces of one contour, by marching squares. A saddle's four crossings are paired in order round the cell.</summary>
    public static IEnumerable<(Spot From, Spot To)> Contour(HeatMap map, double level, Func<double, double, Spot> place)
    {
        for (int i = 1; i < map.X.Count; i++)
        {
            for (int j = 1; j < map.Y.Count; j++)
            {
                (int I, int J)[] corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j), (i - 1, j - 1)];
                List<Spot> crossings = [];
                foreach (var (a, b) in corners.Zip(corners.Skip(1)))
                {
                    double from = map.Values[a.I, a.J] - level,
                        to = map.Values[b.I, b.J] - level;
                    if (double.IsFinite(from - to) && from < 0 != to < 0)
                    {
                        crossings.Add(place(map.X[a.I], map.Y[a.J]).Toward(place(map.X[b.I], map.Y[b.J]), from / (from - to)));
                    }
                }

                for (int end = 1; end < crossings.Count; end += 2)
                {
                    yield return (crossings[end - 1], crossings[end]);
                }
            }
        }
    }

    public void Draw(Panel panel)
    {
        DrawCells(panel);
        var contours = (map.Levels ?? [.. Marks.Select(tick => tick.Value).Where(level => _scale.Fraction(level) is > 0.01 and < 0.99)])
            .Select(level => (Level: level, Pieces: Contour(map, level, panel.Spot).Where(p => p.From.IsInside && p.To.IsInside).ToArray()))
            .ToArray();
        foreach ((Spot from, Spot to) in contours.SelectMany(contour => contour.Pieces))
        {
            panel.Figure.Stroke([panel.Pixel(from), panel.Pixel(to)], SKColors.White, 1.2f);
        }

        foreach (var (level, pieces) in contours)
        {
            panel.Annotate(
                pieces
                    .Select(piece => piece.From)
                    .OrderBy(spot => Math.Abs(spot.X + spot.Y - 1))
                    .Select(spot => new Caption(Ticks.Alone(level), panel.Pixel(spot), 11.5f, 0.5f))
            );
        }

        DrawBar(panel.Figure, SKRect.Create(panel.Area.Right + 18, panel.Area.Top, 16, panel.Area.Height));
    }

    // Where a cell begins: half-way from the grid line before it.
    private static double Border(IReadOnlyList<double> grid, int index, Axis axis) =>
        grid.Count == 1
            ? index
            : Math.Clamp((axis.Fraction(grid[Math.Max(index - 1, 0)]) + axis.Fraction(grid[Math.Min(index, grid.Count - 1)])) / 2, 0, 1);

    // One image, since an SVG viewer shows seams between abutting rectangles and a large grid would need a million of them.
    private void DrawCells(Panel panel) =>
        panel.Figure.Add(canvas =>
        {
            using var surface = SKSurface.Create(new SKImageInfo(2 * (int)panel.Area.Width, 2 * (int)panel.Area.Height));
            using var paint = new SKPaint();
            surface.Canvas.Scale(2);
            surface.Canvas.Translate(-panel.Area.Left, -panel.Area.Top);
            SKPoint Corner(int i, int j) => panel.Pixel(new Spot(Border(map.X, i, panel.X), Border(map.Y, j, panel.Y)));
            for (int i = 0; i < map.X.Count; i++)
            {
                for (int j = 0; j < map.Y.Count; j++)
                {
                    SKPoint from = Corner(i, j),
                        to = Corner(i + 1, j + 1);
                    paint.Color = double.IsFinite(map.Values[i, j]) ? Palette.Ramp(_scale.Fraction(map.Values[i, j])) : SKColors.White;
                    surface.Canvas.DrawRect(new SKRect(from.X, from.Y, to.X, to.Y).Standardized, paint);
                }
            }

            using SKImage image = surface.Snapshot();
            canvas.DrawImage(image, panel.Area);
        });

    private void DrawBar(Figure figure, SKRect bar)
    {
        for (int shade = 0; shade < Shades; shade++)
        {
            figure.Box(bar with { Bottom = bar.Bottom - bar.Height * shade / Shades }, Palette.Ramp((shade + 0.5) / Shades));
        }

        foreach (Tick tick in Marks)
        {
            float y = bar.Bottom - (float)_scale.Fraction(tick.Value) * bar.Height;
            figure.Stroke([new(bar.Right, y), new(bar.Right + 4, y)], Palette.Grey, 1);
            figure.Captions.Add(new(tick.Text, new(bar.Right + 8, y), TextSize) { Colour = Palette.Muted });
        }

        string label = Lettering.Shortened(map.ValueLabel, 14.5f, bar.Height);
        figure.Captions.Add(new(label, new(bar.Left + BarWidth - 28, bar.MidY), 14.5f, 0.5f) { Upright = true });
    }
}
