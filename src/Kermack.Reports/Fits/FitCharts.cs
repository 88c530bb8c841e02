using System.Globalization;
using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Fits;

/// <summary>The data, the fit, its bands and any forecasts: a panel for each series, and then one for each curve or for the residuals.</summary>
internal static class FitCharts
{
    private const int MostWithResiduals = 6;
    private const string Level = "95%: ";

    public static Chart Of(FitAnswer report, bool isLog)
    {
        var frame = new FitFrame(report, isLog, Events(report));
        (double[] Times, double[] Values)[] fitted = FittedCurves.Of(report.Fit);
        Chart[] series = [.. fitted.Take(FitFrame.MostPanels).Select((curve, each) => Series(frame, report, each, curve))];
        Chart[] curves = [.. (report.Curves is [var baseline, ..] ? baseline.Curves.Keys : []).Select(name => Curve(frame, report, name))];
        Chart[] residuals =
            curves.Length > 0 || series.Length > MostWithResiduals
                ? []
                : [.. report.Fit.Series.Select((each, at) => Residuals(frame, each, frame.NameOf(at)))];
        string note =
            curves.Length > 0
                ? "Bands around the dots show where 50% and 95% of observations should fall. The others show how uncertain a curve itself is."
                : "The bands hold 50% and 95% of new observations, given the uncertainty of the fitted values."
                    + (residuals.Length > 0 ? " Residuals are in standard deviations." : "");
        return series is [var only] && residuals is [var below]
            ? frame.Chart(report.Title, only.Layers) with
            {
                LogY = isLog,
                YRange = only.YRange,
                Below = below with { Title = "", YLabel = "Residual" },
                Note = frame.Remarked(note),
            }
            : frame.Panels(report.Title, series, curves, residuals, note);
    }

    /// <summary>The data and the fit alone, a series at a time, for a terminal.</summary>
    public static IEnumerable<Chart> Sketches(FitAnswer report)
    {
        var frame = new FitFrame(report, isLog: false, []);
        return FittedCurves
            .Of(report.Fit)
            .Zip(report.Fit.Series.Select(each => each.Series), (curve, series) =>
                frame.Chart(
                    "",
                    [
                        new Line(frame.X(curve.Times), curve.Values) { Label = "fit" },
                        new Line(
                            frame.X(series.Times.SelectMany(time => new[] { time, time, time })),
                            [.. series.Values.SelectMany(value => new[] { value, value, double.NaN })]
                        )
                        {
                            Label = series.Name,
                        },
                    ]
                ) with
                {
                    YLabel = series.Name,
                }
            );
    }

    // Three figures, and large numbers as the axis has them.
    private static string Brief(double value) =>
        Math.Abs(value) is >= 1000 and < 1e12
            ? NumberText.Count(double.Parse(NumberText.Rounded(value, 3), CultureInfo.InvariantCulture))
            : NumberText.Rounded(value, 3);

    // A draw is the model's own noise, and no event that a reader looks for.
    private static Layer[] Events(FitAnswer report)
    {
        HashSet<string> plain =
        [
            .. report.Binding.Model.Parts.Events.Where(change => change.DrawCount == 0).Select(change => change.Label),
        ];
        return plain.Count == 0
            ? []
            :
            [
                .. RunCharts.EventRules(
                    report
                        .Events()
                        .Where(happened => plain.Contains(happened.Label))
                        .Select(happened => happened with { Time = FitFrame.X(report.Binding, happened.Time) })
                ),
            ];
    }

    private static Chart Series(FitFrame frame, FitAnswer report, int each, (double[] Times, double[] Values) fitted)
    {
        (ObservedSeries series, Prediction band) = (report.Fit.Series[each].Series, report.Bands[each]);
        bool isAlone = report.Fit.Series.Count == 1 && report.Curves.Count == 0;
        Prediction? ahead = report.Forecasts is [var baseline, ..] ? baseline.Series[each] : null;
        List<Layer> layers =
        [
            .. Bands(
                frame.X([.. series.Times, .. ahead?.Series.Times ?? []]),
                level => [.. band.Possible(level), .. ahead?.Possible(level) ?? []],
                colour: 0,
                report.Curves.Count == 0 ? "prediction" : "band"
            ),
            new Line(frame.X(fitted.Times), fitted.Values) { Label = "Fit" },
        ];
        foreach ((int at, Forecast forecast) in report.Forecasts.Index())
        {
            // Each forecast sets out from the last row.
            Prediction own = forecast.Series[each];
            double[] At(double level) => [band.Possible(level)[^1], .. own.Possible(level)];
            layers.AddRange(Outlook(report, at, frame.X([series.Times[^1], .. own.Series.Times]), At));
        }

        layers.AddRange(frame.Observed(series, isAlone ? frame.NameOf(each) : "Observed"));
        return frame.SeriesPanel(each, layers) with
        {
            Note = ahead is null
                ? null
                : $"{(report.Forecasts.Count > 1 ? "Baseline" : "Forecast")} for {frame.When(ahead.Series.Times[^1])}: {BandText.Span(level => ahead.Possible(level)[^1], Brief, Level)}",
        };
    }

    private static Chart Curve(FitFrame frame, FitAnswer report, string name)
    {
        CurveBands baseline = report.Curves[0];
        int now = BandText.LastKnown(report);
        double[] x = frame.X(baseline.Times);
        double[] At(int scenario, double level) => [.. report.Curves[scenario].Curves[name].Select(each => CurveLevels.Of(each, level))];
        List<Layer> layers =
        [
            .. Bands(x, level => At(0, level), colour: 0, "band"),
            new Line(x[..(now + 1)], At(0, 0.5)[..(now + 1)]) { Label = "Fit" },
        ];
        layers.AddRange(report.Forecasts.SelectMany((_, at) => Outlook(report, at, x[now..], level => At(at, level)[now..])));
        Distribution latest = baseline.Curves[name][now];
        return frame.CurvePanel(name, layers) with
        {
            Note =
                $"{(report.IsDated ? "On" : "At")} {frame.When(baseline.Times[now])}: {BandText.Span(level => CurveLevels.Of(latest, level), Brief, Level)}",
        };
    }

    // The baseline's bands go on from those of the fit.
    private static Layer[] Outlook(FitAnswer report, int scenario, double[] x, Func<double, double[]> at) =>
        [
            .. scenario == 0 ? [] : Bands(x, at, FitFrame.ColourOf(scenario), null),
            new Line(x, at(0.5), Stroke.Dashed)
            {
                Colour = FitFrame.ColourOf(scenario),
                Label = report.Forecasts.Count == 1 ? "Forecast" : report.Forecasts[scenario].Scenario,
            },
        ];

    private static Layer[] Bands(double[] x, Func<double, double[]> at, int colour, string? name) =>
        [
            new Band(x, at(0.025), at(0.975)) { Colour = colour, Label = name is null ? null : $"95% {name}" },
            new Band(x, at(0.25), at(0.75)) { Colour = colour, Label = name is null ? null : $"50% {name}" },
        ];

    private static Chart Residuals(FitFrame frame, FittedSeries fitted, string name) =>
        new(
            $"Residuals of {name}",
            "",
            "",
            [new HorizontalRule(0) { Colour = -1 }, new Markers(frame.X(fitted.Series.Times), fitted.Residuals)]
        );
}
