using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;

namespace Kermack.Inference.Scoring;

/// <summary>Gives a fit's forecast as the hubs take it.</summary>
internal static class HubForecasts
{
    // As many as a whole fit has, however few the runs are.
    private const int Observations = 4000;

    /// <summary>The headings of the columns that a model observes.</summary>
    public static string[] Columns(Model model, Dataset data) =>
        [.. model.Parts.Observations.Select(each => data.Table.Column(ColumnChoice.Heading(data.Table, each.Column)).Name).Distinct()];

    /// <summary>The quantiles of the forecasts that are due.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="due">The forecasts, each with the heading of its column.</param>
    /// <exception cref="KermackException">The model cannot be run so far, or has no value there.</exception>
    public static QuantileForecast[] Of(FitResult fit, (string Column, QuantileForecast Forecast)[] due)
    {
        DataBinding binding = fit.Problem.Binding!;
        Experiment future = fit.Problem.Experiments[0] with
        {
            Series = Forecast.RowsUpTo(binding, binding.ModelTime(due.Max(each => each.Forecast.End))),
        };
        Prediction[] series = Prediction.Of(
            fit,
            future,
            QuantileForecast.HubLevels,
            Math.Max(Observations / fit.Plausible.Draws.Length, 1)
        );
        return Array.ConvertAll(due, each =>
        {
            Prediction own = Array.Find(series, one => one.Series.Name == each.Column)!;
            int row = Array.FindIndex(own.Series.Times, time => Math.Abs(binding.DataTime(time) - each.Forecast.End) < 1e-5);
            return row >= 0 && Array.TrueForAll(own.Quantiles[row], double.IsFinite)
                ? each.Forecast with
                {
                    Quantiles = Array.ConvertAll(own.Quantiles[row], value => own.IsCount ? Math.Max(value, 0) : value),
                }
                : throw new ComputationException(
                    Code.ForecastFailed,
                    $"The forecast has no value of {each.Column} at {binding.TimeText(binding.ModelTime(each.Forecast.End))}.",
                    "Check that the rows are evenly spaced, and that the observed formula stays defined."
                );
        });
    }

    /// <summary>The forecast of a single fit up to a time of its model. Its reference date is the end of the first period past the data.</summary>
    public static QuantileForecast[] UpTo(FitResult fit, double end, string location, IReadOnlyList<string> names)
    {
        DataBinding binding = fit.Problem.Binding!;
        Dictionary<string, string> targets = TargetNames.OfAll(names, Columns(binding.Model, binding.Data));
        return Of(
            fit,
            [
                .. from series in Forecast.RowsUpTo(binding, end).DistinctBy(each => each.Name)
                let ends = Array.ConvertAll(series.Times, binding.DataTime)
                from row in ends.Index()
                select (
                    series.Name,
                    new QuantileForecast(targets[series.Name], location, ends[0], row.Index, row.Item, QuantileForecast.HubLevels, [])
                ),
            ]
        );
    }
}
