using Kermack.Modeling;

namespace Kermack.Stochastic;

internal static class RandomDraws
{
    private const int Purpose = 603;

    /// <summary>
    /// Independent standard normal scores for one run. Each has a stream of its own, so scenarios that differ in other events still
    /// meet the same chance.
    /// </summary>
    public static DrawPath Path(ulong seed, long run)
    {
        ulong own = new RandomStream(RandomStream.Branch(seed, Purpose), run).NextBits();
        return (change, occurrence, position) =>
            new RandomStream(RandomStream.Branch(own, change), ((long)occurrence << 32) + position).NextNormal();
    }
}
