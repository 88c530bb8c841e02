using System.Runtime.CompilerServices;
using Kermack.Compilation;
using static Kermack.Stochastic.LaneBits;

namespace Kermack.Stochastic;

/// <summary>A <see cref="RandomStream"/> in each lane of a vector of doubles.</summary>
internal struct RandomLanes<T>
    where T : unmanaged
{
    private T _a, _b, _c, _d;

    public RandomStream this[int lane]
    {
        get => new() { A = Word(ref _a, lane), B = Word(ref _b, lane), C = Word(ref _c, lane), D = Word(ref _d, lane) };
        set => (Word(ref _a, lane), Word(ref _b, lane), Word(ref _c, lane), Word(ref _d, lane)) = (value.A, value.B, value.C, value.D);
    }

    /// <summary><see cref="RandomStream.NextUniform"/> of every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T NextUniform<TLanes>()
        where TLanes : struct, ILanes<T>
    {
        (T bits, T shifted) = (Add(Rotate(Add(_a, _d), 23), _a), ShiftLeft(_b, 17));
        (T c, T d) = (Xor(_c, _a), Xor(_d, _b));
        (_a, _b, _c, _d) = (Xor(_a, d), Xor(_b, c), Xor(c, shifted), Rotate(d, 45));
        return TLanes.Subtract(Xor(ShiftRight(bits, 12), Broadcast<T>(RandomStream.BitsOfOne)), TLanes.Broadcast(RandomStream.AlmostOne));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Rotate(T x, int count) => Xor(ShiftLeft(x, count), ShiftRight(x, 64 - count));

    private static ref ulong Word(ref T lanes, int lane) => ref Unsafe.As<double, ulong>(ref Lanes.At(ref lanes, lane));
}
