using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Kermack.Stochastic;

/// <summary>Arithmetic on the 64 bits of each lane, for a double or a vector of doubles. The JIT keeps one branch of each method.</summary>
internal static class LaneBits
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Broadcast<T>(ulong bits)
        where T : unmanaged =>
        typeof(T) == typeof(Vector512<double>) ? Unsafe.BitCast<Vector512<ulong>, T>(Vector512.Create(bits))
        : typeof(T) == typeof(Vector256<double>) ? Unsafe.BitCast<Vector256<ulong>, T>(Vector256.Create(bits))
        : typeof(T) == typeof(Vector128<double>) ? Unsafe.BitCast<Vector128<ulong>, T>(Vector128.Create(bits))
        : Unsafe.BitCast<ulong, T>(bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Add<T>(T x, T y)
        where T : unmanaged =>
        typeof(T) == typeof(Vector512<double>) ? Unsafe.BitCast<Vector512<ulong>, T>(Bits512(x) + Bits512(y))
        : typeof(T) == typeof(Vector256<double>) ? Unsafe.BitCast<Vector256<ulong>, T>(Bits256(x) + Bits256(y))
        : typeof(T) == typeof(Vector128<double>) ? Unsafe.BitCast<Vector128<ulong>, T>(Bits128(x) + Bits128(y))
        : Unsafe.BitCast<ulong, T>(Bits64(x) + Bits64(y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Xor<T>(T x, T y)
        where T : unmanaged =>
        typeof(T) == typeof(Vector512<double>) ? Unsafe.BitCast<Vector512<ulong>, T>(Bits512(x) ^ Bits512(y))
        : typeof(T) == typeof(Vector256<double>) ? Unsafe.BitCast<Vector256<ulong>, T>(Bits256(x) ^ Bits256(y))
        : typeof(T) == typeof(Vector128<double>) ? Unsafe.BitCast<Vector128<ulong>, T>(Bits128(x) ^ Bits128(y))
        : Unsafe.BitCast<ulong, T>(Bits64(x) ^ Bits64(y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ShiftLeft<T>(T x, int count)
        where T : unmanaged =>
        typeof(T) == typeof(Vector512<double>) ? Unsafe.BitCast<Vector512<ulong>, T>(Bits512(x) << count)
        : typeof(T) == typeof(Vector256<double>) ? Unsafe.BitCast<Vector256<ulong>, T>(Bits256(x) << count)
        : typeof(T) == typeof(Vector128<double>) ? Unsafe.BitCast<Vector128<ulong>, T>(Bits128(x) << count)
        : Unsafe.BitCast<ulong, T>(Bits64(x) << count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ShiftRight<T>(T x, int count)
        where T : unmanaged =>
        typeof(T) == typeof(Vector512<double>) ? Unsafe.BitCast<Vector512<ulong>, T>(Bits512(x) >>> count)
        : typeof(T) == typeof(Vector256<double>) ? Unsafe.BitCast<Vector256<ulong>, T>(Bits256(x) >>> count)
        : typeof(T) == typeof(Vector128<double>) ? Unsafe.BitCast<Vector128<ulong>, T>(Bits128(x) >>> count)
        : Unsafe.BitCast<ulong, T>(Bits64(x) >>> count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Bits512<T>(T x)
        where T : unmanaged => Unsafe.BitCast<T, Vector512<ulong>>(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Bits256<T>(T x)
        where T : unmanaged => Unsafe.BitCast<T, Vector256<ulong>>(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ulong> Bits128<T>(T x)
        where T : unmanaged => Unsafe.BitCast<T, Vector128<ulong>>(x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Bits64<T>(T x)
        where T : unmanaged => Unsafe.BitCast<T, ulong>(x);
}
