namespace Kermack.Reports.Charts;

/// <summary>Draws a heat map on a grid of any spacing, with its contours and colour bar. Cells with no value stay blank.</summary>
internal sealed class HeatMapPainter(HeatMap map)
{
    private const float TextSize = 13;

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
        foreach (var (_, pieces) in contours.Where(contour => contour.Pieces.Length > 0))
        {
            string data = string.Concat(pieces.Select(piece => PathData.Through([panel.Pixel(piece.From), panel.Pixel(piece.To)])));
            panel.Figure.Shapes.Add(new Outline(data) { Stroke = Rgba.White, Width = 1.2f });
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

        DrawBar(panel.Figure, Rect.Sized(panel.Area.Right + 18, panel.Area.Top, 16, panel.Area.Height));
    }

    // Where a cell begins: half-way from the grid line before it.
    private static double Border(IReadOnlyList<double> grid, int index, Axis axis) =>
        grid.Count == 1
            ? index
            : Math.Clamp((axis.Fraction(grid[Math.Max(index - 1, 0)]) + axis.Fraction(grid[Math.Min(index, grid.Count - 1)])) / 2, 0, 1);

    // The cell that each pixel along an axis shows, or -1. A fine grid gets two pixels to each of the SVG's.
    private static int[] CellsAlong(IReadOnlyList<double> grid, Axis axis, float length)
    {
        int[] cells = [.. Enumerable.Repeat(-1, (int)length * (grid.Count > length / 8 ? 2 : 1))];
        int Start(int index) => (int)Math.Round(Border(grid, index, axis) * cells.Length);
        for (int index = 0; index < grid.Count; index++)
        {
            (int from, int to) = (Start(index), Start(index + 1));
            Array.Fill(cells, index, Math.Min(from, to), Math.Abs(to - from));
        }

        return cells;
    }

    private static Image Painted(Rect area, int columns, int rows, Func<int, int, Rgba> colourAt)
    {
        byte[] pixels = new byte[4 * columns * rows];
        for (int at = 0; at < columns * rows; at++)
        {
            (pixels[4 * at], pixels[4 * at + 1], pixels[4 * at + 2], pixels[4 * at + 3]) = colourAt(at % columns, rows - 1 - at / columns);
        }

        return new Image(area, columns, rows, pixels);
    }

    // One image, since an SVG viewer shows seams between abutting rectangles and a large grid would need a million of them.
    private void DrawCells(Panel panel)
    {
        int[] across = CellsAlong(map.X, panel.X, panel.Area.Width),
            up = CellsAlong(map.Y, panel.Y, panel.Area.Height);
        Rgba Colour(int i, int j) =>
            i >= 0 && j >= 0 && double.IsFinite(map.Values[i, j]) ? Palette.Ramp(_scale.Fraction(map.Values[i, j])) : Rgba.White;
        panel.Figure.Shapes.Add(Painted(panel.Area, across.Length, up.Length, (column, row) => Colour(across[column], up[row])));
    }

    private void DrawBar(Figure figure, Rect bar)
    {
        figure.Shapes.Add(Painted(bar, 1, (int)bar.Height, (_, row) => Palette.Ramp((row + 0.5) / bar.Height)));
        foreach (Tick tick in Marks)
        {
            float y = bar.Bottom - (float)_scale.Fraction(tick.Value) * bar.Height;
            figure.Stroke([new(bar.Right, y), new(bar.Right + 4, y)], Palette.Grey, 1);
            figure.Captions.Add(new(tick.Text, new(bar.Right + 8, y), TextSize) { Colour = Palette.Muted });
        }

        string label = Lettering.Shortened(map.ValueLabel, 14.5f, bar.Height);
        figure.Captions.Add(new(label, new(bar.Left + BarWidth - 28, bar.Centre.Y), 14.5f, 0.5f) { Upright = true });
    }
}
