using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Ensembles.Parts;

namespace Kermack.Questions;

/// <summary>A job that is ready to be computed in parts.</summary>
public sealed class SplitJob
{
    private readonly Job _job;
    private readonly int _threads;

    internal SplitJob(Job job, ulong? seed, int threads) => (_job, Seed, _threads) = (job, seed, threads);

    /// <summary>The runs of all parts together.</summary>
    public long Runs => _job.Runs;

    /// <summary>The seed that every part must have; null where chance has no part in the job.</summary>
    public ulong? Seed { get; }

    /// <summary>Computes one part and writes it.</summary>
    /// <param name="stream">It is left open.</param>
    /// <param name="record">What tells this job from any other, with its <see cref="Seed"/>.</param>
    /// <param name="part">Its number, from 1. Part 0 is the record alone, with no runs.</param>
    /// <param name="parts">How many there are.</param>
    /// <param name="work">The means to stop, follow and schedule it.</param>
    /// <returns>How many runs the part has, and how many of them failed.</returns>
    public (long Runs, long Failed) WritePart(Stream stream, JobRecord record, int part, int parts, Work? work = null)
    {
        ArgumentNullException.ThrowIfNull(record);
        ArgumentOutOfRangeException.ThrowIfNotEqual(record.Seed ?? 0, Seed ?? 0, nameof(record));
        ArgumentOutOfRangeException.ThrowIfNegative(part);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(part, 1), parts, nameof(part));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(parts, Part.MostParts);
        work ??= new Work();
        using var writer = new PartWriter(stream, record, part, parts);
        (long first, long count) = part == 0 ? (0, 0) : _job.Share(part, parts);
        JobResult? result = part == 0 ? null : work.Do(() => Compute(_job, first, count, _threads, [writer], work));
        writer.Seal(result);
        return (count, result?.Failures.Count ?? 0);
    }

    internal static JobResult Compute(Job job, long first, long count, int threads, IRowSink[] sinks, Work work) =>
        new JobRunner(job)
        {
            Threads = threads,
            Sinks = sinks,
            Progress = work.Progress is { } tell
                ? done => tell(new($"{NumberText.Count(done)} of {NumberText.Count(count)} runs", done, count))
                : null,
        }.Run(first, count);
}
