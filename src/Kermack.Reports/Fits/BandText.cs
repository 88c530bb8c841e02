using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Forecasts;
using Kermack.Questions;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>A fit's curves and forecasts for a person to read.</summary>
internal static class BandText
{
    private const int MostForecastRows = 8,
        MostCurveRows = 10;

    // More series or curves than this share one table, in which each has a row.
    private const int MostTables = 4;

    public static string Of(FitAnswer report) =>
        string.Join("\n", Tables(report).Select(table => Printable.Text(table.Caption + "\n") + TextTable.Format(table.Rows)));

    /// <summary>A table for each curve, for each series that is forecast, and for each measure of the forecast.</summary>
    public static (string Caption, string[][] Rows)[] Tables(FitAnswer report) =>
        [
            .. report.CurveColumns.Count > MostTables
                ? [AllCurves(report)]
                : report.CurveColumns.Select(column => Curve(report, column.Name)),
            .. report.Forecasts.Count == 0 ? []
            : report.Fit.Series.Count > MostTables ? [AllForecasts(report)]
            : report.Fit.Series.Select((_, each) => Forecast(report, each)),
            .. (report.Forecasts is [var baseline, ..] ? baseline.Measures.Keys : []).Select(text => Outlook(report, text)),
        ];

    /// <summary>The median and the 95% interval, given the quantile at each level.</summary>
    public static string Span(Func<double, double> at, Func<double, string> figure, string word = "") =>
        double.IsNaN(at(0.5)) ? "undefined" : $"{figure(at(0.5))} ({word}{figure(at(0.025))} to {figure(at(0.975))})";

    /// <summary>The place among the curves' times of the last that the data reach.</summary>
    public static int LastKnown(FitAnswer report) =>
        Math.Max(
            0,
            report.Curves[0].Times.Count(time => report.Binding.DataTime(time) <= report.Binding.DataTime(report.Binding.Last)) - 1
        );

    private static string Cell(Func<double, double> at) => Span(at, value => NumberText.Rounded(value, 4));

    public static string Cell(Prediction prediction, int row) => Cell(level => prediction.Possible(level)[row]);

    public static string Cell(CurveBands bands, string name, int row) => Cell(level => CurveLevels.Of(bands.Curves[name][row], level));

    private static string TimeHeading(FitAnswer report) => report.IsDated ? "Date" : "Time";

    // Evenly spaced rows that end at the last.
    private static IEnumerable<int> Thinned(int first, int last, int most) =>
        Enumerable.Range(first, last - first + 1).Where(row => (last - row) % ((last - first + most) / most) == 0);

    private static (string Caption, string[][] Rows) Curve(FitAnswer report, string name)
    {
        (IReadOnlyList<double> times, int now) = (report.Curves[0].Times, LastKnown(report));
        string[] Row(int row, IEnumerable<CurveBands> scenarios) =>
            [report.Binding.TimeText(times[row]), .. scenarios.Select(bands => Cell(bands, name, row))];
        return (
            $"{name}: the median, and the 95% band",
            [
                [TimeHeading(report), .. report.Curves.Count == 1 ? [name] : report.Curves.Select(bands => bands.Scenario)],
                .. Thinned(0, now, MostCurveRows).Select(row => Row(row, report.Curves.Take(1))),
                .. Thinned(now + 1, times.Count - 1, MostForecastRows / 2).Select(row => Row(row, report.Curves)),
            ]
        );
    }

    private static (string Caption, string[][] Rows) AllCurves(FitAnswer report)
    {
        (IReadOnlyList<double> times, int now) = (report.Curves[0].Times, LastKnown(report));
        CurveBands[] ahead = [.. report.Curves.Take(report.Forecasts.Count)];
        string end = ahead.Length == 0 ? "" : $", and the forecast for {report.Binding.TimeText(times[^1])}";
        return (
            $"The curves at {report.Binding.TimeText(times[now])}{end}: the median, and the 95% band",
            [
                ["", "latest", .. ahead.Select(bands => bands.Scenario)],
                .. report.CurveColumns.Select(column =>
                    (string[])
                        [
                            column.Name,
                            Cell(report.Curves[0], column.Name, now),
                            .. ahead.Select(bands => Cell(bands, column.Name, times.Count - 1)),
                        ]
                ),
            ]
        );
    }

    private static (string Caption, string[][] Rows) Forecast(FitAnswer report, int each)
    {
        var series = report.Forecasts[0].Series[each].Series;
        return (
            $"Forecast of {series.Name}: the median, and the 95% prediction interval",
            [
                [TimeHeading(report), .. report.Forecasts.Select(forecast => forecast.Scenario)],
                .. Thinned(0, series.Times.Length - 1, MostForecastRows).Select(row => ForecastRow(report, each, row)),
            ]
        );
    }

    private static (string Caption, string[][] Rows) AllForecasts(FitAnswer report) =>
        (
            "The end of each forecast: the median, and the 95% prediction interval",
            [
                ["", TimeHeading(report), .. report.Forecasts.Select(forecast => forecast.Scenario)],
                .. report
                    .Forecasts[0]
                    .Series.Select((own, each) => (string[])[own.Series.Name, .. ForecastRow(report, each, own.Series.Times.Length - 1)]),
            ]
        );

    private static string[] ForecastRow(FitAnswer report, int each, int row) =>
        [
            report.Binding.TimeText(report.Forecasts[0].Series[each].Series.Times[row]),
            .. report.Forecasts.Select(forecast => Cell(forecast.Series[each], row)),
        ];

    private static (string Caption, string[][] Rows) Outlook(FitAnswer report, string measure) =>
        (
            $"{measure}, to the end of the forecast",
            [
                ["", "Median", "95% from", "to"],
                .. report.Forecasts.Select(forecast => (string[])[forecast.Scenario, .. FitText.Cells(forecast.Measures[measure])]),
            ]
        );
}
