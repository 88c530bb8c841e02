using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Kermack.Ensembles.Parts;

/// <summary>
/// Writes one part of a job: a signature with the format's number, K and N, the <see cref="JobRecord"/>, a row for each run, the
/// tallies, and the SHA-256 of all that. Numbers are little-endian. Part 0 is the job alone, with no runs.
/// </summary>
internal sealed class PartWriter : IRowSink, IDisposable
{
    public const int Format = 2;

    private readonly Stream _stream;
    private readonly SHA256 _hash = SHA256.Create();
    private readonly BinaryWriter _writer;

    public PartWriter(Stream stream, JobRecord record, int part, int parts)
    {
        _stream = stream;
        _writer = new BinaryWriter(new BufferedStream(new CryptoStream(stream, _hash, CryptoStreamMode.Write, leaveOpen: true), 1 << 16));
        _writer.Write(Signature);
        _writer.Write(Format);
        _writer.Write(part);
        _writer.Write(parts);
        record.Write(_writer);
    }

    public static ReadOnlySpan<byte> Signature => "Kermack part\n\0"u8;

    public void Take(RunBlock block)
    {
        Debug.Assert(BitConverter.IsLittleEndian, "Numbers go to the file, and back, as they lie in memory.");
        for (int row = 0; row < block.Count; row++)
        {
            _writer.Write(MemoryMarshal.AsBytes(block.InputsOf(row)));
            _writer.Write(MemoryMarshal.AsBytes(block.MeasuresOf(row)));
            _writer.Write(block.HasFailed(row));
        }
    }

    /// <summary>Writes what some tasks gave, in a job whose results are lists of numbers and have no tallies: the starts or chains of a fit.</summary>
    public void Take(double[][] tasks)
    {
        foreach (double[] numbers in tasks)
        {
            _writer.Write(numbers.Length);
            _writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
        }
    }

    /// <summary>Ends the file. Without this it counts as cut short.</summary>
    public void Seal(JobResult? result)
    {
        result?.Write(_writer);
        _writer.Dispose();
        _stream.Write(_hash.Hash);
    }

    public void Dispose() => _hash.Dispose();
}
