using Kermack.Reports.FrontEnds;
using Kermack.Web.Routes;

namespace Kermack.Web.Hosting;

/// <summary>Gives each computation a thread, so that none waits for another, and stops those that pass a limit.</summary>
internal sealed class Supervisor : IDisposable
{
    private const int StackBytes = 16 << 20;
    private static readonly TimeSpan Pulse = TimeSpan.FromMilliseconds(50);

    private readonly RequestLimits _limits;
    private readonly CancellationToken _stopping;
    private readonly List<Computation> _running = [];
    private readonly Timer _watch;

    public Supervisor(RequestLimits limits, CancellationToken stopping)
    {
        (_limits, _stopping) = (limits, stopping);
        _watch = new Timer(_ => Watch());
    }

    public int Count
    {
        get
        {
            lock (_running)
            {
                return _running.Count;
            }
        }
    }

    /// <summary>Ends only when the work has ended, and never before.</summary>
    public async Task<Reply> Run(Route route, Call call, CancellationToken aborted)
    {
        using var source = CancellationTokenSource.CreateLinkedTokenSource(aborted, _stopping);
        TimeSpan time = route.IsLong ? _limits.LongTime : _limits.Time;
        var computation = new Computation(source, route.IsLong, GC.GetTotalMemory(false));
        Admit(computation);
        try
        {
            source.CancelAfter(time);
            call.Cancellation = source.Token;
            return await OnOwnThread(() => call.Work.Do(() => route.Answer(call)));
        }
        catch (Exception fault) when (computation.IsTooLarge || fault.GetBaseException() is OutOfMemoryException)
        {
            throw Fault.Input(
                Fault.OutOfMemory,
                $"This needs more than the workbench's {_limits.Memory >> 20} MB of memory, and was stopped.",
                "Use fewer groups or steps, or download the model and use the command."
            );
        }
        catch (Exception) when (source.IsCancellationRequested)
        {
            throw aborted.IsCancellationRequested || _stopping.IsCancellationRequested
                ? new OperationCanceledException()
                : Fault.Computation(
                    Fault.OutOfTime,
                    $"This took longer than the workbench's {Words.Rounded(time.TotalSeconds)} seconds, and was stopped.",
                    "Ask for less, or download the model and use the command, which has no time limit."
                );
        }
        finally
        {
            lock (_running)
            {
                _running.Remove(computation);
            }
        }
    }

    public void Dispose() => _watch.Dispose();

    private static Task<Reply> OnOwnThread(Func<Reply> work)
    {
        var done = new TaskCompletionSource<Reply>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Work()
        {
            try
            {
                done.SetResult(work());
            }
            catch (Exception fault)
            {
                done.SetException(fault);
            }
        }

        new Thread(Work, StackBytes) { IsBackground = true }.Start();
        return done.Task;
    }

    private void Admit(Computation computation)
    {
        lock (_running)
        {
            if (_running.Count >= _limits.AtOnce || (computation.IsLong && _running.Count(each => each.IsLong) >= _limits.LongAtOnce))
            {
                throw Fault.Computation(
                    Fault.ServerBusy,
                    "The workbench is busy with as much work as it takes at once.",
                    "Try again, or stop the work in another tab."
                );
            }

            _running.Add(computation);
            if (_running.Count == 1)
            {
                _watch.Change(Pulse, Timeout.InfiniteTimeSpan);
            }
        }
    }

    // The runtime cannot tell whose objects fill the heap. The likeliest is the newest computation to have seen most of it fill.
    private void Watch()
    {
        lock (_running)
        {
            if (_running.Count == 0)
            {
                return;
            }

            if (!_running.Exists(each => each.IsTooLarge) && GC.GetTotalMemory(false) > _limits.Memory && LiveBytes() > _limits.Memory)
            {
                Computation culprit = _running.FindLast(each => each.HeapAtStart < _limits.Memory / 2) ?? _running[0];
                culprit.IsTooLarge = true;
                culprit.Source.Cancel();
            }

            _watch.Change(Pulse, Timeout.InfiniteTimeSpan);
        }
    }

    private static long LiveBytes()
    {
        GC.Collect();
        return GC.GetTotalMemory(false);
    }

    private sealed record Computation(CancellationTokenSource Source, bool IsLong, long HeapAtStart)
    {
        public bool IsTooLarge { get; set; }
    }
}
