using System.Numerics;
using System.Runtime.CompilerServices;

namespace Kermack.Ensembles.Lanes;

/// <summary>The lanes whose bits are set, for <c>foreach</c>.</summary>
internal struct LaneSet(uint bits)
{
    /// <summary>One lane of a mask that holds.</summary>
    public static double True => BitConverter.Int64BitsToDouble(-1);

    public int Current { get; private set; }

    public readonly LaneSet GetEnumerator() => this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        bool hasMore = bits != 0;
        Current = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return hasMore;
    }
}
