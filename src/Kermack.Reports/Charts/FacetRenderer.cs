using System.Numerics;

namespace Kermack.Reports.Charts;

/// <summary>Lays out a chart that is made of named panels: its title, one key for them all, the panels row by row, and its note.</summary>
internal static class FacetRenderer
{
    private const float Width = ChartRenderer.Width,
        Margin = ChartRenderer.Margin,
        Gutter = 20,
        NameRoom = 36,
        TickRoom = 26;

    /// <summary>Returns the lower edge.</summary>
    public static float Draw(Figure figure, Chart chart)
    {
        var palette = new Palette([.. chart.Layers, .. chart.Facets.SelectMany(facet => facet.Chart.Layers)]);
        float y = figure.Paragraph(chart.Title, new(Margin, 16), Width - 2 * Margin, 19, heading: true);
        y = new Legend(chart, palette, float.PositiveInfinity).DrawAcross(figure, Margin, y + 4, Width - Margin);

        // Panels above each other begin at the same place, so that their times can be compared.
        Dictionary<int, float> insets = chart
            .Facets.GroupBy(facet => facet.Across)
            .ToDictionary(alike => alike.Key, alike => MathF.Ceiling(10 + ChartRenderer.Widest(alike.SelectMany(TicksUp))));
        foreach (Facet[] row in Rows(chart.Facets))
        {
            float pitch = (Width - 2 * Margin + Gutter) / row[0].Across;
            foreach ((int column, Facet facet) in row.Index())
            {
                float left = MathF.Round(Margin + column * pitch);
                var area = new Rect(
                    left + insets[facet.Across],
                    y + NameRoom,
                    MathF.Floor(left + pitch - Gutter - 6),
                    y + NameRoom + Height(facet)
                );
                Draw(new Panel(figure, area, Axis.Horizontal(chart), Axis.Vertical(facet.Chart, 0.04)), chart, facet, palette);
            }

            y += NameRoom + Height(row[0]) + TickRoom;
        }

        if (chart.DayZero is null)
        {
            figure.Captions.Add(new(chart.XLabel, new(Width / 2, y + 14), 14.5f, 0.5f));
            y += 24;
        }

        return figure.Paragraph(chart.Note ?? "", new(Margin, y + 12), Width - 2 * Margin, 12.5f);
    }

    private static void Draw(Panel panel, Chart chart, Facet facet, Palette palette)
    {
        (Figure figure, Rect area, Axis x, _) = panel;
        Tick[] across = ChartRenderer.HorizontalTicks(chart, x, area.Width, isBrief: facet.Across > 2);
        ChartRenderer.DrawAxes(panel, facet.Chart with { YLabel = "" }, across, TicksUp(facet));
        new LayerPainter(panel, facet.Chart.Layers, palette).Draw();
        ChartRenderer.WriteTicks(figure, across, x, area);

        float size = facet.Across == 1 ? 15 : 13;
        var name = new Caption(Lettering.Shortened(facet.Chart.Title, size, area.Width + Gutter), new(area.Left, area.Top - 18), size)
        {
            Bold = true,
        };
        var remark = new Caption(facet.Chart.Note ?? "", new Vector2(area.Right, area.Top - 18), 13, 1) { Colour = Palette.Muted };
        figure.Captions.AddRange(remark.Text.Length > 0 && remark.Bounds().Left > name.Bounds().Right + 16 ? [name, remark] : [name]);
    }

    private static float Height(Facet facet) =>
        facet.IsMinor ? 70
        : facet.Across == 1 ? 190
        : facet.Across == 2 ? 150
        : 110;

    // Narrow panels write 200,000 as 200k.
    private static Tick[] TicksUp(Facet facet)
    {
        Tick[] ticks = Ticks.Along(Axis.Vertical(facet.Chart, 0.04), facet.IsMinor ? 4 : 6);
        (double unit, string mark) = ticks.Any(tick => tick.Value >= 1e6) ? (1e6, "M") : (1e3, "k");
        return facet.Across > 2 && !facet.Chart.LogY && ticks.Any(tick => tick.Value is >= 1e4 and < 1e10)
            ? Array.ConvertAll(ticks, tick => tick.Value == 0 ? tick : tick with { Text = Ticks.Alone(tick.Value / unit) + mark })
            : ticks;
    }

    private static IEnumerable<Facet[]> Rows(IReadOnlyList<Facet> facets)
    {
        for (int at = 0; at < facets.Count;)
        {
            Facet first = facets[at];
            Facet[] row =
            [
                .. facets.Skip(at).Take(first.Across).TakeWhile(facet => (facet.Across, facet.IsMinor) == (first.Across, first.IsMinor)),
            ];
            at += row.Length;
            yield return row;
        }
    }
}
