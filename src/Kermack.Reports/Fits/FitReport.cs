using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;

namespace Kermack.Reports.Fits;

/// <summary>A fit to a table with all that is shown of it. Predictions are made only once something asks for them.</summary>
internal sealed class FitReport
{
    /// <param name="title">The model's title.</param>
    /// <param name="binding">The model and its data.</param>
    /// <param name="options">How to fit.</param>
    /// <param name="forecastEnd">The model's time up to which to forecast, if at all.</param>
    /// <param name="scenarios">Those to forecast beside the baseline.</param>
    public FitReport(
        string title,
        DataBinding binding,
        FitOptions options,
        double? forecastEnd = null,
        IEnumerable<string>? scenarios = null
    )
    {
        // A wrong request should fail before the search, not after it.
        string[] names = forecastEnd is null ? [] : [.. (scenarios ?? []).Prepend("baseline").Distinct()];
        Array.ForEach(names, name => Forecast.FromNowOn(binding.Problem.Experiments[0].Model, name, binding));
        _ = forecastEnd is double end ? Forecast.RowsUpTo(binding, end) : null;

        (Title, Binding, Fit) = (title, binding, Fitter.Fit(binding.Problem, options));
        Forecasts = Array.ConvertAll(names, name => Forecast.Of(Fit, forecastEnd!.Value, name));
    }

    public string Title { get; }

    public DataBinding Binding { get; }

    public FitResult Fit { get; }

    /// <summary>The baseline's, then each scenario's. None unless asked for.</summary>
    public Forecast[] Forecasts { get; }

    /// <summary>The prediction of each row of the data.</summary>
    public Prediction[] Bands => field ??= Prediction.Of(Fit, Fit.Problem.Experiments[0]);

    public IReadOnlyList<Diagnostic> Warnings => [.. Fit.Warnings, .. Fit.PredictionWarnings];

    /// <summary>Whether the model's times can be told as dates.</summary>
    public bool IsDated => Binding.Data.IsDated;
}
