using System.Runtime.ExceptionServices;

namespace Kermack.Scheduling;

/// <summary>
/// The one place where work is spread over threads. The calling thread always takes part, and never waits for a helper that has not
/// begun. So the work gets done on any scheduler, even on one that has no thread to give.
/// </summary>
internal static class Workers
{
    private static readonly AsyncLocal<TaskScheduler?> Chosen = new();

    /// <summary>Where the helpers of this flow of control run; null for the thread pool.</summary>
    public static TaskScheduler? Scheduler
    {
        get => Chosen.Value;
        set => Chosen.Value = value;
    }

    /// <summary>Does numbered jobs side by side, each thread with a tool of its own. The results come in order, and so would an error.</summary>
    public static TResult[] Map<TTool, TResult>(int count, int threads, Func<TTool> tool, Func<TTool, int, TResult> job)
    {
        var results = new TResult[count];
        var errors = new ExceptionDispatchInfo?[count];
        (int taken, bool hasFailed) = (-1, false);
        void Work()
        {
            TTool own = tool();
            for (int at; !Volatile.Read(ref hasFailed) && (at = Interlocked.Increment(ref taken)) < count;)
            {
                try
                {
                    results[at] = job(own, at);
                }
                catch (Exception error)
                {
                    (errors[at], hasFailed) = (ExceptionDispatchInfo.Capture(error), true);
                }
            }
        }

        Share(Math.Min(threads, count) - 1, Work, Work, TaskCreationOptions.None);
        Array.Find(errors, error => error is not null)?.Throw();
        return results;
    }

    /// <summary>Returns when the caller's part, and that of each helper that has begun by then, has ended.</summary>
    /// <param name="helpers">How many to ask for.</param>
    /// <param name="own">Takes jobs from a common store until it is empty.</param>
    /// <param name="help">Does the same on another thread.</param>
    /// <param name="kind">Long work should not hold the threads of a pool.</param>
    public static void Share(int helpers, Action own, Action help, TaskCreationOptions kind)
    {
        TaskScheduler scheduler = Scheduler ?? TaskScheduler.Default;
        var shift = new Shift();
        try
        {
            for (int helper = 0; helper < Math.Min(helpers, scheduler.MaximumConcurrencyLevel); helper++)
            {
                _ = Task.Factory.StartNew(() => shift.Join(help), CancellationToken.None, kind, scheduler);
            }

            own();
        }
        finally
        {
            shift.Close();
        }

        shift.Fault?.Throw();
    }

    private sealed class Shift
    {
        private readonly object _gate = new();
        private int _working;
        private bool _isClosed;

        public ExceptionDispatchInfo? Fault { get; private set; }

        public void Join(Action work)
        {
            lock (_gate)
            {
                if (_isClosed)
                {
                    return;
                }

                _working++;
            }

            try
            {
                work();
            }
            catch (Exception fault)
            {
                Fault ??= ExceptionDispatchInfo.Capture(fault);
            }

            lock (_gate)
            {
                _working--;
                Monitor.Pulse(_gate);
            }
        }

        public void Close()
        {
            lock (_gate)
            {
                for (_isClosed = true; _working > 0;)
                {
                    Monitor.Wait(_gate);
                }
            }
        }
    }
}
