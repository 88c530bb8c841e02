using System.Runtime.CompilerServices;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>
/// Operations of the language on all lanes at once. They give the same bits at every width and
/// on every machine. Those are the interpreter's bits, except that exp, sin and cos may be two units off in the last place.
/// </summary>
internal static class LaneFunctions<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    // Adding it rounds to a whole number, which then stands in the lowest bits.
    private const double Rounder = 1.5 * (1L << 52);

    // What a double leaves out of ln 2 and of π.
    private const double Ln2 = 0.6931471805599453;
    private const double Ln2Rest = 2.3190468138462996e-17;
    private const double PiRest = 1.2246467991473532e-16;
    private const double LargestAngle = 1e9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Less(T x, T y) => Truth(TLanes.Less(x, y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LessOrEqual(T x, T y) => Truth(TLanes.LessOrEqual(x, y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Equal(T x, T y) => Truth(TLanes.Equal(x, y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Abs(T x) => TLanes.Abs(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sqrt(T x) => TLanes.Sqrt(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Share(T x, T y) => TLanes.AndNot(TLanes.Divide(x, y), TLanes.And(TLanes.Equal(x, default), TLanes.Equal(y, default)));

    /// <summary>e^x = 2^k e^r with |r| at most ln 2 / 2, where Taylor's series needs 14 terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Exp(T x)
    {
        x = TLanes.Min(TLanes.Broadcast(710), TLanes.Max(TLanes.Broadcast(-746), x));
        T k = Rounded(TLanes.Multiply(x, TLanes.Broadcast(1 / Ln2)));
        T r = TLanes.MultiplyAdd(k, TLanes.Broadcast(-Ln2Rest), TLanes.MultiplyAdd(k, TLanes.Broadcast(-Ln2), x));
        T sum = Horner(TLanes.Broadcast(1.0 / 6227020800), r, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800);
        sum = Horner(Horner(Horner(sum, r, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040), r, 1.0 / 720, 1.0 / 120, 1.0 / 24), r, 1.0 / 6, 0.5, 1);

        // In two halves the power of two can reach both overflow and the smallest numbers.
        T half = Rounded(TLanes.Multiply(k, TLanes.Broadcast(0.5)));
        sum = TLanes.MultiplyAdd(sum, r, TLanes.Broadcast(1));
        return TLanes.Multiply(TLanes.Multiply(sum, TwoTo(half)), TwoTo(TLanes.Subtract(k, half)));
    }

    public static T Sin(T x) => Wave(x, 0, Op.Sin);

    public static T Cos(T x) => Wave(x, 0.5, Op.Cos);

    /// <param name="x">The argument.</param>
    /// <param name="op">Any operation on one number.</param>
    /// <param name="isTuned">As in <see cref="Tape.IsTuned"/>.</param>
    public static T Unary(T x, Op op, bool isTuned) =>
        op switch
        {
            Op.Abs => Abs(x),
            Op.Sqrt => Sqrt(x),
            Op.Exp when isTuned => Exp(x),
            Op.Sin when isTuned => Sin(x),
            Op.Cos when isTuned => Cos(x),
            _ => Lanes.Unary(x, op),
        };

    // sin(x + shift π) = (-1)^k sin r, with r = x - (k - shift) π in ±π/2, where Taylor's series needs 11 terms.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Wave(T x, double shift, Op op)
    {
        T k = Rounded(TLanes.MultiplyAdd(x, TLanes.Broadcast(1 / Math.PI), TLanes.Broadcast(shift)));
        T turns = TLanes.Subtract(TLanes.Broadcast(shift), k);
        T r = TLanes.MultiplyAdd(turns, TLanes.Broadcast(PiRest), TLanes.MultiplyAdd(turns, TLanes.Broadcast(Math.PI), x));
        T square = TLanes.Multiply(r, r),
            sum = TLanes.Broadcast(1 / 51090942171709440000.0);
        sum = Horner(sum, square, -1.0 / 121645100408832000, 1.0 / 355687428096000, -1.0 / 1307674368000);
        sum = Horner(Horner(sum, square, 1.0 / 6227020800, -1.0 / 39916800, 1.0 / 362880), square, -1.0 / 5040, 1.0 / 120, -1.0 / 6);
        sum = TLanes.Min(TLanes.Broadcast(1), TLanes.Max(TLanes.Broadcast(-1), TLanes.MultiplyAdd(TLanes.Multiply(r, square), sum, r)));
        sum = TLanes.Xor(sum, TLanes.ShiftLeft(TLanes.Add(k, TLanes.Broadcast(Rounder)), 63));
        T isHuge = TLanes.Less(TLanes.Broadcast(LargestAngle), TLanes.Abs(x));
        return TLanes.Bits(isHuge) == 0 ? sum : TLanes.Blend(isHuge, Lanes.Unary(x, op), sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Horner(T sum, T x, double first, double second, double third) =>
        TLanes.MultiplyAdd(
            TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, x, TLanes.Broadcast(first)), x, TLanes.Broadcast(second)),
            x,
            TLanes.Broadcast(third)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Truth(T mask) => TLanes.And(mask, TLanes.Broadcast(1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Rounded(T x) => TLanes.Subtract(TLanes.Add(x, TLanes.Broadcast(Rounder)), TLanes.Broadcast(Rounder));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T TwoTo(T whole) => TLanes.ShiftLeft(TLanes.Add(whole, TLanes.Broadcast(Rounder + 1023)), 52);
}
