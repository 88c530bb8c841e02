using Kermack.Diagnostics;
using Kermack.Questions;
using Kermack.Reports.Charts;

namespace Kermack.Reports.Fits;

/// <summary>Joins the charts of several fits into one: their panels without the residuals, named by label and on one axis of time.</summary>
internal static class FitEachChart
{
    private const int MostPanels = 2 * FitFrame.MostPanels;

    /// <summary>The labels that there is room for.</summary>
    public static int Room(FitAnswer fit) => Math.Max(1, MostPanels / (fit.Fit.Series.Count + fit.CurveColumns.Count));

    public static Chart Of(FitEachAnswer report, List<(string Label, Chart Chart)> charts)
    {
        // Each fit may count its days from another date.
        DateOnly? zero = charts.Min(each => each.Chart.DayZero);
        (int Kind, string Label, Chart Panel)[] panels =
        [
            .. from each in charts
            let days = each.Chart.DayZero?.DayNumber - zero?.DayNumber ?? 0
            from panel in PanelsOf(each.Chart).Index()
            orderby panel.Index
            select (panel.Index, each.Label, panel.Item with { Layers = [.. panel.Item.Layers.Select(layer => Later(layer, days))] }),
        ];
        bool isOneKind = panels[^1].Kind == 0;
        Chart Named((int Kind, string Label, Chart Panel) each, int at) =>
            (at == 0 ? each.Panel : FitFrame.Unnamed(each.Panel)) with
            {
                Title = Printable.Text(isOneKind ? each.Label : $"{each.Label}: {each.Panel.Title}"),
            };
        int omitted = report.Fits.Count - charts.Count;
        string[] notes =
        [
            zero is null
                ? ""
                : $"The data run from {report.Fits.Values.Min(fit => fit.Binding.Data.TimeText(0))} to {report.Fits.Values.Max(fit => fit.Binding.TimeText(fit.Binding.Last))}.",
            "The bands around observations hold 50% and 95% of new ones. Each panel has its own scale.",
            report.Failures.Count > 0 ? $"There is no fit for {Printable.List(report.Failures.Keys)}." : "",
            omitted > 0 ? $"{omitted} more fits are not shown." : "",
        ];
        var frame = new Chart(
            Printable.Text($"{report.Title}{(isOneKind ? $": {panels[0].Panel.Title}" : ",")} by {report.Column}"),
            charts[0].Chart.XLabel,
            charts[0].Chart.YLabel,
            []
        )
        {
            DayZero = zero,
            Note = Printable.Text(string.Join(' ', notes.Where(note => note.Length > 0))),
        };
        return FitFrame.Faceted(frame, [.. panels.Select((each, at) => new Facet(Named(each, at), FitFrame.Across(charts.Count)))]);
    }

    private static IEnumerable<Chart> PanelsOf(Chart chart) =>
        chart.Facets.Count == 0
            ? [new Chart(chart.YLabel, "", "", chart.Layers) { LogY = chart.LogY, YRange = chart.YRange }]
            : chart.Facets.Where(facet => !facet.IsMinor).Select(facet => facet.Chart);

    private static Layer Later(Layer layer, int days)
    {
        double[] Moved(IEnumerable<double> x) => [.. x.Select(day => day + days)];
        return layer switch
        {
            Line line => line with { X = Moved(line.X) },
            Markers markers => markers with { X = Moved(markers.X) },
            Band band => band with { X = Moved(band.X) },
            Region region => region with { X = Moved(region.X) },
            VerticalRule rule => rule with { At = rule.At + days },
            _ => layer,
        };
    }
}
