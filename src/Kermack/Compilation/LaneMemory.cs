using System.Runtime.CompilerServices;

namespace Kermack.Compilation;

/// <summary>Vectors that never move and never straddle two lines of the cache, as those of a plain array do.</summary>
internal sealed unsafe class LaneMemory<T>
    where T : unmanaged
{
    private const int Line = 64;

    private readonly byte[] _bytes;

    public LaneMemory(int count) => _bytes = GC.AllocateArray<byte>(checked((count * sizeof(T)) + (2 * Line)), pinned: true);

    /// <summary>The first of them, all zero at first. It is valid while this object is held.</summary>
    public T* First => (T*)(((nuint)Unsafe.AsPointer(ref _bytes[0]) + Line - 1) & ~(nuint)(Line - 1));
}
