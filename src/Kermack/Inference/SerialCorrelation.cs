using Kermack.Modeling;
using Kermack.Stochastic;
using Kermack.Tables;
using MathNet.Numerics.Distributions;

namespace Kermack.Inference;

/// <summary>
/// Whether neighbouring rows miss the fit alike, by the rank version of von Neumann's ratio (Bartels 1982, J. Am. Stat. Assoc. 77:40).
/// An outlier is only one more rank. What is ranked is each row's quantile in its own distribution, with a random place inside a count's
/// step or a censored range (Dunn and Smyth 1996, J. Comput. Graph. Stat. 5:236), so that a long row of zeros is no run.
/// </summary>
/// <param name="Value">The correlation of neighbouring ranks.</param>
/// <param name="Chance">The chance of so high a value if the rows are independent.</param>
internal sealed record SerialCorrelation(double Value, double Chance)
{
    private const int Purpose = 617;

    // Above this count the steps are too fine to matter, and a gamma with the same mean and variance gives the quantile.
    private const double MostSummed = 200;

    public static SerialCorrelation Of(FittedSeries fitted)
    {
        // The data choose the stream, so that a fit always gets the same answer, and no one pattern of places serves all data.
        long stream = fitted.Series.Values.Aggregate(0L, (mixed, value) => unchecked((31 * mixed) + value.GetHashCode()));
        var random = new RandomStream(RandomStream.Branch(1, Purpose), stream & long.MaxValue);
        double[] residuals = fitted.Residuals;
        var keys = new (double Quantile, double Residual)[residuals.Length];
        for (int row = 0; row < keys.Length; row++)
        {
            (double below, double upTo) = Quantiles(fitted, row, residuals[row]);

            // Far out in a tail the quantiles are all 1, and the residuals break the ties.
            keys[row] = (Math.Round(double.Lerp(below, upTo, random.NextUniform()), 9), residuals[row]);
        }

        double[] ranks = new double[keys.Length];
        foreach (
            (int rank, int row) in Enumerable.Range(0, keys.Length).OrderBy(row => keys[row]).ThenBy(_ => random.NextUniform()).Index()
        )
        {
            ranks[row] = rank;
        }

        // The ratio has the mean 2 and this variance, and a quarter of it nearly a beta distribution.
        double n = ranks.Length,
            ratio = ranks.Zip(ranks.Skip(1), (one, next) => (one - next) * (one - next)).Sum() / (n * ((n * n) - 1) / 12),
            variance = 4 * (n - 2) * ((5 * n * n) - (2 * n) - 9) / (5 * n * (n + 1) * (n - 1) * (n - 1)),
            shape = ((4 / variance) - 1) / 2;
        return new(1 - (ratio / 2), Beta.CDF(shape, shape, ratio / 4));
    }

    // The chances of a number below the row's, and of one up to it.
    private static (double Below, double UpTo) Quantiles(FittedSeries fitted, int row, double residual)
    {
        (ObservedSeries series, double centre, double spread) = (fitted.Series, fitted.Centres[row], fitted.Spreads[row]);
        double UpTo(double y) =>
            double.IsInfinity(y) ? (y > 0 ? 1 : 0)
            : series.Kind != NoiseKind.Normal && y < 0 ? 0
            : series.IsCount && y > MostSummed ? LikeGamma(series.Kind, y + 0.5, centre, spread)
            : Math.Exp(-Censoring.Term(series.Kind, new Censored(double.NegativeInfinity, y), centre, spread).Cost);
        if (series.IsCount)
        {
            Censored counts = series.Censored?[row]?.AsCounts ?? new(series.Values[row], series.Values[row]);
            return (UpTo(counts.Low - 1), UpTo(counts.High));
        }

        return series.Censored?[row] is { } limits
            ? (UpTo(limits.Low), UpTo(limits.High))
            : (Normal.CDF(0, 1, residual), Normal.CDF(0, 1, residual));
    }

    // The cube root of a gamma is nearly normal (Wilson and Hilferty 1931).
    private static double LikeGamma(NoiseKind kind, double y, double centre, double spread)
    {
        double mean = Math.Max(Noise.Expected(kind, centre, spread), 0) + Noise.Trace,
            ninth = Math.Pow(Noise.Residual(kind, 0, centre, spread), -2) / 9;
        return Normal.CDF(0, 1, (Math.Cbrt(y / mean) - 1 + ninth) / Math.Sqrt(ninth));
    }
}
