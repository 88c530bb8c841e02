using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>
/// Arithmetic on one number or on several side by side. Code that is generic over a struct with this interface is
/// specialised by the JIT, so one algorithm serves every width at no cost.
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

    static abstract T Select(T condition, T then, T otherwise);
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

    /// <summary><see cref="Op.Share"/>, which every force of infection in a grouped model has, without a call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Share<T, TLanes>(T x, T y)
        where T : unmanaged
        where TLanes : struct, ILanes<T> => TLanes.Select(y, TLanes.Divide(x, y), TLanes.Select(x, TLanes.Divide(x, y), default));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At<T>(ref T lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane);
}

internal readonly struct OneLane : ILanes<double>
{
    public static double Broadcast(double value) => value;

    public static double Add(double left, double right) => left + right;

    public static double Subtract(double left, double right) => left - right;

    public static double Multiply(double left, double right) => left * right;

    public static double Divide(double left, double right) => left / right;

    public static double Negate(double value) => -value;

    public static double MultiplyAdd(double left, double right, double addend) => Math.FusedMultiplyAdd(left, right, addend);

    public static double Select(double condition, double then, double otherwise) => condition != 0 ? then : otherwise;
}

internal readonly struct FourLanes : ILanes<Vector256<double>>
{
    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> Add(Vector256<double> left, Vector256<double> right) => left + right;

    public static Vector256<double> Subtract(Vector256<double> left, Vector256<double> right) => left - right;

    public static Vector256<double> Multiply(Vector256<double> left, Vector256<double> right) => left * right;

    public static Vector256<double> Divide(Vector256<double> left, Vector256<double> right) => left / right;

    public static Vector256<double> Negate(Vector256<double> value) => -value;

    public static Vector256<double> MultiplyAdd(Vector256<double> left, Vector256<double> right, Vector256<double> addend) =>
        Vector256.FusedMultiplyAdd(left, right, addend);

    public static Vector256<double> Select(Vector256<double> condition, Vector256<double> then, Vector256<double> otherwise) =>
        Vector256.ConditionalSelect(Vector256.Equals(condition, Vector256<double>.Zero), otherwise, then);
}
