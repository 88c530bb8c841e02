using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Gradients;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Fits;

/// <summary>The data, the fit, its prediction bands and any forecasts, over the residuals.</summary>
internal static class FitCharts
{
    public static Chart Of(FitAnswer report, bool isLog)
    {
        List<FittedSeries> all = report.Fit.Series;
        (List<Layer> bands, List<Layer> lines, List<Layer> residuals) = ([], [], [new HorizontalRule(0) { Colour = -1 }]);
        double[] X(IEnumerable<double> times) => Abscissae(report, times);
        void AddBands(double[] x, Func<double, double[]> at, int colour, bool isNamed)
        {
            bands.Add(new Band(x, at(0.025), at(0.975)) { Colour = colour, Label = isNamed ? "95% prediction" : null });
            bands.Add(new Band(x, at(0.25), at(0.75)) { Colour = colour, Label = isNamed ? "50% prediction" : null });
        }

        foreach ((int each, (double[] times, double[] curve)) in FittedCurves.Of(report.Fit).Index())
        {
            (ObservedSeries series, Prediction band) = (all[each].Series, report.Bands[each]);
            Prediction? ahead = report.Forecasts is [var baseline, ..] ? baseline.Series[each] : null;
            AddBands(
                X([.. series.Times, .. ahead?.Series.Times ?? []]),
                level => [.. band.Possible(level), .. ahead?.Possible(level) ?? []],
                each,
                isNamed: each == 0
            );
            lines.Add(new Line(X(times), curve) { Colour = each, Label = all.Count == 1 ? "Fit" : null });
            foreach ((int at, Forecast forecast) in report.Forecasts.Index())
            {
                // Each forecast sets out from the last row.
                (Prediction own, int colour) = (forecast.Series[each], (at * all.Count) + each);
                double[] x = X([series.Times[^1], .. own.Series.Times]);
                double[] At(double level) => [band.Possible(level)[^1], .. own.Possible(level)];
                if (at > 0)
                {
                    AddBands(x, At, colour, isNamed: false);
                }

                string name = report.Forecasts.Count == 1 ? "Forecast" : forecast.Scenario;
                lines.Add(
                    new Line(x, At(0.5), Stroke.Dashed) { Colour = colour, Label = all.Count == 1 ? name : $"{series.Name}: {name}" }
                );
            }

            lines.Add(new Markers(X(series.Times), series.Values) { Colour = each, Label = series.Name });
            residuals.Add(new Markers(X(series.Times), all[each].Residuals) { Colour = each });
        }

        IEnumerable<Layer> rules = RunCharts.EventRules(report.Events().Select(happened => happened with { Time = X([happened.Time])[0] }));

        // Series of very different sizes can share only a logarithmic axis.
        double[] sizes = [.. all.Select(fitted => fitted.Series.Values.Max())];
        isLog |= sizes.Min() > 0 && sizes.Max() > 30 * sizes.Min();
        double least = all.SelectMany(fitted => fitted.Series.Values).Where(value => value > 0).DefaultIfEmpty(1).Min() / 2;
        return Frame(
            report,
            [
                .. bands
                    .OfType<Band>()
                    .Select(each =>
                        isLog
                            ? each with
                            {
                                Low = [.. each.Low.Select(low => Math.Max(low, least))],
                                High = [.. each.High.Select(high => Math.Max(high, least))],
                            }
                            : each
                    ),
                .. rules,
                .. lines,
            ]
        ) with
        {
            LogY = isLog,
            YRange = isLog ? new Interval(least, 1.3 * bands.OfType<Band>().SelectMany(each => each.High).Concat(sizes).Max()) : null,
            Below = new Chart("", "", "Residual", residuals),
            Note =
                "The bands hold 50% and 95% of new observations, given the uncertainty of the fitted values. Residuals are in standard deviations.",
        };
    }

    /// <summary>The data and the fit alone, for a terminal.</summary>
    public static Chart Sketch(FitAnswer report) =>
        Frame(
            report,
            [
                .. FittedCurves
                    .Of(report.Fit)
                    .Zip(report.Fit.Series)
                    .SelectMany(pair =>
                        new Layer[]
                        {
                            new Line(Abscissae(report, pair.First.Times), pair.First.Values)
                            {
                                Label = report.Fit.Series.Count == 1 ? "fit" : $"fit of {pair.Second.Series.Name}",
                            },
                            new Line(
                                Abscissae(report, pair.Second.Series.Times.SelectMany(time => new[] { time, time, time })),
                                [.. pair.Second.Series.Values.SelectMany(value => new[] { value, value, double.NaN })]
                            )
                            {
                                Label = pair.Second.Series.Name,
                            },
                        }
                    ),
            ]
        ) with
        {
            Title = "",
        };

    private static Chart Frame(FitAnswer report, Layer[] layers) =>
        new(
            report.Title,
            report.IsDated ? "Date" : RunCharts.TimeLabel(report.Binding.Model),
            report.Fit.Series is [var only] ? only.Series.Name : "Observed",
            layers
        )
        {
            DayZero = report.IsDated ? report.Binding.Model.Parts.StartDate : null,
        };

    private static double[] Abscissae(FitAnswer report, IEnumerable<double> times) =>
        [.. times.Select(time => report.Binding.DataTime(time) - report.Binding.DataTime(0))];
}
