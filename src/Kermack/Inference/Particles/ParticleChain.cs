using Kermack.Algebra;
using Kermack.Inference.Sampling;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>
/// Particle marginal Metropolis-Hastings (Andrieu, Doucet and Holenstein 2010, J. R. Stat. Soc. B 72:269). An unbiased estimate of the
/// likelihood stands in for the true one, and the chain still has the exact posterior. Steps of a random walk take turns with draws from
/// the shape that the warm-up has learnt. It belongs to one thread.
/// </summary>
/// <param name="filter">The filter.</param>
/// <param name="ties">The axes. The scores of any tied priors follow them in a place.</param>
/// <param name="free">The axes' priors.</param>
/// <param name="count">The particles.</param>
/// <param name="seed">Decides all chance.</param>
internal sealed class ParticleChain(ParticleFilter filter, Ties ties, UnboundedAxes free, int count, ulong seed)
{
    private const int WarmUpWindows = 5;
    private const int InWindowPerDimension = 60;

    // About the best rate for a noisy random walk (Sherlock, Thiery, Roberts and Rosenthal 2015, Ann. Stat. 43:238), in few dimensions.
    private const double TargetAcceptance = 0.15;

    // A random walk takes about this many steps, for each dimension, to forget where it was.
    private const double StepsPerDraw = 6;

    private RandomStream _random = new(seed, 0);
    private (double[] Place, double[] Values, double Cost) _present;

    public static int Thinning(int dimensions) => dimensions + 2;

    public static long Steps(int dimensions, int samples) =>
        ((long)WarmUpWindows * InWindowPerDimension * (dimensions + 1)) + ((long)samples * Thinning(dimensions));

    /// <summary>The values at each kept step, one after another. There are none if no particles gave the data anywhere that it went.</summary>
    public double[] Run(StudentProposal shape, int samples, Action stepping)
    {
        (int size, double reach) = (shape.Centre.Length, 2 / Math.Sqrt(shape.Centre.Length));

        // Chains start apart, so that their agreement means something.
        _present = At(Vectors.Moved(shape.Centre, 1, shape.Step(ref _random)));
        _present = double.IsFinite(_present.Cost) ? _present : At(shape.Centre);
        List<double[]> met = [];
        for (int window = 0; window < WarmUpWindows; window++)
        {
            for (int step = 0; step < InWindowPerDimension * (size + 1); step++)
            {
                reach *= Math.Exp(
                    ((Move(Vectors.Moved(_present.Place, reach, shape.Step(ref _random)), 0) ? 1 : 0) - TargetAcceptance)
                        / (5 + Math.Sqrt(step))
                );
                reach = Math.Clamp(reach, 0.05, 20);
                met.Add(_present.Place);
                stepping();
            }

            // The first window may have begun far from the posterior.
            shape = shape.Toward(StudentProposal.Of(met, [.. met.Select(_ => 1.0 / met.Count)]), met.Count / (StepsPerDraw * size));
            met.RemoveRange(0, window == 0 ? met.Count : 0);
        }

        double[][] draws = new double[samples][];
        for (int step = 0; step < samples * Thinning(size); step++)
        {
            double[] place = step % 2 == 0 ? shape.Draw(ref _random) : Vectors.Moved(_present.Place, reach, shape.Step(ref _random));
            Move(place, step % 2 == 0 ? shape.LogDensity(_present.Place) - shape.LogDensity(place) : 0);
            draws[step / Thinning(size)] = _present.Values;
            stepping();
        }

        return double.IsFinite(_present.Cost) ? [.. draws.SelectMany(values => values)] : [];
    }

    // The present estimate is kept, and never made again, which is what makes the chain exact.
    private bool Move(double[] place, double logRatioOfProposals)
    {
        (double[] Place, double[] Values, double Cost) proposed = At(place);
        bool isTaken = Math.Log(_random.NextUniform()) < _present.Cost - proposed.Cost + logRatioOfProposals;
        _present = isTaken ? proposed : _present;
        return isTaken;
    }

    private (double[] Place, double[] Values, double Cost) At(double[] place)
    {
        (int axes, int scored) = (ties.Axes.Length, 0);
        double[] values = ties.Place([.. place[..axes].Select((each, k) => free.Map(k, each).Value)], (_, _, _) =>
            place[axes + scored++]
        ).Values;
        double prior = place.Select((each, k) => k < axes ? free.PriorCost(k, each).Cost : each * each / 2).Sum();
        return (
            place,
            values,
            double.IsFinite(prior) && Vectors.AreFinite(values)
                ? prior - filter.LogLikelihood(values, count, _random.NextBits())
                : double.PositiveInfinity
        );
    }
}
