using Kermack.Diagnostics;

namespace Kermack.Ensembles;

/// <summary>How many runs failed with one code, and the first of them.</summary>
internal sealed record FailedRuns(long Count, long FirstRun, Diagnostic Cause);

/// <summary>The failed runs of a job, by their codes.</summary>
internal sealed class FailureLog
{
    private readonly Dictionary<string, FailedRuns> _byCode = [];

    /// <summary>In the order in which they first occur.</summary>
    public FailedRuns[] Kinds => _byCode.Count == 0 ? [] : [.. _byCode.Values.OrderBy(kind => kind.FirstRun)];

    public long Count { get; private set; }

    public void Add(FailedRuns more)
    {
        Count += more.Count;
        _byCode[more.Cause.Code] = _byCode.TryGetValue(more.Cause.Code, out FailedRuns? known)
            ? (known.FirstRun < more.FirstRun ? known : more) with
            {
                Count = known.Count + more.Count,
            }
            : more;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_byCode.Count);
        foreach ((long count, long run, Diagnostic cause) in Kinds)
        {
            writer.Write(count);
            writer.Write(run);
            writer.Write(cause.Code);
            MarkedText.Write(writer, cause.MarkedMessage);
            MarkedText.Write(writer, cause.MarkedMend ?? "");
        }
    }

    public void Absorb(BinaryReader reader, int format)
    {
        // Format 1 holds finished sentences, with the command's flags in them.
        string Text() => format == 1 ? reader.ReadString() : MarkedText.Read(reader);
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            (long count, long run) = (reader.ReadInt64(), reader.ReadInt64());
            (string code, string message, string mend) = (reader.ReadString(), Text(), Text());
            Add(new FailedRuns(count, run, new Diagnostic(code, message, mend.Length == 0 ? null : mend)));
        }
    }
}
