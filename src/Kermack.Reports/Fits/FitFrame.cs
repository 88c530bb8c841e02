using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Language.Binding;
using Kermack.Language.Reading;
using Kermack.Questions;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Fits;

/// <summary>What the panels of a fit's chart have in common: the axis of time, the events, the shade behind the forecast, and their places.</summary>
/// <param name="report">The fit whose clock and series they follow.</param>
/// <param name="isLog">Whether the vertical axes are logarithmic.</param>
/// <param name="events">The rules that every panel has.</param>
internal sealed class FitFrame(FitAnswer report, bool isLog, Layer[] events)
{
    /// <summary>The palette's black, which observations have.</summary>
    public const int Ink = Palette.Hues - 1;

    /// <summary>Of series, and likewise of curves.</summary>
    public const int MostPanels = 60;

    private readonly DataBinding _binding = report.Binding;
    private readonly CommentLabels _comments = new(report.Binding.Model);

    // Whether the axis of some panel so far leaves part of a forecast's band out.
    private bool _isCut;

    // Narrow panels have no room for a period that all share, so the note tells it.
    private string? CommonPeriod =>
        Across(report.Fit.Series.Count) > 2 && report.Fit.Series.Select((_, each) => PeriodOf(each)).Distinct().ToArray() is [var only]
            ? only
            : null;

    /// <summary>The colour of a scenario or of a model, which is never that of the observations.</summary>
    public static int ColourOf(int place) => place < Ink ? place : place + 1;

    public static double X(DataBinding binding, double time) => binding.DataTime(time) - binding.DataTime(0);

    /// <summary>A panel without the names and marks of events, which only the first has.</summary>
    public static Chart Unnamed(Chart chart) =>
        chart with
        {
            Layers =
            [
                .. chart
                    .Layers.Where(layer => layer is not VerticalRule { IsMark: true })
                    .Select(layer => layer is VerticalRule rule ? rule with { Text = null } : layer),
            ],
        };

    /// <summary>A chart of panels, with one key and one axis of time for them all.</summary>
    public static Chart Faceted(Chart frame, Facet[] facets)
    {
        Layer[] all = [.. facets.SelectMany(facet => facet.Chart.Layers)];
        Axis x = Axis.Horizontal(frame with { Layers = all });
        Layer[] keys =
        [
            .. all.Where(layer => layer.Label is not null)
                .DistinctBy(layer => layer.Label)
                .OrderBy(layer =>
                    layer switch
                    {
                        Markers => 0,
                        Line => 1,
                        Band => 2,
                        _ => 3,
                    }
                ),
        ];
        return frame with { Layers = keys, Facets = facets, XRange = new Interval(x.Low, x.High) };
    }

    public double[] X(IEnumerable<double> times) => [.. times.Select(time => X(_binding, time))];

    /// <summary>The marks of a series' rows. A censored row has a hollow one inside its range.</summary>
    public IEnumerable<Layer> Observed(ObservedSeries series, string label)
    {
        yield return new Markers(X(series.Times), series.Exact) { Colour = Ink, Label = label };
        if (series.Censored?.Any(limits => limits is not null) == true)
        {
            double[] typical = [.. series.Censored.Select(limits => limits?.Typical ?? double.NaN)];
            yield return new Markers(X(series.Times), typical, Filled: false) { Colour = Ink, Label = "Censored" };
        }
    }

    /// <summary>What a series is called: the comment on its <c>observe</c> line, or else its column's heading.</summary>
    public string NameOf(int each) => _comments.Of(_binding.Model.Parts.Observations[each]) ?? report.Fit.Series[each].Series.Name;

    public string When(double time) =>
        report.IsDated
            ? DateOnly.FromDayNumber((int)_binding.DataTime(time)).ToString("d MMM yyyy", CultureInfo.InvariantCulture)
            : _binding.TimeText(time);

    /// <summary>A note, with what the axes of the panels so far leave out.</summary>
    public string Remarked(string note) => _isCut ? $"{note} The band of a forecast goes on beyond the axis." : note;

    public Chart Chart(string title, IReadOnlyList<Layer> layers) =>
        new(
            title,
            report.IsDated ? "Date" : RunCharts.TimeLabel(_binding.Model),
            report.Fit.Series.Count == 1 ? NameOf(0) : "Observed",
            layers
        )
        {
            DayZero = report.IsDated ? _binding.Model.Parts.StartDate : null,
        };

    public Chart SeriesPanel(int each, List<Layer> layers)
    {
        ObservedSeries series = report.Fit.Series[each].Series;
        string? period = CommonPeriod is null ? PeriodOf(each) : null;
        return Panel(period is null ? NameOf(each) : $"{NameOf(each)}, per {period}", layers, isLog, isFromZero: series.Since is not null);
    }

    public Chart CurvePanel(string name, List<Layer> layers) =>
        report.CurveColumns.First(column => column.Name == name).Value is { Op: Op.Call, Name: MeasureNames.Effective }
            ? Panel(
                $"Effective reproduction number ({name})",
                [.. layers, new HorizontalRule(1) { Colour = -1, Stroke = Stroke.Solid }],
                false,
                false
            )
            : Panel(_binding.Model.LabelOf(name), layers, isLog && layers.OfType<Line>().All(line => !line.Y.Any(y => y < 0)), false);

    /// <summary>A chart of named panels. A few take the whole width, and more stand side by side.</summary>
    public Chart Panels(string title, Chart[] series, Chart[] curves, Chart[] residuals, string note)
    {
        int across = Across(series.Length),
            omitted = report.Fit.Series.Count - series.Length + Math.Max(0, curves.Length - MostPanels);
        Facet[] facets =
        [
            .. series.Select((chart, at) => new Facet(at == 0 ? chart : Unnamed(chart), across)),
            .. curves.Take(MostPanels).Select(chart => new Facet(Unnamed(chart), Across(curves.Length))),
            .. residuals.Select(chart => new Facet(chart, across) { IsMinor = true }),
        ];

        // Narrow panels also leave the year out of their dates.
        string span =
            across > 2 && report.IsDated ? $"From {When(report.Fit.Series.Min(each => each.Series.Times[0]))} to {When(report.End)}. " : "";
        note = span + (CommonPeriod is { } period ? $"Numbers are per {period}. " : "") + note;
        return Faceted(Chart(title, []), facets) with
        {
            YLabel = Printable.List(series.Concat(curves).Select(chart => chart.Title)),
            Note = Remarked(omitted > 0 ? $"{note} {omitted} more panels are left out." : note),
        };
    }

    public static int Across(int panels) =>
        panels <= 3 ? 1
        : panels <= 8 ? 2
        : panels <= 15 ? 3
        : 4;

    private string? PeriodOf(int each) =>
        (
            report.IsDated && report.Fit.Series[each].Series.Since is not null && !_binding.IsUneven(each) ? _binding.Periods[each] : null
        ) switch
        {
            { Length: 1 } => "day",
            { Length: 7 } => "week",
            { Months: 1 } => "month",
            _ => null,
        };

    private Chart Panel(string title, List<Layer> layers, bool log, bool isFromZero)
    {
        (double now, double end) = (X(_binding, _binding.Last), layers.OfType<Line>().Max(line => line.X[^1]));
        IEnumerable<double> Edges(bool isAhead) =>
            layers
                .OfType<Band>()
                .SelectMany(band =>
                    Enumerable
                        .Range(0, band.X.Count)
                        .Where(at => band.X[at] > now == isAhead)
                        .SelectMany(at => new[] { band.Low[at], band.High[at] })
                );
        double[] drawn =
        [
            .. layers.SelectMany(layer =>
                layer switch
                {
                    Markers markers => markers.Y,
                    Line line => line.Y,
                    HorizontalRule rule => [rule.At],
                    _ => [],
                }
            ),
        ];

        // All the data and the lines are shown. The band of a forecast can grow so wide that they would lie flat beside it.
        Axis sure = Axis.Covering([.. drawn, .. Edges(isAhead: false), .. isFromZero ? [0] : Array.Empty<double>()], log);
        double Beyond(double share) => log ? sure.Low * Math.Pow(sure.High / sure.Low, share) : double.Lerp(sure.Low, sure.High, share);
        (double least, double most) = log ? (Beyond(-0.3), Beyond(1.3)) : (Beyond(-0.6), Beyond(1.6));
        double[] ahead = [.. Edges(isAhead: true).Where(edge => !log || edge > 0)];
        _isCut |= ahead.Any(edge => edge < least || edge > most);
        double[] shown = [sure.Low, sure.High, .. ahead.Select(edge => Math.Clamp(edge, least, most))];

        // The names of events need room above the curves.
        double headroom = events.Any(rule => rule is VerticalRule { Text: not null }) ? 0.14 : 0.04;
        (double low, double high) = (Axis.Covering(shown, log, 0.03).Low, Axis.Covering(shown, log, headroom).High);
        Layer[] shade = report.Forecasts.Count == 0 ? [] : [new Region([now, end, end, now], [low, low, high, high]) { Colour = -1 }];
        return new Chart(title, "", "", [.. shade, .. layers.OfType<Band>(), .. events, .. layers.Where(layer => layer is not Band)])
        {
            LogY = log,
            YRange = new Interval(low, high),
        };
    }
}
