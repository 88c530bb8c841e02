namespace Kermack.Ensembles;

/// <summary>
/// Deals blocks of runs to threads, and passes the finished ones to the sinks in order. Whichever thread finds the next one ready
/// passes it on, while the others work ahead; but only so far, so that memory stays bounded behind a slow run or a slow disk.
/// </summary>
internal sealed class BlockQueue
{
    private const int MostRunsInBlock = 2048;
    private const int FewestRunsInBlock = 8;
    private const int MostValuesInBlock = 1 << 18;
    private const int BlocksForEachThread = 48;
    private const int FlowsOfSlowRun = 1000;
    private const int LeadForEachThread = 8;

    private readonly object _gate = new();
    private readonly Stack<RunBlock> _spare = [];
    private readonly RunPlan _plan;
    private readonly IReadOnlyList<IRowSink> _sinks;
    private readonly RunBlock?[] _finished;
    private readonly long _first;
    private readonly long _count;
    private readonly int _size;
    private long _dealt;
    private long _passed;
    private bool _isPassing;
    private bool _isStopped;

    public BlockQueue(RunPlan plan, long first, long count, int threads, IReadOnlyList<IRowSink> sinks)
    {
        (_plan, _first, _count, _sinks) = (plan, first, count, sinks);
        int most = Math.Clamp(MostValuesInBlock / Math.Max(plan.Width + plan.Inputs.Count, 1), FewestRunsInBlock, MostRunsInBlock);

        // Chance runs of a large model take seconds each. Dealt singly, they soon show the time left, and a few keep all threads busy.
        _size =
            plan.HasJumps && plan.Model.Flows.Count >= FlowsOfSlowRun
                ? 1
                : 1 << (int)long.Log2(Math.Clamp(count / threads / BlocksForEachThread, FewestRunsInBlock, most));
        Blocks = (count + _size - 1) / _size;
        _finished = new RunBlock?[Math.Min(threads, Blocks) * LeadForEachThread];
    }

    public long Blocks { get; }

    /// <summary>The next block to compute; null when there is none.</summary>
    public RunBlock? Deal()
    {
        lock (_gate)
        {
            while (!_isStopped && _dealt < Blocks && _sinks.Count > 0 && _dealt - _passed >= _finished.Length)
            {
                Monitor.Wait(_gate);
            }

            if (_isStopped || _dealt == Blocks)
            {
                return null;
            }

            RunBlock block = _spare.TryPop(out RunBlock? used) ? used : new RunBlock(_plan, _size, _plan.Width);
            long done = _size * _dealt++;
            (block.First, block.Count) = (_first + done, (int)Math.Min(_size, _count - done));
            return block;
        }
    }

    public void Return(RunBlock block)
    {
        foreach (IRowSink sink in _sinks)
        {
            sink.Prepare(block);
        }

        lock (_gate)
        {
            if (_sinks.Count == 0)
            {
                _spare.Push(block);
                return;
            }

            _finished[(block.First - _first) / _size % _finished.Length] = block;
            if (_isPassing)
            {
                return;
            }

            _isPassing = true;
        }

        for (RunBlock? next = NextInOrder(null); next is not null; next = NextInOrder(next))
        {
            foreach (IRowSink sink in _sinks)
            {
                sink.Take(next);
            }
        }
    }

    public void Stop()
    {
        lock (_gate)
        {
            _isStopped = true;
            Monitor.PulseAll(_gate);
        }
    }

    private RunBlock? NextInOrder(RunBlock? passed)
    {
        lock (_gate)
        {
            if (passed is not null)
            {
                _finished[_passed++ % _finished.Length] = null;
                _spare.Push(passed);
                Monitor.PulseAll(_gate);
            }

            RunBlock? next = _isStopped ? null : _finished[_passed % _finished.Length];
            _isPassing = next is not null;
            return next;
        }
    }
}
