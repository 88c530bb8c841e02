using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Ensembles.Parts;

namespace Kermack.Questions;

/// <summary>A job that is ready to be computed in parts.</summary>
public sealed class SplitJob
{
    private readonly Func<long, long, PartWriter, Work, JobResult?> _compute;

    internal SplitJob(Job job, ulong? seed, int threads)
        : this(job.Runs, seed, (first, count, writer, work) => Compute(job, first, count, threads, [writer], work)) { }

    /// <param name="runs">The runs or tasks in all.</param>
    /// <param name="seed">The seed.</param>
    /// <param name="compute">Gives some of them to a writer, from a first one on, and returns their tallies if they have any.</param>
    internal SplitJob(long runs, ulong? seed, Func<long, long, PartWriter, Work, JobResult?> compute) =>
        (Runs, Seed, _compute) = (runs, seed, compute);

    /// <summary>The runs of all parts together. Those of a fit are its starts, or its chains.</summary>
    public long Runs { get; }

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
        (long first, long count) = part == 0 ? (0, 0) : Job.Share(Runs, part, parts);
        JobResult? result = part == 0 ? null : work.Do(() => _compute(first, count, writer, work));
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
