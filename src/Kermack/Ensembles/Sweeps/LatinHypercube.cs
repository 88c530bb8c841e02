using Kermack.Stochastic;

namespace Kermack.Ensembles.Sweeps;

/// <summary>
/// One point in each of N equal slices of every axis (McKay, Beckman and Conover 1979). No shuffled list is kept: a point's slice is
/// its number under a Feistel cipher, applied again until it falls below N (Black and Rogaway 2002, "Ciphers with arbitrary finite
/// domains").
/// </summary>
internal sealed class LatinHypercube : UnitSample
{
    private const int Rounds = 6;

    private readonly ulong[] _keys;
    private readonly long _count;
    private readonly ulong _seed;
    private readonly int _halfBits;

    public LatinHypercube(int dimensions, long count, ulong seed)
    {
        (_count, _seed, _halfBits) = (count, seed, Math.Max(4, ((int)long.Log2(count - 1) / 2) + 1));
        var random = new RandomStream(seed, -1);
        _keys = new ulong[dimensions * Rounds];
        foreach (ref ulong key in _keys.AsSpan())
        {
            key = random.NextBits();
        }
    }

    public override void Fill(long index, Span<double> point)
    {
        var random = new RandomStream(_seed, index);
        for (int axis = 0; axis < point.Length; axis++)
        {
            ulong slice = (ulong)index;
            do
            {
                slice = Encipher(slice, _keys.AsSpan(axis * Rounds, Rounds));
            } while (slice >= (ulong)_count);

            point[axis] = Math.Min((slice + random.NextUniform()) / _count, RandomStream.AlmostOne);
        }
    }

    private ulong Encipher(ulong number, ReadOnlySpan<ulong> keys)
    {
        (ulong left, ulong right) = (number >> _halfBits, number & ((1UL << _halfBits) - 1));
        foreach (ulong key in keys)
        {
            ulong mixed = (right + key) * 0xBF58476D1CE4E5B9;
            (left, right) = (right, left ^ (((mixed ^ (mixed >> 31)) * 0x94D049BB133111EB) >> (64 - _halfBits)));
        }

        return (left << _halfBits) | right;
    }
}
