using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Kermack.Algebra;

namespace Kermack.Compilation;

/// <summary>The methods that emitted code calls. They are taken from delegates, since trimming removes what only a name refers to.</summary>
internal static class LaneMethods<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private static readonly MethodInfo?[] Found = new MethodInfo?[(int)LaneOperation.Floor + 1];

    /// <summary>
    /// The runtime's own intrinsic where it does the same as the lanes' method. It needs no inlining, which is slow and which the JIT
    /// gives up in a large method.
    /// </summary>
    public static MethodInfo Of(LaneOperation operation) => Found[(int)operation] ??= Intrinsic(operation) ?? OfLanes(operation);

    /// <summary>The operation among <see cref="LaneFunctions{T, TLanes}"/>; null if it has none.</summary>
    public static MethodInfo? OnAllLanes(Op op) =>
        op switch
        {
            Op.Less => Binary(LaneFunctions<T, TLanes>.Less),
            Op.LessOrEqual => Binary(LaneFunctions<T, TLanes>.LessOrEqual),
            Op.Equal => Binary(LaneFunctions<T, TLanes>.Equal),
            Op.Share => Binary(LaneFunctions<T, TLanes>.Share),
            Op.Abs => Unary(LaneFunctions<T, TLanes>.Abs),
            Op.Sqrt => Unary(LaneFunctions<T, TLanes>.Sqrt),
            Op.Exp => Unary(LaneFunctions<T, TLanes>.Exp),
            Op.Sin => Unary(LaneFunctions<T, TLanes>.Sin),
            Op.Cos => Unary(LaneFunctions<T, TLanes>.Cos),
            _ => null,
        };

    /// <summary>The method that takes an <see cref="Op"/> after one or two operands.</summary>
    public static MethodInfo LaneByLane(Opcode opcode) =>
        opcode == Opcode.Unary ? new Func<T, Op, T>(Lanes.Unary).Method : new Func<T, T, Op, T>(Lanes.Binary).Method;

    private static MethodInfo OfLanes(LaneOperation operation) =>
        operation switch
        {
            LaneOperation.Select => Ternary(TLanes.Select),
            LaneOperation.Blend => Ternary(TLanes.Blend),
            LaneOperation.Less => Binary(TLanes.Less),
            LaneOperation.LessOrEqual => Binary(TLanes.LessOrEqual),
            LaneOperation.Equal => Binary(TLanes.Equal),
            LaneOperation.And => Binary(TLanes.And),
            LaneOperation.Or => Binary(TLanes.Or),
            LaneOperation.Xor => Binary(TLanes.Xor),
            LaneOperation.Bits => new Func<T, uint>(TLanes.Bits).Method,
            LaneOperation.Min => Binary(TLanes.Min),
            LaneOperation.Max => Binary(TLanes.Max),
            LaneOperation.Abs => Unary(TLanes.Abs),
            LaneOperation.Sqrt => Unary(TLanes.Sqrt),
            LaneOperation.Floor => Unary(TLanes.Floor),
            _ => throw new UnreachableException("Arithmetic is always an opcode or an intrinsic."),
        };

    private static MethodInfo? Intrinsic(LaneOperation operation) =>
        Lanes.Count<T>() switch
        {
            1 => operation == LaneOperation.MultiplyAdd ? new Func<double, double, double, double>(Math.FusedMultiplyAdd).Method : null,
            2 => OfVector128(operation),
            4 => OfVector256(operation),
            _ => OfVector512(operation),
        };

    // Each width has a method of its own, so that only its types are loaded.
    private static MethodInfo? OfVector128(LaneOperation operation) =>
        OfVector<Vector128<double>>(
            operation,
            Vector128.Create,
            Vector128.FusedMultiplyAdd,
            Vector128.ConditionalSelect,
            Vector128.LessThan,
            Vector128.MinNative,
            Vector128.MaxNative
        );

    private static MethodInfo? OfVector256(LaneOperation operation) =>
        OfVector<Vector256<double>>(
            operation,
            Vector256.Create,
            Vector256.FusedMultiplyAdd,
            Vector256.ConditionalSelect,
            Vector256.LessThan,
            Vector256.MinNative,
            Vector256.MaxNative
        );

    private static MethodInfo? OfVector512(LaneOperation operation) =>
        OfVector<Vector512<double>>(
            operation,
            Vector512.Create,
            Vector512.FusedMultiplyAdd,
            Vector512.ConditionalSelect,
            Vector512.LessThan,
            Vector512.MinNative,
            Vector512.MaxNative
        );

    private static MethodInfo? OfVector<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicMethods)] TVector>(
        LaneOperation operation,
        Func<double, TVector> broadcast,
        Func<TVector, TVector, TVector, TVector> multiplyAdd,
        Func<TVector, TVector, TVector, TVector> blend,
        Func<TVector, TVector, TVector> less,
        Func<TVector, TVector, TVector> min,
        Func<TVector, TVector, TVector> max
    )
    {
        // C# has no delegate to an operator. The attribute keeps the operators from being trimmed.
        Type vector = typeof(TVector);
        return operation switch
        {
            LaneOperation.Add => vector.GetMethod("op_Addition", [vector, vector]),
            LaneOperation.Subtract => vector.GetMethod("op_Subtraction", [vector, vector]),
            LaneOperation.Multiply => vector.GetMethod("op_Multiply", [vector, vector]),
            LaneOperation.Divide => vector.GetMethod("op_Division", [vector, vector]),
            LaneOperation.Negate => vector.GetMethod("op_UnaryNegation", [vector]),
            LaneOperation.And => vector.GetMethod("op_BitwiseAnd", [vector, vector]),
            LaneOperation.Or => vector.GetMethod("op_BitwiseOr", [vector, vector]),
            LaneOperation.Broadcast => broadcast.Method,
            LaneOperation.MultiplyAdd => multiplyAdd.Method,
            LaneOperation.Blend => blend.Method,
            LaneOperation.Less => less.Method,

            // Only on x86 do the native instructions treat NaN and the sign of zero as the lanes must.
            LaneOperation.Min when Sse2.IsSupported => min.Method,
            LaneOperation.Max when Sse2.IsSupported => max.Method,
            _ => null,
        };
    }

    private static MethodInfo Unary(Func<T, T> function) => function.Method;

    private static MethodInfo Binary(Func<T, T, T> function) => function.Method;

    private static MethodInfo Ternary(Func<T, T, T, T> function) => function.Method;
}
