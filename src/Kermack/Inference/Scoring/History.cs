using Kermack.Inference.Data;
using Kermack.Stochastic;
using Kermack.Tables;

namespace Kermack.Inference.Scoring;

/// <summary>The exact numbers of one series in one place, in the order of time.</summary>
internal sealed record History(double[] Times, double[] Values, Period? Period)
{
    // With this many walks a quantile's level is off by about half a percent at most.
    private const int Walks = 2000;

    // Times that are made by adding periods up are rounded.
    private const double SameTime = 0.01;

    public static History Of(Dataset data, string heading)
    {
        DataColumn column = data.Column(heading);
        return new(
            [.. data.Times.Where((_, row) => column.Values[row] is not null)],
            [.. column.Values.OfType<double>()],
            Period.Of(data.Table, data.Table.Column(heading))
        );
    }

    /// <summary>Joins versions of a series, the oldest first, so that each time has its newest number.</summary>
    public static History Newest(History[] versions)
    {
        (double Time, double Value)[] rows =
        [
            .. Enumerable.Reverse(versions).SelectMany(each => each.Times.Zip(each.Values)).DistinctBy(row => row.First).Order(),
        ];
        return new(Array.ConvertAll(rows, row => row.Time), Array.ConvertAll(rows, row => row.Value), versions[^1].Period);
    }

    /// <summary>The number at a time, if there is one.</summary>
    public double? At(double time) =>
        Array.FindIndex(Times, own => Math.Abs(own - time) <= SameTime * (Period?.Length ?? 0)) is >= 0 and int row ? Values[row] : null;

    public History Before(double time) =>
        Times.Count(own => own < time) is var count ? this with { Times = Times[..count], Values = Values[..count] } : this;

    /// <summary>
    /// The hubs' baseline in the place of a forecast; null without any number. Its median is the last value, and its spread is that of a
    /// random walk whose steps are the past changes from period to period and their negatives (Cramer and others 2022, PNAS 119:e2113561119).
    /// </summary>
    public QuantileForecast? Baseline(QuantileForecast like)
    {
        if (Values.Length == 0 || Period is null)
        {
            return null;
        }

        double[] changes =
        [
            .. Enumerable
                .Range(1, Values.Length - 1)
                .Where(row => Period.Follows(Times[row - 1], Times[row]))
                .Select(row => Values[row] - Values[row - 1]),
        ];
        double[] steps = [.. changes, .. changes.Select(change => -change)],
            distances = new double[Walks];
        var random = new RandomStream(1, 0);
        for (double left = Math.Round((like.End - Times[^1]) / Period.Length); left > 0 && steps.Length > 0; left--)
        {
            for (int walk = 0; walk < Walks; walk++)
            {
                distances[walk] += steps[random.NextBelow(steps.Length)];
            }
        }

        // The walk is symmetric, so its distances give both sides, and the median is exact.
        distances = [.. distances.Select(Math.Abs).Order()];
        double floor = RowChoice.AreCorrections(Values.Count(value => value < 0), Values.Length) ? 0 : double.NegativeInfinity;
        double Quantile(double level) =>
            Math.Max(floor, Values[^1] + (Math.Sign(level - 0.5) * distances[(int)(Math.Abs((2 * level) - 1) * (Walks - 1))]));
        return like with { Quantiles = Array.ConvertAll(like.Levels, Quantile) };
    }
}
