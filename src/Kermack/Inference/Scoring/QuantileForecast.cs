namespace Kermack.Inference.Scoring;

/// <summary>A forecast of one number, as the forecast hubs take it. Times are those of a table, where a date is its day's number.</summary>
/// <param name="Target">What is forecast.</param>
/// <param name="Location">The place's label.</param>
/// <param name="Reference">When the forecast is made.</param>
/// <param name="Horizon">How many periods lie between the data and the one that is forecast.</param>
/// <param name="End">The end of that period.</param>
/// <param name="Levels">Rising probabilities.</param>
/// <param name="Quantiles">The value at each.</param>
internal sealed record QuantileForecast(
    string Target,
    string Location,
    double Reference,
    int Horizon,
    double End,
    double[] Levels,
    double[] Quantiles
)
{
    /// <summary>The 23 levels of the influenza and COVID-19 hubs.</summary>
    public static readonly double[] HubLevels = [0.01, 0.025, .. Enumerable.Range(1, 19).Select(step => step / 20.0), 0.975, 0.99];

    /// <summary>What tells it from the other forecasts of one forecaster.</summary>
    public (string Target, string Location, double Reference, double End) Key => (Target, Tables.Words.Plain(Location), Reference, End);

    /// <summary>The median of several forecasts of one number, level by level, which is how the hubs make their ensembles.</summary>
    public static QuantileForecast MedianOf(QuantileForecast[] all)
    {
        double Median(int level) =>
            all.Select(each => each.Quantiles[level]).Order().ToArray() is var values
                ? (values[(all.Length - 1) / 2] + values[all.Length / 2]) / 2
                : 0;
        return all[0] with { Quantiles = [.. all[0].Levels.Select((_, level) => Median(level))] };
    }

    /// <summary>The quantile at a level; NaN where the forecast lacks it.</summary>
    public double At(double level) => Array.IndexOf(Levels, level) is >= 0 and int at ? Quantiles[at] : double.NaN;

    /// <summary>The weighted interval score, which is twice the mean quantile loss (Bracher and others 2021, PLoS Comput. Biol. 17:e1008618).</summary>
    public double Wis(double truth) => Loss(truth, value => value);

    /// <summary>The same for log(1 + x), in which a negative number counts as zero (Bosse and others 2023, PLoS Comput. Biol. 19:e1011393).</summary>
    public double LogWis(double truth) => Loss(truth, value => Math.Log(1 + Math.Max(value, 0)));

    /// <summary>1 if the band between two levels holds the truth, with its ends, and 0 if not. NaN where a level is lacking.</summary>
    public double Covers(double truth, double lower, double upper) =>
        double.IsNaN(At(lower) + At(upper)) ? double.NaN
        : At(lower) <= truth && truth <= At(upper) ? 1
        : 0;

    /// <summary>From -1, where all quantiles are too low, to 1, where all are too high. It is that of the R package scoringutils.</summary>
    public double Bias(double truth) =>
        double.IsNaN(At(0.5)) ? double.NaN
        : truth < At(0.5) ? 1 - (2 * Levels.Where((_, at) => Quantiles[at] <= truth).LastOrDefault(0))
        : truth > At(0.5) ? 1 - (2 * Levels.Where((_, at) => Quantiles[at] >= truth).FirstOrDefault(1))
        : 0;

    private double Loss(double truth, Func<double, double> scale) =>
        Levels.Zip(Quantiles, (level, value) => 2 * ((truth <= value ? 1 : 0) - level) * (scale(value) - scale(truth))).Average();
}
