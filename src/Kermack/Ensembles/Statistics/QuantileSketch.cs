using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Kermack.Ensembles.Statistics;

/// <summary>Values that lie together: the least, the greatest, and how many there are.</summary>
internal readonly record struct Bucket(double Low, double High, long Count);

/// <summary>
/// Counts values in at most so many buckets. Values share a bucket when they differ only in their last bits, and as few bits are
/// dropped as will make them fit: none while there are few different values. So the sketch depends on the values alone, not on
/// their order or on how they were shared out. The idea is that of UDDSketch (Epicoco et al. 2020, IEEE Access 8:147604).
/// </summary>
internal sealed class QuantileSketch(int capacity)
{
    private Entry[] _table = new Entry[4];
    private int _used;
    private int _dropped;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        long key = Ordered(BitConverter.DoubleToInt64Bits(value + 0.0));
        Add(key, key, 1);
    }

    /// <summary>By rising value.</summary>
    public Bucket[] Buckets()
    {
        Entry[] entries = Sorted();
        var buckets = new Bucket[entries.Length];
        for (int i = 0; i < entries.Length; i++)
        {
            buckets[i] = new Bucket(ValueOf(entries[i].Low), ValueOf(entries[i].High), entries[i].Count);
        }

        return buckets;
    }

    public void Absorb(QuantileSketch other)
    {
        // In rising order: in the order of one table, the keys would pile up in the other.
        DropAtLeast(other._dropped);
        foreach (Entry entry in other.Sorted())
        {
            Add(entry.Low, entry.High, entry.Count);
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)_dropped);
        writer.Write(_used);
        foreach (Entry entry in Sorted())
        {
            writer.Write(entry.Low);
            writer.Write7BitEncodedInt64(entry.High - entry.Low);
            writer.Write7BitEncodedInt64(entry.Count);
        }
    }

    public void Absorb(BinaryReader reader)
    {
        DropAtLeast(reader.ReadByte());
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            long low = reader.ReadInt64();
            Add(low, low + reader.Read7BitEncodedInt64(), reader.Read7BitEncodedInt64());
        }
    }

    // Turns the bits of doubles into integers in the same order, and back.
    private static long Ordered(long bits) => bits ^ (long)((ulong)(bits >> 63) >> 1);

    private static double ValueOf(long key) => BitConverter.Int64BitsToDouble(Ordered(key));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(long low, long high, long count)
    {
        if (Place(low, high, count) && (_used > capacity || 2 * _used > _table.Length))
        {
            MakeRoom();
        }
    }

    // Open addressing with Fibonacci hashing. True if the bucket is new.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Place(long low, long high, long count)
    {
        (Entry[] table, int dropped) = (_table, _dropped);
        long bucket = low >> dropped;
        int mask = table.Length - 1;
        int at = (int)(((ulong)(bucket ^ (bucket >> 32)) * 0x9E3779B97F4A7C15) >> BitOperations.LeadingZeroCount((ulong)mask));
        while (table[at].Count != 0 && table[at].Low >> dropped != bucket)
        {
            at = (at + 1) & mask;
        }

        ref Entry entry = ref table[at];
        if (entry.Count == 0)
        {
            entry = new Entry(low, high, count);
            _used++;
            return true;
        }

        entry = new Entry(Math.Min(entry.Low, low), Math.Max(entry.High, high), entry.Count + count);
        return false;
    }

    private void MakeRoom()
    {
        if (_used <= capacity)
        {
            Rebuild(2 * _table.Length);
            return;
        }

        // One bucket too many: it is enough that the closest neighbours join.
        long[] rented = ArrayPool<long>.Shared.Rent(_used);
        (int count, int fewest) = (0, 63);
        foreach (Entry entry in _table)
        {
            if (entry.Count != 0)
            {
                rented[count++] = entry.Low;
            }
        }

        Array.Sort(rented, 0, count);
        for (int i = 1; i < count; i++)
        {
            fewest = Math.Min(fewest, 64 - BitOperations.LeadingZeroCount((ulong)(rented[i] ^ rented[i - 1])));
        }

        ArrayPool<long>.Shared.Return(rented);
        DropAtLeast(fewest);
    }

    private void DropAtLeast(int bits)
    {
        if (bits > _dropped)
        {
            _dropped = bits;
            Rebuild(_table.Length);
        }
    }

    // A table of the same size is used again, since a job may have thousands, each rebuilt many times.
    private void Rebuild(int size)
    {
        (Entry[] old, int length) = (ArrayPool<Entry>.Shared.Rent(_table.Length), _table.Length);
        _table.CopyTo(old, 0);
        Array.Clear(_table);
        (_table, _used) = (size == length ? _table : new Entry[size], 0);
        foreach (Entry entry in old.AsSpan(0, length))
        {
            if (entry.Count != 0)
            {
                Place(entry.Low, entry.High, entry.Count);
            }
        }

        ArrayPool<Entry>.Shared.Return(old);
    }

    private Entry[] Sorted()
    {
        (long[] keys, var entries, int count) = (new long[_used], new Entry[_used], 0);
        foreach (Entry entry in _table)
        {
            if (entry.Count != 0)
            {
                (keys[count], entries[count++]) = (entry.Low, entry);
            }
        }

        Array.Sort(keys, entries);
        return entries;
    }

    private readonly record struct Entry(long Low, long High, long Count);
}
