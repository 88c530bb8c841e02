using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Sampling;
using Kermack.Questions;
using Kermack.Questions.Wording;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>A fit for a person to read.</summary>
internal static class FitText
{
    private const int MostForecastRows = 8;

    public static string Heading(FitAnswer report)
    {
        (FitResult fit, var binding) = (report.Fit, report.Binding);
        string Described(FittedSeries fitted, int at)
        {
            ObservedSeries series = fitted.Series;
            string unit =
                binding.Data.IsDated ? " days"
                : binding.ConvertsUnit ? $" {binding.Data.Table.TimeHeading!.ToLowerInvariant().TrimEnd('s')}s"
                : "";
            return $"  {binding.Model.Parts.Observations[at].Print(binding.Model.Printer)}: {NumberText.Count(series.Times.Length)} rows from "
                + $"{binding.TimeText(series.Times[0])} to {binding.TimeText(series.Times[^1])}"
                + (
                    series.Since is null ? ""
                    : binding.Periods[at]! is { Months: > 0 } monthly ? $", each for {monthly.Months} month(s)"
                    : $", each for a period of {NumberText.Rounded(binding.Periods[at]!.Length, 4)}{(binding.Periods[at]!.Length == 1 ? unit.TrimEnd('s') : unit)}"
                )
                + (series.IsPooled ? $", deviation {NumberText.Rounded(fitted.Spreads[0], 4)}" : "")
                + "\n";
        }

        string clock =
            report.IsDated ? $", with t = 0 on {binding.TimeText(0)}"
            : binding.ConvertsUnit ? $", with its {binding.Data.Table.TimeHeading} column converted to {binding.Model.TimeUnit}"
            : "";
        return Printable.Text($"{report.Title}\nFitted to {binding.Data.Name}{clock}\n" + string.Concat(fit.Series.Select(Described)));
    }

    public static string Estimates(FitResult fit) => TextTable.Format(EstimateRows(fit));

    public static string[][] EstimateRows(FitResult fit)
    {
        bool isBayes = fit.Chains is not null;
        string[] Row(KeyValuePair<string, Estimate> pair) =>
            [
                pair.Key,
                .. Cells(pair.Value),
                .. pair.Value.Posterior is { } posterior
                    ? new[]
                    {
                        Figure(posterior.Mean),
                        NumberText.Rounded(posterior.StandardDeviation, 3),
                        NumberText.Rounded(posterior.RHat, 4),
                        NumberText.Rounded(Math.Round(posterior.EffectiveSamples)),
                    }
                    : [],
            ];
        string[] heading = isBayes ? ["", "Median", "95% from", "to", "Mean", "SD", "R-hat", "Worth"] : ["", "Estimate", "95% from", "to"];
        string[][] Rows(KeyValuePair<string, Estimate> pair) =>
            FitDates.Of(fit, pair.Key, pair.Value) is [not null, ..] dates
                ? [Row(pair), [$"{pair.Key} as a date", .. dates.Select(date => date ?? "open"), .. heading[4..].Select(_ => "")]]
                : [Row(pair)];
        return [heading, .. fit.Parameters.Concat(fit.Measures).SelectMany(Rows)];
    }

    public static string Method(FitResult fit)
    {
        string likelihood = fit.Searches.Best is null
            ? ""
            : $"Log-likelihood {NumberText.Rounded(fit.LogLikelihood, 7)}, AIC {NumberText.Rounded(fit.Aic, 7)}.";
        if (fit.Chains is not MarkovChain[] chains)
        {
            return $"{likelihood} {fit.Searches.Agreeing} of {fit.Searches.All.Count} searches reached this optimum.\nThe intervals are from the profile likelihood"
                + (
                    fit.Parameters.Concat(fit.Measures).Any(pair => pair.Value.Lower is null || pair.Value.Upper is null)
                        ? "; an open end has no limit that could be found.\n"
                        : ".\n"
                );
        }

        bool isSound = !fit.Warnings.Any(warning => warning.Code is Code.ChainsDisagree or Code.FewSamples or Code.Divergences);
        return $"{chains.Length} chains of {NumberText.Count(chains[0].Draws.Length)} draws, seed {fit.Options.Seed}. "
            + (isSound ? "The chains agree, and no step diverged." : "The sampler had trouble: see the warnings.")
            + $"\nR-hat compares the chains and should be below 1.01. Worth is the effective number of independent draws.\n{likelihood}".TrimEnd()
            + "\n";
    }

    public static string Forecasts(FitAnswer report) =>
        string.Join("\n", ForecastTables(report).Select(table => Printable.Text(table.Caption + "\n") + TextTable.Format(table.Rows)));

    /// <summary>A table for each series that is forecast, and one for each measure.</summary>
    public static (string Caption, string[][] Rows)[] ForecastTables(FitAnswer report) =>
        report.Forecasts is not [var baseline, ..]
            ? []
            :
            [
                .. baseline.Series.Select((_, each) => Forecast(report, each)),
                .. baseline.Measures.Keys.Select(text => Outlook(report, text)),
            ];

    private static (string Caption, string[][] Rows) Outlook(FitAnswer report, string measure) =>
        (
            $"{measure}, to the end of the forecast",
            [
                ["", "Median", "95% from", "to"],
                .. report.Forecasts.Select(forecast => (string[])[forecast.Scenario, .. Cells(forecast.Measures[measure])]),
            ]
        );

    private static string Figure(double value) => NumberText.Rounded(value, 5);

    private static string[] Cells(Estimate estimate) =>
        double.IsNaN(estimate.Value)
            ? ["undefined"]
            :
            [
                Figure(estimate.Value),
                .. new[] { estimate.Lower, estimate.Upper }.Select(end => end is double value ? Figure(value) : "open"),
            ];

    private static (string Caption, string[][] Rows) Forecast(FitAnswer report, int each)
    {
        ObservedSeries series = report.Forecasts[0].Series[each].Series;
        int count = series.Times.Length,
            stride = (count + MostForecastRows - 1) / MostForecastRows;
        static string Cell(Prediction prediction, int row) =>
            $"{NumberText.Rounded(prediction.Possible(0.5)[row], 4)} ({NumberText.Rounded(prediction.Possible(0.025)[row], 4)} to {NumberText.Rounded(prediction.Possible(0.975)[row], 4)})";
        return (
            $"Forecast of {series.Name}: the median, and the 95% prediction interval",
            [
                [report.IsDated ? "Date" : "Time", .. report.Forecasts.Select(forecast => forecast.Scenario)],
                .. Enumerable
                    .Range(0, count)
                    .Where(row => (count - 1 - row) % stride == 0)
                    .Select(row =>
                        (string[])
                            [
                                report.Binding.TimeText(series.Times[row]),
                                .. report.Forecasts.Select(forecast => Cell(forecast.Series[each], row)),
                            ]
                    ),
            ]
        );
    }
}
