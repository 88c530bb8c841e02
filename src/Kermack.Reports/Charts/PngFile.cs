using System.Buffers.Binary;
using System.IO.Compression;

namespace Kermack.Reports.Charts;

/// <summary>Opaque pixels as a PNG file.</summary>
internal static class PngFile
{
    private const byte TrueColour = 2,
        UpFilter = 2;

    private static readonly uint[] CrcTable =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(index => Enumerable.Range(0, 8).Aggregate((uint)index, (crc, _) => crc >> 1 ^ (crc & 1) * 0xEDB88320)),
    ];

    /// <param name="pixels">Red, green, blue and an ignored alpha for each, in rows from the top.</param>
    public static byte[] Of(byte[] pixels, int columns, int rows)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Length, 4 * columns * rows);
        using var file = new MemoryStream();
        file.Write([0x89, .. "PNG\r\n\x1A\n"u8]);
        WriteChunk(file, [.. "IHDR"u8, .. BigEndian((uint)columns), .. BigEndian((uint)rows), 8, TrueColour, 0, 0, 0]);
        WriteChunk(file, [.. "IDAT"u8, .. Compressed(pixels, columns)]);
        WriteChunk(file, "IEND"u8);
        return file.ToArray();
    }

    // Most of a plot repeats the row above, so the differences from it are mostly zeros.
    private static byte[] Compressed(byte[] pixels, int columns)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            byte[] line = [UpFilter, .. new byte[3 * columns]];
            ReadOnlySpan<byte> above = new byte[4 * columns];
            for (int start = 0; start < pixels.Length; start += above.Length)
            {
                ReadOnlySpan<byte> row = pixels.AsSpan(start, above.Length);
                for (int from = 0, to = 1; from < row.Length; from += 4, to += 3)
                {
                    line[to] = (byte)(row[from] - above[from]);
                    line[to + 1] = (byte)(row[from + 1] - above[from + 1]);
                    line[to + 2] = (byte)(row[from + 2] - above[from + 2]);
                }

                zlib.Write(line);
                above = row;
            }
        }

        return packed.ToArray();
    }

    private static void WriteChunk(Stream file, ReadOnlySpan<byte> typeAndData)
    {
        uint crc = uint.MaxValue;
        foreach (byte each in typeAndData)
        {
            crc = CrcTable[(byte)crc ^ each] ^ crc >> 8;
        }

        file.Write(BigEndian((uint)typeAndData.Length - 4));
        file.Write(typeAndData);
        file.Write(BigEndian(~crc));
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
