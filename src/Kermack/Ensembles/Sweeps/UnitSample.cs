using Kermack.Stochastic;

namespace Kermack.Ensembles.Sweeps;

/// <summary>Points strictly inside the unit cube. Each can be had without the others, so shards need not talk.</summary>
internal abstract class UnitSample
{
    // Keeps the draws apart from the events of a stochastic run with the same seed.
    private const int Purpose = 501;

    public static UnitSample Of(Sampling kind, int dimensions, long count, ulong seed)
    {
        ulong own = RandomStream.Branch(seed, Purpose);
        return kind switch
        {
            Sampling.Sobol => new SobolSample(dimensions, own),
            Sampling.LatinHypercube => new LatinHypercube(dimensions, count, own),
            _ => new Independent(own),
        };
    }

    public abstract void Fill(long index, Span<double> point);

    private sealed class Independent(ulong seed) : UnitSample
    {
        public override void Fill(long index, Span<double> point)
        {
            var random = new RandomStream(seed, index);
            foreach (ref double share in point)
            {
                share = random.NextUniform();
            }
        }
    }
}
