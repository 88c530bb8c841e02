namespace Kermack.Reports.Charts;

/// <summary>Draws the curves that would lie flat on a chart's axis again, each kind on a scale of its own.</summary>
internal static class SmallPanels
{
    private const string Infected = "Infected";
    private const int MostPanels = 6;

    // Shares of the highest curve. The infected matter most, so where there are panels anyway they get one sooner.
    private const double Flat = 0.08,
        Low = 0.25;

    public static Chart Added(Chart chart, Func<string, Role?> roleOf)
    {
        Line[] lines = [.. chart.Layers.OfType<Line>().Where(line => line.Label is not null)];
        double top = Height(lines);
        var kinds = lines
            .GroupBy(line =>
                roleOf(line.Label!) switch
                {
                    Role.Latent or Role.Infectious => (object)Infected,
                    { } role => role,
                    null => line.Colour,
                }
            )
            .Select(kind => (IsInfected: kind.Key is Infected, Lines: kind.ToArray(), Share: Height(kind) / top))
            .Where(kind => kind.Share > 0 && kind.Share <= (kind.IsInfected ? Low : Flat))
            .OrderBy(kind => !kind.IsInfected)
            .ToArray();
        if (chart.LogY || !kinds.Any(kind => kind.Share <= Flat))
        {
            return chart;
        }

        if (kinds is [{ IsInfected: true } only])
        {
            return chart with { Below = new Chart("", "", Infected, Layers(chart, only.Lines)) };
        }

        static string Title(Line[] lines) => string.Join(", ", lines.Select(line => line.Label));
        return chart with
        {
            Panels = [.. kinds.Take(MostPanels).Select(kind => new Chart(Title(kind.Lines), "", "", Layers(chart, kind.Lines)))],
        };
    }

    private static double Height(IEnumerable<Line> lines) =>
        lines.SelectMany(line => line.Y).Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    // A curve's faint twin has its colour.
    private static Layer[] Layers(Chart chart, Line[] lines) =>
        [
            .. chart.Layers.OfType<VerticalRule>().Select(rule => rule with { Text = null, Label = null }),
            .. chart.Layers.OfType<Line>().Where(line => lines.Any(own => own.Colour == line.Colour)),
        ];
}
