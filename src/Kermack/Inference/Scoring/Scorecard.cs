using Kermack.Diagnostics;
using Kermack.Tables;

namespace Kermack.Inference.Scoring;

/// <summary>One forecaster's forecasts, and the scores of those whose truth is known.</summary>
internal sealed record Scorecard(string Name, QuantileForecast[] Forecasts, Scores Scores)
{
    public static Scorecard Of(
        string name,
        QuantileForecast[] forecasts,
        Truth truth,
        Func<QuantileForecast, QuantileForecast?> baseline
    ) =>
        new(
            name,
            forecasts,
            new Scores(
                forecasts
                    .Select(each => truth.At(each) is double value ? new ScoredForecast(each, value, baseline(each)) : null)
                    .OfType<ScoredForecast>()
            )
        );
}

/// <summary>What happened, by target and place.</summary>
/// <param name="isDated">Whether the times are dates.</param>
internal sealed class Truth(bool isDated)
{
    private readonly Dictionary<(string Target, string Location), History> _series = [];

    public bool IsDated => isDated;

    /// <summary>A label is found whatever its case and padding, since a spreadsheet turns 01 into 1.</summary>
    public History? this[string target, string location]
    {
        get => _series.GetValueOrDefault((target, Words.Plain(location)));
        set => _series[(target, Words.Plain(location))] = value!;
    }

    public double? At(QuantileForecast forecast) => this[forecast.Target, forecast.Location]?.At(forecast.End);

    public string Text(QuantileForecast forecast) =>
        $"{Words.Quoted(forecast.Target)} in {Words.Quoted(forecast.Location)} at {TimeTable.Text(forecast.End, isDated)}";

    /// <summary>A warning of the forecasts that lack a truth, although they do not lie past its end.</summary>
    public IEnumerable<Diagnostic> Gaps(QuantileForecast[] forecasts)
    {
        double end = _series.Values.SelectMany(each => each.Times).DefaultIfEmpty(double.NegativeInfinity).Max();
        QuantileForecast[] lacking = Array.FindAll(forecasts, each =>
            At(each) is null && (each.End <= end || this[each.Target, each.Location] is null)
        );
        return lacking
            .Take(1)
            .Select(first =>
                Diagnostic.Warning(
                    Code.NotScored,
                    $"The truth has no number for {Words.Count(lacking.Length, "forecast")}, such as that of {Text(first)}. "
                        + $"The score leaves them out. Their places: {Words.List(lacking.Select(each => each.Location).Distinct())}.",
                    "Check that the truth has these places, and that its dates are the last days of the same periods."
                )
            );
    }
}
