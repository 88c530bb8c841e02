namespace Kermack.Inference.Forecasts;

/// <summary>Where one future observation will fall.</summary>
public sealed class ForecastRow
{
    internal ForecastRow(Prediction prediction, int row)
    {
        (Series, Time) = (prediction.Series.Name, prediction.Series.Times[row]);
        Quantiles = Prediction.Levels.Zip(prediction.Quantiles[row]).ToDictionary();
    }

    /// <summary>The column that it continues.</summary>
    public string Series { get; }

    /// <summary>The model's time.</summary>
    public double Time { get; }

    /// <summary>The value at each of the levels 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95 and 0.975.</summary>
    public IReadOnlyDictionary<double, double> Quantiles { get; }
}
