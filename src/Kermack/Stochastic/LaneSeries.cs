using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Stochastic;

internal static class LaneSeries
{
    /// <summary>Just under ln 2, so that the chance within such a hazard is below a half.</summary>
    public const double LargestHazard = 0.69;
}

/// <summary>The power series that the samplers need, in lanes.</summary>
internal static class LaneSeries<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>
    /// 1 - e^-x to rounding, up to <see cref="LaneSeries.LargestHazard"/>. Single draws use it too, since among billions the last bit
    /// of a chance can change a draw. So it has no fused operations, which are slow in a browser.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ChanceWithin(T x)
    {
        T x2 = TLanes.Multiply(x, x),
            x4 = TLanes.Multiply(x2, x2);
        T low = Join(Cubic(x, x2, 1, -1.0 / 2, 1.0 / 6, -1.0 / 24), x4, Cubic(x, x2, 1.0 / 120, -1.0 / 720, 1.0 / 5040, -1.0 / 40320));
        if (TLanes.Bits(TLanes.Less(TLanes.Broadcast(0.04), x)) == 0)
        {
            // The other terms are below half of the last bit, so a lane's result does not depend on its neighbours.
            return TLanes.Multiply(x, low);
        }

        T high = Join(
            Cubic(x, x2, 1.0 / 362880, -1.0 / 3628800, 1.0 / 39916800, -1.0 / 479001600),
            x4,
            Cubic(x, x2, 1.0 / 6227020800, -1.0 / 87178291200, 1.0 / 1307674368000, -1.0 / 20922789888000)
        );
        return TLanes.Multiply(x, Join(low, TLanes.Multiply(x4, x4), high));
    }

    /// <summary>e^-x to 15 figures, for x from 0 to 20. It is 2^-k e^r with |r| at most ln 2 / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Survival(T x)
    {
        // Adding it rounds to a whole number, which then stands in the lowest bits as an exponent does.
        T rounder = TLanes.Broadcast((1.5 * (1L << 52)) + 1023),
            raised = TLanes.MultiplyAdd(x, TLanes.Broadcast(-1 / Ln2), rounder);
        T r = TLanes.MultiplyAdd(TLanes.Subtract(rounder, raised), TLanes.Broadcast(Ln2), TLanes.Negate(x));
        T r2 = TLanes.Multiply(r, r),
            r4 = TLanes.Multiply(r2, r2);
        T sum = TLanes.MultiplyAdd(
            r4,
            TLanes.Broadcast(1.0 / 479001600),
            Fused(r, r2, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800)
        );
        sum = TLanes.MultiplyAdd(r4, sum, Fused(r, r2, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040));
        sum = TLanes.MultiplyAdd(r4, sum, Fused(r, r2, 1, 1, 0.5, 1.0 / 6));
        return TLanes.Multiply(sum, TLanes.ShiftLeft(raised, 52));
    }

    /// <summary>
    /// ln(top/bottom) to within 4e-6. The difference of their bits tells the power of two 2^k between them, and what is left is 2 artanh s
    /// for s = (top - 2^k bottom)/(top + 2^k bottom), which is at most 0.2 in size.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T RoughLogRatio(T top, T bottom)
    {
        T twoToThe52 = TLanes.Broadcast(1L << 52);
        T difference = TLanes.AddBits(top, TLanes.Xor(bottom, TLanes.Broadcast(OneLane.Mask(true))));
        T exponent = TLanes.ShiftRight(TLanes.AddBits(difference, TLanes.Broadcast(1.5)), 52);
        T near = TLanes.Multiply(bottom, TLanes.ShiftLeft(exponent, 52));
        T s = TLanes.Divide(TLanes.Subtract(top, near), TLanes.Add(top, near)),
            s2 = TLanes.Multiply(s, s);
        T k = TLanes.Subtract(TLanes.Or(exponent, twoToThe52), TLanes.Broadcast((1L << 52) + 1023));
        T sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(s2, TLanes.Broadcast(0.4), TLanes.Broadcast(2.0 / 3)), s2, TLanes.Broadcast(2));
        return TLanes.MultiplyAdd(sum, s, TLanes.Multiply(k, TLanes.Broadcast(Ln2)));
    }

    /// <summary>-ln(1 - p) to rounding, for p up to a half. It is 2 artanh s for s = p/(2 - p).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T HazardOf(T p)
    {
        T s = TLanes.Divide(p, TLanes.Subtract(TLanes.Broadcast(2), p));
        T x = TLanes.Multiply(s, s),
            x2 = TLanes.Multiply(x, x),
            x4 = TLanes.Multiply(x2, x2);
        T low = Join(Cubic(x, x2, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7), x4, Cubic(x, x2, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15));
        T high = Join(Cubic(x, x2, 2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23), x4, Cubic(x, x2, 2.0 / 25, 2.0 / 27, 2.0 / 29, 2.0 / 31));
        return TLanes.Multiply(s, Join(low, TLanes.Multiply(x4, x4), high));
    }

    /// <summary>
    /// K ln(K/M) - d for K = M + d. With s = d/(K + M) it is d s (1 + (s + s²)(1/3 + s²/5 + s⁴/7 + ...)) (Loader 2000, "Fast and
    /// accurate computation of binomial probabilities"). The terms left out add up to less than d s⁷ while s is below 0.95.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Deviance(T d, T twiceM, ref T error)
    {
        T s = TLanes.Divide(d, TLanes.Add(twiceM, d));
        T s2 = TLanes.Multiply(s, s),
            first = TLanes.Multiply(d, s);
        T sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(s2, TLanes.Broadcast(1.0 / 7), TLanes.Broadcast(0.2)), s2, TLanes.Broadcast(1.0 / 3));
        error = TLanes.MultiplyAdd(TLanes.Multiply(first, s2), TLanes.Multiply(s2, s2), error);
        return TLanes.MultiplyAdd(TLanes.Multiply(first, TLanes.Add(s, s2)), sum, first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Fused(T x, T x2, double c0, double c1, double c2, double c3) =>
        TLanes.MultiplyAdd(
            TLanes.MultiplyAdd(x, TLanes.Broadcast(c3), TLanes.Broadcast(c2)),
            x2,
            TLanes.MultiplyAdd(x, TLanes.Broadcast(c1), TLanes.Broadcast(c0))
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Cubic(T x, T x2, double c0, double c1, double c2, double c3) =>
        Join(Join(TLanes.Broadcast(c0), x, TLanes.Broadcast(c1)), x2, Join(TLanes.Broadcast(c2), x, TLanes.Broadcast(c3)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Join(T low, T power, T high) => TLanes.Add(low, TLanes.Multiply(power, high));
}
