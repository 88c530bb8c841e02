using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Kermack.Diagnostics;

namespace Kermack.Ensembles.Parts;

/// <summary>A file with one part of a job, found to be whole.</summary>
public sealed class Part
{
    /// <summary>The most parts that a job may have.</summary>
    public const int MostParts = 100_000;

    private const int RowsAtOnce = 2048;

    // Each failure's cause is in the tallies. A row says only that there was one.
    private static readonly Diagnostic SomeFailure = new(Code.RunsFailed, "The run failed.");

    // The file is opened again for each reading, so that a thousand parts need not be open at once.
    private readonly Func<Stream> _open;
    private readonly int _format;

    private Part(string name, Func<Stream> open, int format, int number, int parts, string fingerprint) =>
        (Name, _open, _format, Number, Parts, Fingerprint) = (name, open, format, number, parts, fingerprint);

    /// <summary>Its number, from 1. Part 0 is the record of the job alone.</summary>
    public int Number { get; }

    /// <summary>How many parts the job has.</summary>
    public int Parts { get; }

    internal string Name { get; }

    internal string Fingerprint { get; }

    /// <summary>Reads a file through, and checks it.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="open">Opens it, as often as is needed.</param>
    /// <exception cref="InputException">It is not a part, or not a whole one.</exception>
    public static Part Checked(string name, Func<Stream> open)
    {
        using Stream stream = open();
        byte[] start = new byte[PartWriter.Signature.Length];
        int read = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (!stream.CanSeek || !PartWriter.Signature.StartsWith(start.AsSpan(0, read)))
        {
            throw new InputException(
                Code.BadPart,
                $"{name} is not a part of a job.",
                $"Give the files that {Mention.Shard.With("K/N")} wrote."
            );
        }

        using var reader = new BinaryReader(stream);
        (int format, int number, int parts) =
            stream.Length < start.Length + (3 * sizeof(int))
                ? (PartWriter.Format, 0, 0)
                : (reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        if (format is < 1 or > PartWriter.Format)
        {
            throw new InputException(
                Code.BadPart,
                $"{name} is in format {format}, and this Kermack reads up to {PartWriter.Format}.",
                "Merge with the version that wrote it."
            );
        }

        long position = stream.Position;
        bool isNumbered = number >= 0 && number <= parts && parts is > 0 and <= MostParts;
        if (!isNumbered || !IsWhole(stream))
        {
            throw new InputException(
                Code.BadPart,
                $"{name}{(isNumbered ? $", part {number} of {parts}," : "")} is cut short or damaged.",
                isNumbered
                    ? $"Copy it again, or compute it again with {Mention.Shard.With($"{number}/{parts}")}."
                    : "Copy it or compute it again."
            );
        }

        stream.Position = position;
        return new Part(name, open, format, number, parts, JobRecord.Read(reader).Fingerprint());
    }

    /// <summary>The job that it belongs to.</summary>
    public JobRecord Record()
    {
        using BinaryReader reader = AtRecord();
        return JobRecord.Read(reader);
    }

    /// <summary>Passes its rows to the sinks, and adds its tallies to a result.</summary>
    internal void Replay(JobResult result, IReadOnlyList<IRowSink> sinks)
    {
        RunPlan plan = result.Job.Plan;
        using BinaryReader reader = AtRecord();
        JobRecord.Read(reader);
        (long first, long count) = Job.Share(result.Job.Runs, Number, Parts);
        var block = new RunBlock(plan, RowsAtOnce, plan.Measures.Count);
        for (long done = 0; done < count; done += block.Count)
        {
            (block.First, block.Count) = (first + done, (int)Math.Min(RowsAtOnce, count - done));
            for (int row = 0; row < block.Count; row++)
            {
                reader.ReadExactly(MemoryMarshal.AsBytes(block.InputsOf(row)));
                reader.ReadExactly(MemoryMarshal.AsBytes(block.MeasuresOf(row)));
                block.Failures[row] = reader.ReadBoolean() ? SomeFailure : null;
            }

            foreach (IRowSink sink in sinks)
            {
                sink.Prepare(block);
                sink.Take(block);
            }
        }

        result.Absorb(reader, _format);
        RequireLeft(reader, left => left == 0);
    }

    /// <summary>What each of its tasks gave, in a job of so many.</summary>
    internal List<double[]> Tasks(long all)
    {
        using BinaryReader reader = AtRecord();
        JobRecord.Read(reader);
        List<double[]> tasks = [];
        while (tasks.Count < Job.Share(all, Number, Parts).Count)
        {
            RequireLeft(reader, left => left >= sizeof(int));
            int length = reader.ReadInt32();
            RequireLeft(reader, left => length >= 0 && left / sizeof(double) >= length);
            tasks.Add(new double[length]);
            reader.ReadExactly(MemoryMarshal.AsBytes(tasks[^1].AsSpan()));
        }

        RequireLeft(reader, left => left == 0);
        return tasks;
    }

    private void RequireLeft(BinaryReader reader, Func<long, bool> isRight)
    {
        if (!isRight(reader.BaseStream.Length - reader.BaseStream.Position - SHA256.HashSizeInBytes))
        {
            throw new InputException(
                Code.BadPart,
                $"{Name} does not hold what its job calls for.",
                "Merge with the Kermack that wrote it."
            );
        }
    }

    private static bool IsWhole(Stream stream)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        stream.Position = 0;
        for (long left = stream.Length - SHA256.HashSizeInBytes; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(piece);
            hash.AppendData(piece);
        }

        int length = stream.ReadAtLeast(buffer, SHA256.HashSizeInBytes, throwOnEndOfStream: false);
        return buffer.AsSpan(0, length).SequenceEqual(hash.GetCurrentHash());
    }

    private BinaryReader AtRecord()
    {
        Stream stream = _open();
        stream.Position = PartWriter.Signature.Length + (3 * sizeof(int));
        return new BinaryReader(stream, Encoding.UTF8);
    }
}
