namespace Kermack.Inference.Scoring;

/// <summary>How well some forecasts foretold what happened. Each number is a mean over them, and NaN where they cannot give it.</summary>
public sealed class Scores
{
    internal Scores(IEnumerable<ScoredForecast> outcomes) => Outcomes = [.. outcomes];

    /// <summary>How many forecast numbers were scored.</summary>
    public int Targets => Outcomes.Length;

    /// <summary>The weighted interval score, in the unit of the data. Lower is better.</summary>
    public double Wis => Mean(each => each.Forecast.Wis(each.Truth));

    /// <summary>The same for log(1 + x), in which small places and quiet weeks count as much as large ones.</summary>
    public double WisLog => Mean(each => each.Forecast.LogWis(each.Truth));

    /// <summary><see cref="Wis"/> over the baseline's, for the numbers that both forecast. Below 1 is better than the baseline.</summary>
    public double RelativeWis => Relative((forecast, truth) => forecast.Wis(truth));

    /// <summary>Likewise for <see cref="WisLog"/>.</summary>
    public double RelativeWisLog => Relative((forecast, truth) => forecast.LogWis(truth));

    /// <summary>The share of the 50% bands that held the truth.</summary>
    public double Coverage50 => Mean(each => each.Forecast.Covers(each.Truth, 0.25, 0.75));

    /// <summary>The share of the 95% bands that held the truth.</summary>
    public double Coverage95 => Mean(each => each.Forecast.Covers(each.Truth, 0.025, 0.975));

    /// <summary>From -1, where every forecast was far too low, to 1, where every one was far too high.</summary>
    public double Bias => Mean(each => each.Forecast.Bias(each.Truth));

    /// <summary>The scores of each horizon.</summary>
    public IReadOnlyDictionary<int, Scores> ByHorizon => By(Outcomes.OrderBy(each => each.Forecast.Horizon), each => each.Horizon);

    /// <summary>The scores of each place.</summary>
    public IReadOnlyDictionary<string, Scores> ByLocation => By(Outcomes, each => each.Location);

    /// <summary>The scores of each thing that is forecast, such as cases and deaths.</summary>
    public IReadOnlyDictionary<string, Scores> ByTarget => By(Outcomes, each => each.Target);

    internal ScoredForecast[] Outcomes { get; }

    /// <summary>For each level, the share of the truths that fell below its quantile. Counts often meet it exactly, and then count half.</summary>
    internal (double Level, double Share)[] Calibration =>
        [
            .. Outcomes
                .SelectMany(each =>
                    each.Forecast.Levels.Zip(each.Forecast.Quantiles, (level, value) => (Level: level, Side: value.CompareTo(each.Truth)))
                )
                .GroupBy(each => each.Level, each => (each.Side + 1) / 2.0)
                .Select(level => (level.Key, level.Average()))
                .Order(),
        ];

    internal double BaselineWis => Mean(each => each.Baseline?.Wis(each.Truth) ?? double.NaN);

    private static OrderedDictionary<TKey, Scores> By<TKey>(IEnumerable<ScoredForecast> outcomes, Func<QuantileForecast, TKey> key)
        where TKey : notnull =>
        new(outcomes.GroupBy(each => key(each.Forecast)).Select(same => KeyValuePair.Create(same.Key, new Scores(same))));

    private double Mean(Func<ScoredForecast, double> score) =>
        Outcomes.Select(score).Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN).Average();

    private double Relative(Func<QuantileForecast, double, double> score) =>
        Array.FindAll(Outcomes, each => each.Baseline is not null) is var shared
            ? shared.Sum(each => score(each.Forecast, each.Truth)) / shared.Sum(each => score(each.Baseline!, each.Truth))
            : 0;
}

/// <summary>A forecast, what then happened, and the baseline's forecast of the same number, if it has one.</summary>
internal sealed record ScoredForecast(QuantileForecast Forecast, double Truth, QuantileForecast? Baseline);
