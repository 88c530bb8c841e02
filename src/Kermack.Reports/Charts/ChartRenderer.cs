using System.Numerics;

namespace Kermack.Reports.Charts;

/// <summary>Lays a chart out on the page: title, panels with their axes and legends, and note.</summary>
internal static class ChartRenderer
{
    public const float Width = 900,
        Margin = 24;

    private const float TickSize = 13,
        LabelSize = 14.5f;

    public static Figure Draw(Chart chart)
    {
        var figure = new Figure(chart.Title);
        float bottom =
            chart.Facets.Count > 0
                ? FacetRenderer.Draw(figure, chart)
                : Draw(figure, chart.Coloured(), 0, chart.Panels.Count > 0 ? 360 : 420);
        figure.View = Rect.Sized(0, 0, Width, (chart.Sequel is { } sequel ? Draw(figure, sequel.Coloured(), bottom, 200) : bottom) + 12);
        return figure;
    }

    // Returns the lower edge.
    private static float Draw(Figure figure, Chart chart, float top, float height)
    {
        Chart[] charts = chart.Below is { } below ? [chart, below] : [chart];
        RankedBars? bars = chart.Layers.OfType<RankedBars>().FirstOrDefault();
        float[] heights =
            chart.Below is not null ? [330, 140]
            : bars is not null ? [Math.Max(120, 26 * bars.Shown().Length + 12)]
            : [height];
        Axis x = Axis.Horizontal(chart);
        Axis[] ys = [.. charts.Select(panel => Axis.Vertical(panel, 0.04))];
        Tick[][] ticks = [.. charts.Select((panel, index) => VerticalTicks(panel, ys[index], heights[index]))];
        var palette = new Palette([.. charts.SelectMany(panel => panel.Layers)]);
        Legend[] legends = [.. charts.Select((panel, index) => new Legend(panel, palette, heights[index]))];
        HeatMapPainter? heat = chart.Layers.OfType<HeatMap>().Select(map => new HeatMapPainter(map)).FirstOrDefault();
        float left = MathF.Ceiling(Margin + 36 + Widest(ticks.SelectMany(each => each)));
        float overhang = Widest(Ticks.Along(x, 10, dayZero: chart.DayZero)) / 2;
        float right = MathF.Floor(Width - Margin - Math.Max(overhang, legends.Max(legend => legend.Width) + (heat?.BarWidth ?? 0)));
        Tick[] across = HorizontalTicks(chart, x, right - left);
        float y = figure.Paragraph(chart.Title, new(Margin, top + 16), Width - 2 * Margin, 19, heading: true) - 4;
        for (int index = 0; index < charts.Length; index++)
        {
            var panel = new Panel(figure, new Rect(left, y + 22, right, y + 22 + heights[index]), x, ys[index]);
            DrawAxes(panel, charts[index], across, ticks[index]);
            HeatMapPainter? own = index == 0 ? heat : null;
            own?.Draw(panel);
            new LayerPainter(panel, charts[index].Layers, palette).Draw();
            legends[index].Draw(figure, right + (own?.BarWidth ?? 0), panel.Area.Top);
            y = panel.Area.Bottom;
        }

        Vector2 Under(double share, float drop) => new(float.Lerp(left, right, (float)share), y + drop);
        WriteTicks(figure, across, x, new Rect(left, top, right, y));
        figure.Captions.Add(new(Lettering.Shortened(chart.XLabel, LabelSize, right - left), Under(0.5, 43), LabelSize, 0.5f));
        foreach (Chart[] row in chart.Panels.Chunk(PanelsAcross(chart)))
        {
            y = DrawSmall(figure, chart, row, palette, y + 86) - 24;
        }

        string omitted = bars?.Bars.Count is > RankedBars.MostShown and var all ? $" The largest {RankedBars.MostShown} of {all}." : "";
        return figure.Paragraph(chart.Note + omitted, new(Margin, y + 60), Width - 2 * Margin, 12.5f);
    }

    private static int PanelsAcross(Chart chart) => chart.Panels.Count is 3 or > 4 ? 3 : 2;

    // Returns the lower edge of the plots.
    private static float DrawSmall(Figure figure, Chart chart, Chart[] row, Palette palette, float top)
    {
        const float Height = 140;
        float pitch = (Width - Margin) / PanelsAcross(chart);
        Axis x = Axis.Horizontal(chart);
        foreach ((int column, Chart small) in row.Index())
        {
            Axis y = Axis.Vertical(small, 0.04);
            Tick[] up = Ticks.Along(y, 5);
            float left = MathF.Ceiling(Margin + column * pitch + Widest(up) + 9);
            var area = new Rect(left, top, MathF.Floor((column + 1) * pitch - 8), top + Height);
            Tick[] across = HorizontalTicks(chart, x, area.Width, isBrief: true);
            var panel = new Panel(figure, area, x, y);
            DrawAxes(panel, small, across, up);
            new LayerPainter(panel, small.Layers, palette).Draw();
            WriteTicks(figure, across, x, area);
            figure.Captions.Add(
                new(Lettering.Shortened(small.Title, TickSize, area.Width - 16), new(left, top - 16), TickSize) { Bold = true }
            );
        }

        return top + Height;
    }

    public static void WriteTicks(Figure figure, Tick[] across, Axis x, Rect area) =>
        figure.Captions.AddRange(
            from tick in across
            let at = new Vector2(float.Lerp(area.Left, area.Right, (float)x.Fraction(tick.Value)), area.Bottom + 17)
            select new Caption(tick.Text, at, TickSize, 0.5f) { Colour = Palette.Muted }
        );

    public static float Widest(IEnumerable<Tick> ticks) =>
        ticks.Select(tick => Lettering.Width(tick.Text, TickSize)).DefaultIfEmpty().Max();

    private static Tick[] VerticalTicks(Chart chart, Axis y, float height) =>
        chart.Layers.OfType<RankedBars>().FirstOrDefault() is { } bars
            ? [.. bars.Shown().Select((bar, index) => new Tick(index, Lettering.Shortened(bar.Name, TickSize, 240)))]
            : Ticks.Along(y, Math.Max(5, (int)(height / 44)));

    public static Tick[] HorizontalTicks(Chart chart, Axis x, float width, bool isBrief = false)
    {
        // A small panel leaves the year of its dates to the plot above.
        Tick Brief(Tick tick) =>
            isBrief && x.High - x.Low <= 366 && tick.Text is [.., ' ', _, _, _, _] ? tick with { Text = tick.Text[..^5] } : tick;
        for (int gaps = 10; ; gaps--)
        {
            Tick[] ticks = Array.ConvertAll(Ticks.Along(x, gaps, dayZero: chart.DayZero), Brief);
            if (gaps == 2 || ticks.Length * (Widest(ticks) + 16) <= width)
            {
                return ticks;
            }
        }
    }

    public static void DrawAxes(Panel panel, Chart chart, Tick[] across, Tick[] up)
    {
        (Figure figure, Rect area, _, _) = panel;
        foreach (float x in across.Select(tick => panel.Pixel(tick.Value, 0).X))
        {
            figure.Stroke([new(x, area.Top), new(x, area.Bottom)], Palette.Grid, 1);
            figure.Stroke([new(x, area.Bottom), new(x, area.Bottom + 5)], Palette.Grey, 1);
        }

        foreach (Tick tick in up)
        {
            float y = panel.Pixel(0, tick.Value).Y;
            if (!chart.Layers.Any(layer => layer is RankedBars))
            {
                figure.Stroke([new(area.Left, y), new(area.Right, y)], Palette.Grid, 1);
            }

            figure.Stroke([new(area.Left - 5, y), new(area.Left, y)], Palette.Grey, 1);
            figure.Captions.Add(new(tick.Text, new(area.Left - 9, y), TickSize, 1) { Colour = Palette.Muted });
        }

        figure.Stroke([area.Corner, new(area.Left, area.Bottom), new(area.Right, area.Bottom)], Palette.Grey, 1);
        if (Lettering.Shortened(chart.YLabel, LabelSize, area.Height + 20) is { Length: > 0 } label)
        {
            figure.Captions.Add(new(label, new(Margin + 8, area.Centre.Y), LabelSize, 0.5f) { Upright = true });
        }
    }
}
