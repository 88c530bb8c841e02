using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Kermack.Diagnostics;
using Kermack.Ensembles.Statistics;
using Kermack.Scheduling;

namespace Kermack.Ensembles;

/// <summary>Computes a job's runs on several threads. Nothing in the result or in the rows depends on how many.</summary>
internal sealed class JobRunner(Job job)
{
    private const int MostThreads = 1024;
    private const int TellingFailures = 8;
    private static readonly TimeSpan Pulse = TimeSpan.FromMilliseconds(200);

    private long _done;
    private Exception? _fault;

    public int Threads { get; init; } = Environment.ProcessorCount;

    public IReadOnlyList<IRowSink> Sinks { get; init; } = [];

    /// <summary>Told, at most a few times a second and on the calling thread, how many runs are done.</summary>
    public Action<long>? Progress { get; init; }

    /// <summary>The whole job.</summary>
    /// <exception cref="KermackException">The job is wrong, or every run failed.</exception>
    public JobResult Run() => Run(0, job.Runs).RequireSome();

    /// <summary>A part of the job.</summary>
    public JobResult Run(long first, long count)
    {
        job.RequireWithinLimits();
        Func<IRunEngine> newEngine = Engines.For(job.Plan, job.Runs);
        var result = new JobResult(job);
        int most = Math.Min(Threads, MostThreads);
        var queue = new BlockQueue(job.Plan, first, count, most, Sinks);
        long told = Stopwatch.GetTimestamp();
        void Tell()
        {
            if (Progress is not null && Stopwatch.GetElapsedTime(told) >= Pulse)
            {
                told = Stopwatch.GetTimestamp();
                Progress(Interlocked.Read(ref _done));
            }
        }

        Workers.Share(
            (int)Math.Min(most, queue.Blocks) - 1,
            () => Guard(queue, () => Work(newEngine(), queue, result, Tell)),
            () => Guard(queue, () => Work(newEngine(), queue, result, null)),
            TaskCreationOptions.LongRunning
        );
        if (_fault is not null)
        {
            ExceptionDispatchInfo.Throw(_fault);
        }

        foreach (IRowSink sink in Sinks)
        {
            sink.Finish();
        }

        return result;
    }

    private static void Count(RunBlock block, int width, int place, Tally tally)
    {
        ReadOnlySpan<double> results = block.Results;
        for (int row = 0; row < block.Count; row++)
        {
            if (!block.HasFailed(row))
            {
                tally.Add(results[(row * width) + place]);
            }
        }
    }

    private static void NoteFailures(RunBlock block, JobResult result)
    {
        // A measure that cannot be answered, whatever the values, must not cost a million runs before it is reported.
        if (
            block.First == 0
            && block.Count >= TellingFailures
            && block.Failures[0] is { Code: Code.BadMeasure } wrong
            && Array.TrueForAll(block.Failures[..TellingFailures].ToArray(), other => other?.Message == wrong.Message)
        )
        {
            throw new InputException([wrong]);
        }

        for (int row = 0; row < block.Count; row++)
        {
            if (block.Failures[row] is { } cause)
            {
                FailureLog log = cause.IsWarning ? result.Doubts : result.Failures;
                if (!cause.IsWarning)
                {
                    block.MeasuresOf(row).Fill(double.NaN);
                }

                lock (log)
                {
                    log.Add(new FailedRuns(1, block.First + row, cause));
                }
            }
        }
    }

    private void Guard(BlockQueue queue, Action work)
    {
        try
        {
            work();
        }
        catch (Exception fault)
        {
            Interlocked.CompareExchange(ref _fault, fault, null);
            queue.Stop();
        }
    }

    // A thread has its own tallies for the few measures, and shares those of the series, which are many and seldom wanted at once.
    private void Work(IRunEngine engine, BlockQueue queue, JobResult result, Action? afterBlock)
    {
        int width = job.Plan.Width;
        Tally[] own = [.. job.Plan.Measures.Select(_ => result.NewTally())];
        while (queue.Deal() is { } block)
        {
            job.Plan.Options.Cancellation.ThrowIfCancellationRequested();
            block.Failures.Clear();
            job.Design?.Fill(block.First, block.Inputs);
            engine.Compute(block.First, block.Inputs, block.Results, block.Failures);
            NoteFailures(block, result);
            for (int place = 0; place < width; place++)
            {
                Tally tally = place < own.Length ? own[place] : result.Tallies[place];
                lock (tally)
                {
                    Count(block, width, place, tally);
                }
            }

            Interlocked.Add(ref _done, block.Count);
            queue.Return(block);
            afterBlock?.Invoke();
        }

        lock (result)
        {
            for (int place = 0; place < own.Length; place++)
            {
                result.Tallies[place].Absorb(own[place]);
            }
        }
    }
}
