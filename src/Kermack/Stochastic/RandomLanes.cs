using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Kermack.Compilation;

namespace Kermack.Stochastic;

/// <summary>A <see cref="RandomStream"/> in each lane of a vector of doubles.</summary>
internal struct RandomLanes<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const ulong BitsOfRootOfHalf = 0x3FE6A09E667F3BCD;
    private const double TwoToThe52 = 1L << 52;

    private T _a,
        _b,
        _c,
        _d;

    public RandomStream this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            new()
            {
                A = Word(ref _a, lane),
                B = Word(ref _b, lane),
                C = Word(ref _c, lane),
                D = Word(ref _d, lane),
            };
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (Word(ref _a, lane), Word(ref _b, lane), Word(ref _c, lane), Word(ref _d, lane)) = (value.A, value.B, value.C, value.D);
    }

    /// <summary>
    /// -ln u, to 13 figures: an exponential wait, if u is uniform. With u = 2^k m and m between √½ and √2, ln m is 2 artanh s
    /// for s = (m - 1)/(m + 1), whose series converges quickly since |s| is below 0.172.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T MinusLog(T u)
    {
        T raised = TLanes.AddBits(u, Bits(RandomStream.BitsOfOne - BitsOfRootOfHalf)),
            one = TLanes.Broadcast(1);
        T m = TLanes.AddBits(TLanes.And(raised, Bits((1UL << 52) - 1)), Bits(BitsOfRootOfHalf));
        T minusK = TLanes.Subtract(
            TLanes.Broadcast(TwoToThe52 + 1023),
            TLanes.Or(TLanes.ShiftRight(raised, 52), TLanes.Broadcast(TwoToThe52))
        );
        T minusS = TLanes.Divide(TLanes.Subtract(one, m), TLanes.Add(one, m));
        T s2 = TLanes.Multiply(minusS, minusS),
            s4 = TLanes.Multiply(s2, s2);
        T low = TLanes.MultiplyAdd(Line(s2, 2.0 / 7, 2.0 / 5), s4, Line(s2, 2.0 / 3, 2));
        T high = TLanes.MultiplyAdd(Line(s2, 2.0 / 15, 2.0 / 13), s4, Line(s2, 2.0 / 11, 2.0 / 9));
        T series = TLanes.MultiplyAdd(high, TLanes.Multiply(s4, s4), low);
        return TLanes.MultiplyAdd(series, minusS, TLanes.Multiply(minusK, TLanes.Broadcast(0.6931471805599453)));
    }

    /// <summary><see cref="RandomStream.NextUniform"/> of every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T NextUniform()
    {
        T bits = TLanes.AddBits(Rotate(TLanes.AddBits(_a, _d), 23), _a),
            c = TLanes.Xor(_c, _a),
            d = TLanes.Xor(_d, _b);
        _a = TLanes.Xor(_a, d);
        _c = TLanes.Xor(c, TLanes.ShiftLeft(_b, 17));
        _b = TLanes.Xor(_b, c);
        _d = Rotate(d, 45);
        return TLanes.Subtract(TLanes.Or(TLanes.ShiftRight(bits, 12), TLanes.Broadcast(1)), TLanes.Broadcast(RandomStream.AlmostOne));
    }

    /// <summary>Takes over the streams of some lanes from a copy that has gone ahead. The others stay where they were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(in RandomLanes<T, TLanes> ahead, T mask)
    {
        _a = Blend(mask, ahead._a, _a);
        _b = Blend(mask, ahead._b, _b);
        _c = Blend(mask, ahead._c, _c);
        _d = Blend(mask, ahead._d, _d);
    }

    // The general choice takes three instructions without AVX-512.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Blend(T mask, T then, T otherwise) =>
        typeof(T) == typeof(Vector256<double>) && Avx.IsSupported
            ? Unsafe.BitCast<Vector256<double>, T>(Avx.BlendVariable(Four(otherwise), Four(then), Four(mask)))
            : TLanes.Blend(mask, then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Four(T x) => Unsafe.BitCast<T, Vector256<double>>(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Bits(ulong bits) => TLanes.Broadcast(BitConverter.UInt64BitsToDouble(bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Line(T x, double slope, double intercept) =>
        TLanes.MultiplyAdd(x, TLanes.Broadcast(slope), TLanes.Broadcast(intercept));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Rotate(T x, [System.Diagnostics.CodeAnalysis.ConstantExpected] byte count) =>
        typeof(T) == typeof(Vector512<double>) && Avx512F.IsSupported
            ? Unsafe.BitCast<Vector512<ulong>, T>(Avx512F.RotateLeft(Unsafe.BitCast<T, Vector512<ulong>>(x), count))
            : TLanes.Or(TLanes.ShiftLeft(x, count), TLanes.ShiftRight(x, 64 - count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref ulong Word(ref T lanes, int lane)
    {
        Debug.Assert(lane >= 0 && (lane + 1) * sizeof(ulong) <= Unsafe.SizeOf<T>(), "The vector has a whole word for the lane.");
        return ref Unsafe.As<double, ulong>(ref Lanes.At(ref lanes, lane));
    }
}
