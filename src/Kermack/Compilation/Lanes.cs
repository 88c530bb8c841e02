using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>
/// Arithmetic on one number or on several side by side. Code that is generic over a struct with this interface is
/// specialised by the JIT, so one algorithm serves every width at no cost. Every operation gives the same bits at
/// every width. A mask has all bits set in the lanes where it holds and none in the others.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged
{
    static abstract T Broadcast(double value);

    static abstract T Add(T left, T right);

    static abstract T Subtract(T left, T right);

    static abstract T Multiply(T left, T right);

    static abstract T Divide(T left, T right);

    static abstract T Negate(T value);

    /// <summary>left * right + addend, rounded once on every machine, so that results do not depend on the processor.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>Chooses by a condition of the model's language, which is a number that is not zero where it holds.</summary>
    static abstract T Select(T condition, T then, T otherwise);

    /// <summary>Chooses by a mask.</summary>
    static abstract T Blend(T mask, T then, T otherwise);

    static abstract T Less(T left, T right);

    static abstract T LessOrEqual(T left, T right);

    static abstract T Equal(T left, T right);

    static abstract T And(T left, T right);

    static abstract T Or(T left, T right);

    static abstract T Xor(T left, T right);

    /// <summary>left &amp; ~right.</summary>
    static abstract T AndNot(T left, T right);

    /// <summary>The sign bits, lane 0 lowest: of a mask, the lanes where it holds.</summary>
    static abstract uint Bits(T mask);

    /// <summary>left &lt; right ? left : right, so a NaN on either side gives <paramref name="right"/>.</summary>
    static abstract T Min(T left, T right);

    /// <summary>left &gt; right ? left : right, so a NaN on either side gives <paramref name="right"/>.</summary>
    static abstract T Max(T left, T right);

    static abstract T Abs(T value);

    static abstract T Sqrt(T value);

    static abstract T Floor(T value);

    /// <summary>Adds the lanes' bits as 64-bit integers, wrapping around.</summary>
    static abstract T AddBits(T left, T right);

    static abstract T ShiftLeft(T value, int count);

    /// <summary>Shifts zeros in.</summary>
    static abstract T ShiftRight(T value, int count);
}

internal static class Lanes
{
    public static int Count<T>() => Unsafe.SizeOf<T>() / sizeof(double);

    // Lane by lane through the scalar definition, so that every width gives the same bits.
    public static T Unary<T>(T x, Op op)
        where T : unmanaged
    {
        for (int lane = 0; lane < Count<T>(); lane++)
        {
            At(ref x, lane) = Arithmetic.Unary(op, At(ref x, lane));
        }

        return x;
    }

    public static T Binary<T>(T x, T y, Op op)
        where T : unmanaged
    {
        for (int lane = 0; lane < Count<T>(); lane++)
        {
            At(ref x, lane) = Arithmetic.Binary(op, At(ref x, lane), At(ref y, lane));
        }

        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At<T>(ref T lanes, int lane)
    {
        Debug.Assert(lane >= 0 && lane < Count<T>());
        return ref Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane);
    }
}
