using Kermack.Modeling;

namespace Kermack.Inference.Latent;

/// <summary>How rows are weighed while the mode of the scores is sought.</summary>
internal static class LatentCosts
{
    /// <summary>
    /// The row's own cost. A negative binomial takes its observed curvature in the logarithm of the mean, in which a run is nearly linear,
    /// in place of the expected one. For a Poisson count the two are the same.
    /// </summary>
    public static NoiseTerm Observed(ObservedSeries series, int row, double centre, double spread) =>
        series.Term(row, centre, spread) is var term && series.Kind == NoiseKind.NegBin && series.Censored?[row] is null
            ? term with
            {
                CentreInformation = term.CentreInformation * (spread + series.Values[row]) / (spread + Math.Max(centre, 0)),
            }
            : term;

    /// <summary>
    /// A stand-in for a count that the run may miss by many factors of ten: least squares in its logarithm, with the count's own variance.
    /// One step then goes the whole way, where the true cost would give a factor of e, or overshoot.
    /// </summary>
    public static NoiseTerm Rough(ObservedSeries series, int row, double centre, double spread)
    {
        (NoiseTerm term, double count) = (series.Term(row, centre, spread), series.Values[row]);
        if (series.Kind is not (NoiseKind.Poisson or NoiseKind.NegBin) || series.Censored?[row] is not null || !double.IsFinite(term.Cost))
        {
            return term;
        }

        // A count of zero only asks that the mean be small beside 1.
        double mean = Math.Max(centre, 0) + (count > 0 ? Noise.Trace : 1),
            miss = Math.Log(mean / Math.Max(count, 1)),
            weight = 1 / ((1 / Math.Max(count, 1)) + (series.Kind == NoiseKind.NegBin ? 1 / spread : 0));
        return new(weight * miss * miss / 2, weight * miss / mean, 0, weight / (mean * mean));
    }
}
