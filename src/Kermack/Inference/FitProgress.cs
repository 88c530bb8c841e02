using System.Diagnostics;
using Kermack.Scheduling;

namespace Kermack.Inference;

/// <summary>Counts the jobs of a fit's stages on any thread, and tells of them on the thread that began the stage.</summary>
/// <param name="tell">Takes the stage, the jobs that are done, and those in all.</param>
internal sealed class FitProgress(Action<string, long, long>? tell)
{
    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(0.2);

    private string _stage = "";
    private long _done;
    private long _total;
    private long _toldAt;
    private int _thread;

    /// <summary>One more step is done, in a stage whose jobs count their own.</summary>
    public void Step()
    {
        Interlocked.Increment(ref _done);
        Tick();
    }

    /// <summary>A chance to tell what other threads have done meanwhile.</summary>
    public void Tick()
    {
        if (tell is not null && _thread == Environment.CurrentManagedThreadId && Stopwatch.GetElapsedTime(_toldAt) > Gap)
        {
            Tell();
        }
    }

    /// <summary><see cref="Workers.Map"/> as a stage. Jobs that count their own steps give how many those are in all.</summary>
    public TResult[] Map<TTool, TResult>(
        string stage,
        int count,
        int threads,
        Func<TTool> tool,
        Func<TTool, int, TResult> job,
        long? steps = null
    )
    {
        (_stage, _done, _total, _thread) = (stage, 0, steps ?? count, Environment.CurrentManagedThreadId);
        Tell();
        TResult[] results = Workers.Map(count, threads, tool, (own, at) =>
        {
            TResult result = job(own, at);
            Interlocked.Add(ref _done, steps is null ? 1 : 0);
            Tick();
            return result;
        });
        Tell();
        _thread = 0;
        return results;
    }

    private void Tell()
    {
        _toldAt = Stopwatch.GetTimestamp();
        tell?.Invoke(_stage, Interlocked.Read(ref _done), _total);
    }
}
