using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Kermack.Compilation;

/// <summary>Vectors that never move and never straddle two lines of the cache, as those of a plain array do.</summary>
internal sealed unsafe class LaneMemory<T>
    where T : unmanaged
{
    private const int Line = 64;

    private readonly byte[] _bytes;

    public LaneMemory(int count)
    {
        Debug.Assert(count >= 0 && Line % sizeof(T) == 0, "Whole vectors fill a line.");
        _bytes = GC.AllocateArray<byte>(checked((count * sizeof(T)) + (2 * Line)), pinned: true);
        Debug.Assert((nuint)First % Line == 0 && (byte*)(First + count) <= (byte*)Unsafe.AsPointer(ref _bytes[^1]));
    }

    /// <summary>The first of them, all zero at first. It is valid while this object is held.</summary>
    public T* First => (T*)(((nuint)Unsafe.AsPointer(ref _bytes[0]) + Line - 1) & ~(nuint)(Line - 1));

    /// <summary>Whether some vectors in a row lie among those that were asked for.</summary>
    public bool Holds(T* first, long count) =>
        first >= First && count >= 0 && first - First + count <= (_bytes.Length - (2 * Line)) / sizeof(T);
}
