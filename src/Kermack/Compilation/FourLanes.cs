using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Vector = System.Runtime.Intrinsics.Vector256<double>;

namespace Kermack.Compilation;

internal readonly struct FourLanes : ILanes<Vector>
{
    public static Vector Broadcast(double value) => Vector256.Create(value);

    public static Vector Add(Vector left, Vector right) => left + right;

    public static Vector Subtract(Vector left, Vector right) => left - right;

    public static Vector Multiply(Vector left, Vector right) => left * right;

    public static Vector Divide(Vector left, Vector right) => left / right;

    public static Vector Negate(Vector value) => -value;

    public static Vector MultiplyAdd(Vector left, Vector right, Vector addend) => Vector256.FusedMultiplyAdd(left, right, addend);

    public static Vector Select(Vector condition, Vector then, Vector otherwise) =>
        Vector256.ConditionalSelect(Vector256.Equals(condition, Vector.Zero), otherwise, then);

    public static Vector Blend(Vector mask, Vector then, Vector otherwise) => Vector256.ConditionalSelect(mask, then, otherwise);

    public static Vector Less(Vector left, Vector right) => Vector256.LessThan(left, right);

    public static Vector LessOrEqual(Vector left, Vector right) => Vector256.LessThanOrEqual(left, right);

    public static Vector Equal(Vector left, Vector right) => Vector256.Equals(left, right);

    public static Vector And(Vector left, Vector right) => left & right;

    public static Vector Or(Vector left, Vector right) => left | right;

    public static Vector Xor(Vector left, Vector right) => left ^ right;

    public static Vector AndNot(Vector left, Vector right) => Vector256.AndNot(left, right);

    public static uint Bits(Vector mask) => mask.ExtractMostSignificantBits();

    // x86 has this very rule as an instruction; the instruction of ARM treats NaN and the sign of zero otherwise.
    public static Vector Min(Vector left, Vector right) =>
        Sse2.IsSupported ? Vector256.MinNative(left, right) : Blend(Less(left, right), left, right);

    public static Vector Max(Vector left, Vector right) =>
        Sse2.IsSupported ? Vector256.MaxNative(left, right) : Blend(Less(right, left), left, right);

    public static Vector Abs(Vector value) => Vector256.Abs(value);

    public static Vector Sqrt(Vector value) => Vector256.Sqrt(value);

    public static Vector Floor(Vector value) => Vector256.Floor(value);

    public static Vector AddBits(Vector left, Vector right) => (left.AsUInt64() + right.AsUInt64()).AsDouble();

    public static Vector ShiftLeft(Vector value, int count) => (value.AsUInt64() << count).AsDouble();

    public static Vector ShiftRight(Vector value, int count) => (value.AsUInt64() >>> count).AsDouble();
}
