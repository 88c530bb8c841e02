using Kermack.Modeling;

namespace Kermack.Inference.Particles;

/// <summary>Gathers what the particles expect of each row, before they have seen it and after.</summary>
internal sealed class RowMoments(ParticleFilter filter) : IFilterObserver
{
    // Ten filters with this many particles each give a mean to a hundredth of its deviation.
    private const int Enough = 1000;

    private readonly Sums[][] _sums = [.. filter.Model.Experiment.Series.Select(series => new Sums[series.Times.Length])];

    /// <summary>
    /// The fit at a row is the mean given the rows up to it. Its residual is from the mean given only the earlier rows, in deviations of
    /// that prediction, since those residuals are uncorrelated if the model is right.
    /// </summary>
    public static FittedSeries Fitted(RowMoments[] all, int series)
    {
        ObservedSeries own = all[0].SeriesOf(series);
        double[] Each(Func<Func<Func<Sums, double>, double>, int, double> figure) =>
            [.. own.Times.Select((_, row) => figure(part => all.Sum(each => part(each._sums[series][row])), row))];
        double Residual(Func<Func<Sums, double>, double> sum, int row)
        {
            double mean = sum(each => each.Mean) / sum(each => each.Count);
            return (Scaled(own, own.Values[row]) - mean)
                / Math.Sqrt(Math.Max((sum(each => each.Square) / sum(each => each.Count)) - (mean * mean), 0) + Noise.Trace);
        }

        return new FittedSeries(
            own,
            Each((sum, _) => sum(each => each.Centre) / sum(each => each.Weight)),
            Each((sum, _) => sum(each => each.Spread) / sum(each => each.Weight))
        )
        {
            Expected = Each((sum, _) => sum(each => each.Expected) / sum(each => each.Weight)),
            Residuals = Each(Residual),
        };
    }

    public void Arrived(ParticleBlock all, int stop, ReadOnlySpan<double> weights, int[] ancestors)
    {
        foreach (ParticleModel.Row row in weights.IsEmpty ? [] : filter.Model.Stops[stop].Observed)
        {
            (ObservedSeries series, int stride) = (SeriesOf(row.Series), Math.Max(all.End / Enough, 1));
            ref Sums sums = ref _sums[row.Series][row.At];
            filter.Weigher.Take(row, filter.Values);
            for (int at = 0; at < all.End; at += stride)
            {
                // The offspring are the particles given the row, so they need no weights.
                (double centre, double spread) = filter.Weigher.Read(all[ancestors[at]], all.Shape);
                (sums.Weight, sums.Centre, sums.Spread) = (sums.Weight + 1, sums.Centre + centre, sums.Spread + spread);
                sums.Expected += Noise.Expected(series.Kind, centre, spread);

                (centre, spread) = filter.Weigher.Read(all[at], all.Shape);
                double mean = Scaled(series, Noise.Expected(series.Kind, centre, spread)),
                    square = (mean * mean) + Variance(series.Kind, centre, spread);
                (sums.Count, sums.Mean, sums.Square) = double.IsFinite(square)
                    ? (sums.Count + 1, sums.Mean + mean, sums.Square + square)
                    : (sums.Count, sums.Mean, sums.Square);
            }
        }
    }

    private static double Scaled(ObservedSeries series, double value) => series.Kind == NoiseKind.LogNormal ? Math.Log(value) : value;

    private static double Variance(NoiseKind kind, double centre, double spread) =>
        kind switch
        {
            NoiseKind.Poisson => centre,
            NoiseKind.NegBin => centre + (centre * centre / spread),
            NoiseKind.Binomial => spread * centre * (1 - centre),
            _ => spread * spread,
        };

    private ObservedSeries SeriesOf(int series) => filter.Model.Experiment.Series[series];

    private record struct Sums(double Weight, double Centre, double Spread, double Expected, double Count, double Mean, double Square);
}
