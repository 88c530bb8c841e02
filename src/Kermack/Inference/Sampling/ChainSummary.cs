using Kermack.Algebra;
using Kermack.Diagnostics;
using MathNet.Numerics.Distributions;

namespace Kermack.Inference.Sampling;

/// <summary>Summaries and checks of draws, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021, Bayesian Analysis 16:667).</summary>
internal static class ChainSummary
{
    private const double MostRHat = 1.01;
    private const double FewestSamples = 400;

    /// <summary>Interpolates between sorted values, as R and NumPy do by default.</summary>
    public static double Quantile(double[] sorted, double share)
    {
        double place = share * (sorted.Length - 1);
        int below = (int)place;
        return below == sorted.Length - 1 ? sorted[below] : sorted[below] + ((place - below) * (sorted[below + 1] - sorted[below]));
    }

    /// <param name="draws">One quantity's draws, chain after chain.</param>
    /// <param name="chains">How many chains there are.</param>
    public static Estimate Of(double[] draws, int chains)
    {
        if (!Array.TrueForAll(draws, double.IsFinite))
        {
            return new Estimate(double.NaN, null, null);
        }

        double[] sorted = [.. draws];
        Array.Sort(sorted);
        (double median, double mean) = (Quantile(sorted, 0.5), draws.Average());
        double[][] bulk = Halves(NormalScores(draws), chains);
        double[][] folded = Halves(NormalScores(Array.ConvertAll(draws, draw => Math.Abs(draw - median))), chains);
        double Tail(double limit) => EffectiveSamples(Halves(Array.ConvertAll(draws, draw => draw <= limit ? 1.0 : 0), chains));
        return new Estimate(median, Quantile(sorted, 0.025), Quantile(sorted, 0.975))
        {
            Posterior = new PosteriorSummary(
                mean,
                Math.Sqrt(Variance(draws)),
                double.MaxNumber(RHat(bulk), RHat(folded)),
                EffectiveSamples(bulk),
                Math.Min(Tail(Quantile(sorted, 0.05)), Tail(Quantile(sorted, 0.95)))
            ),
        };
    }

    public static IEnumerable<Diagnostic> Doubts(MarkovChain[] chains, KeyValuePair<string, Estimate>[] parameters)
    {
        string Named(Func<PosteriorSummary, bool> isBad, Func<PosteriorSummary, string> figure) =>
            Printable.List(
                parameters.Where(pair => isBad(pair.Value.Posterior!)).Select(pair => $"{pair.Key} ({figure(pair.Value.Posterior!)})")
            );
        static double Fewest(PosteriorSummary summary) => Math.Min(summary.EffectiveSamples, summary.TailEffectiveSamples);

        if (
            Named(summary => !(summary.RHat <= MostRHat), summary => $"R-hat {NumberText.Rounded(summary.RHat, 4)}") is
            { Length: > 0 } apart
        )
        {
            yield return Diagnostic.Warning(
                Code.ChainsDisagree,
                $"The chains disagree about {apart}, so these results cannot be trusted yet.",
                $"Draw more with {Mention.Samples}. If that does not help, there are rival explanations: narrow the priors or fit fewer values."
            );
        }

        if (Named(summary => !(Fewest(summary) >= FewestSamples), summary => NumberText.Count(Fewest(summary))) is { Length: > 0 } scarce)
        {
            yield return Diagnostic.Warning(
                Code.FewSamples,
                $"The draws are worth too few independent ones for {scarce}, so the intervals are rough.",
                $"Draw more with {Mention.Samples}, until there are 400."
            );
        }

        (int total, int divergences, int cutShort) = (
            chains.Sum(chain => chain.Draws.Length),
            chains.Sum(chain => chain.Divergences),
            chains.Sum(chain => chain.CutShort)
        );
        if (divergences > 0 || cutShort > total / 100)
        {
            yield return Diagnostic.Warning(
                Code.Divergences,
                divergences > 0
                    ? $"{divergences} of {total} steps diverged: the sampler met a place too sharp for it, and may have missed part of the posterior."
                    : $"{cutShort} of {total} steps were cut short: the posterior is a long, curved ridge.",
                "Narrow the priors to plausible values, or fit a combination such as R_0 = beta/gamma in place of values that trade off."
            );
        }
    }

    private static double Variance(double[] values) =>
        values.Average() is var mean ? values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1) : 0;

    // A chain that drifts disagrees with itself.
    private static double[][] Halves(double[] draws, int chains) =>
        [.. draws.Chunk(draws.Length / chains).SelectMany(chain => new[] { chain[..(chain.Length / 2)], chain[^(chain.Length / 2)..] })];

    // Equal draws share their mean rank.
    private static double[] NormalScores(double[] draws)
    {
        (double[] sorted, int[] order, double[] scores) = ([.. draws], [.. Enumerable.Range(0, draws.Length)], new double[draws.Length]);
        Array.Sort(sorted, order);
        for (int from = 0, to = 0; from < sorted.Length;)
        {
            while (to < sorted.Length && sorted[to] == sorted[from])
            {
                to++;
            }

            for (double score = Normal.InvCDF(0, 1, (((from + to + 1) / 2.0) - 0.375) / (draws.Length + 0.25)); from < to; from++)
            {
                scores[order[from]] = score;
            }
        }

        return scores;
    }

    private static (double Within, double Overall) Variances(double[][] chains)
    {
        double within = chains.Average(Variance);
        return (
            within,
            (within * (chains[0].Length - 1) / chains[0].Length) + Variance(Array.ConvertAll(chains, chain => chain.Average()))
        );
    }

    private static double RHat(double[][] chains) => Variances(chains) is var (within, overall) ? Math.Sqrt(overall / within) : 0;

    // Autocorrelations are added in pairs for as long as those are positive and falling (Geyer 1992).
    private static double EffectiveSamples(double[][] chains)
    {
        (double within, double overall) = Variances(chains);
        int length = chains[0].Length,
            total = length * chains.Length;
        double[][] centred = Array.ConvertAll(chains, chain =>
            chain.Average() is var mean ? Array.ConvertAll(chain, draw => draw - mean) : chain
        );
        double Correlation(int lag) =>
            lag == 0 ? 1 : 1 - ((within - (centred.Sum(chain => Vectors.Dot(chain.AsSpan(lag), chain)) / total)) / overall);

        (double time, double last) = (-1, double.PositiveInfinity);
        for (int lag = 0; lag + 1 < length && Correlation(lag) + Correlation(lag + 1) is > 0 and double pair; lag += 2)
        {
            last = Math.Min(last, pair);
            time += 2 * last;
        }

        return overall > 0 ? total / Math.Max(time, 1 / Math.Log10(total)) : double.NaN;
    }
}
