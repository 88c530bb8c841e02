using CsCheck;

namespace Kermack.Tests.Analysis.Reading;

/// <summary>Random choices that one seed repeats, so that a failing model can be built again alone.</summary>
internal sealed class Dice(int seed, int stream)
{
    // Neighbouring seeds would otherwise begin with the same draws.
    private const ulong Spread = 0x9E3779B97F4A7C15;
    private const int Steps = 1 << 20;

    private readonly PCG _source = new((uint)stream, unchecked((ulong)seed * Spread));

    public bool Chance(double probability) => Below(Steps) < probability * Steps;

    public int Below(int count) => (int)_source.Next((uint)count);

    public T Pick<T>(params T[] choices) => choices[Below(choices.Length)];

    /// <summary>The draw is even on a logarithmic scale, since rates span orders of magnitude.</summary>
    public double Between(double low, double high) => low * Math.Pow(high / low, (double)Below(Steps) / Steps);

    public T[] Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => Below(Steps))];
}
