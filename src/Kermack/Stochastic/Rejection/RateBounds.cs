using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Stochastic.Rejection;

/// <summary>
/// Bounds on every rate that hold while each count stays within some slack of where it was, and the time within a window.
/// When one leaves, only what depends on it is worked out again, and long sums have slack of their own, so that a change in
/// one group seldom reaches the others.
/// </summary>
internal sealed class RateBounds
{
    private readonly RateGraph _graph;
    private readonly Realisation _run;
    private readonly Instruction[] _code;
    private readonly Interval[] _bounds;
    private readonly double[] _values;
    private readonly long[] _valuedAt;
    private readonly bool[] _isStale;
    private readonly List<int>[] _staleByDepth;
    private Interval _window;
    private double _time;
    private long _evaluation;
    private bool _hasStale;

    public RateBounds(RateGraph graph, Realisation run)
    {
        (_graph, _run, _code, Weights) = (graph, run, graph.Tape.Code, new SumTree(graph.Tape.Outputs.Length));
        (_bounds, _values, _valuedAt, _isStale) = (
            new Interval[_code.Length],
            new double[_code.Length],
            new long[_code.Length],
            new bool[_code.Length]
        );
        _staleByDepth = [.. Enumerable.Range(0, graph.Depths.DefaultIfEmpty().Max() + 1).Select(_ => new List<int>())];
    }

    /// <summary>The greatest size that each rate can have. The total is not finite if a rate has no bound or is surely negative.</summary>
    public SumTree Weights { get; }

    /// <summary>How far a count may move, as a fraction of it, before its bounds are renewed.</summary>
    public double Slack { get; set; }

    public double LeastRate(int reaction) => _bounds[_graph.Tape.Outputs[reaction]].Low;

    /// <summary>The rate in the run's present state, at a time in the window.</summary>
    public double Rate(int reaction, double time)
    {
        (_evaluation, _time) = (_evaluation + 1, time);
        return Value(_graph.Tape.Outputs[reaction]);
    }

    /// <summary>Works everything out afresh.</summary>
    public void Reset(Interval window)
    {
        _window = window;
        Array.Clear(_isStale);
        Array.ForEach(_staleByDepth, stale => stale.Clear());
        for (int node = 0; node < _code.Length; node++)
        {
            _bounds[node] = Enclose(node);
            Weigh(node);
        }
    }

    public void MoveWindow(Interval window)
    {
        _window = window;
        if (_graph.TimeNode >= 0)
        {
            Renew(_graph.TimeNode, window);
        }
    }

    /// <summary>Notes that an entry of the state has changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(int slot, double value)
    {
        if (_graph.NodeOfSlot[slot] is >= 0 and int node && (value < _bounds[node].Low || value > _bounds[node].High))
        {
            Renew(node, Enclose(node));
        }
    }

    /// <summary>Notes that any count or parameter may have changed.</summary>
    public void FollowAll()
    {
        foreach (int node in _graph.Inputs)
        {
            double value = (_code[node].Opcode == Opcode.State ? _run.State : _run.Parameters)[_code[node].A];
            if (!(value >= _bounds[node].Low && value <= _bounds[node].High))
            {
                Renew(node, Enclose(node));
            }
        }
    }

    /// <summary>Carries the changes that were noted through to the weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propagate()
    {
        for (int depth = 1; _hasStale && depth < _staleByDepth.Length; depth++)
        {
            List<int> stale = _staleByDepth[depth];
            for (int i = 0; i < stale.Count; i++)
            {
                int node = stale[i];
                (Interval old, Interval now) = (_bounds[node], Enclose(node));
                _isStale[node] = false;
                if (_code[node].Opcode == Opcode.Dot && double.IsFinite(now.High - now.Low))
                {
                    (double below, double above) = (0.5 * Slack * Math.Abs(now.Low), 0.5 * Slack * Math.Abs(now.High));
                    bool stillServes =
                        old.Low <= now.Low && now.High <= old.High && now.Low - old.Low <= 3 * below && old.High - now.High <= 3 * above;
                    now = stillServes ? old : new Interval(now.Low - below, now.High + above);
                }

                if (now.Low != old.Low || now.High != old.High)
                {
                    Renew(node, now);
                }
            }

            stale.Clear();
        }

        _hasStale = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Renew(int node, Interval bounds)
    {
        (_bounds[node], _hasStale) = (bounds, true);
        Weigh(node);
        foreach (int reader in _graph.Readers[node])
        {
            if (!_isStale[reader])
            {
                _isStale[reader] = true;
                _staleByDepth[_graph.Depths[reader]].Add(reader);
            }
        }
    }

    // The negative side has weight too, so that a rate that dips below zero is looked at, and reported.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Weigh(int node)
    {
        foreach (int reaction in _graph.Reactions[node])
        {
            (double low, double high) = _bounds[node];
            Weights.Set(reaction, high >= JumpProcess.LowestRate ? Math.Max(high, low < JumpProcess.LowestRate ? -low : 0) : double.NaN);
        }
    }

    // Nearly all that rates are made of is sums and products of what is not negative, whose bounds take one operation each.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Interval Enclose(int node)
    {
        ref Instruction next = ref _code[node];
        Interval[] bounds = _bounds;
        switch (next.Opcode)
        {
            case Opcode.Constant:
                return Interval.Point(next.Value);
            case Opcode.Time:
                return _window;
            case Opcode.Parameter:
                return Interval.Point(_run.Parameters[next.A]);
            case Opcode.State:
                double count = _run.State[next.A],
                    room = _graph.Moves[next.A] ? Math.Floor((Slack * Math.Abs(count)) + 0.5) : 0;
                return new Interval(count - room, count + room);
            case Opcode.Add:
                return new Interval(bounds[next.A].Low + bounds[next.B].Low, bounds[next.A].High + bounds[next.B].High);
            case Opcode.Multiply when bounds[next.A].Low >= 0 && bounds[next.B].Low >= 0:
                return new Interval(bounds[next.A].Low * bounds[next.B].Low, bounds[next.A].High * bounds[next.B].High);
            case Opcode.Divide
            or Opcode.Binary
                when (next.Opcode == Opcode.Divide || next.Function == Op.Share) && bounds[next.A].Low >= 0 && bounds[next.B].Low > 0:
                return new Interval(bounds[next.A].Low / bounds[next.B].High, bounds[next.A].High / bounds[next.B].Low);
            case Opcode.Dot:
                (double low, double high, bool isPositive) = (0, 0, true);
                ReadOnlySpan<int> pairs = _graph.Tape.Pairs.AsSpan(next.A, 2 * next.B);
                for (int i = 0; i + 1 < pairs.Length; i += 2)
                {
                    (Interval one, Interval other) = (bounds[pairs[i]], bounds[pairs[i + 1]]);
                    (low, high) = (low + (one.Low * other.Low), high + (one.High * other.High));
                    isPositive &= one.Low >= 0 & other.Low >= 0;
                }

                return isPositive ? new Interval(low, high) : Interval.Operate(_graph.Tape, next, bounds);
            default:
                return Interval.Operate(_graph.Tape, next, bounds);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Value(int node) =>
        _bounds[node].Low == _bounds[node].High ? _bounds[node].Low
        : _valuedAt[node] == _evaluation ? _values[node]
        : Evaluate(node);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate(int node)
    {
        ref Instruction next = ref _code[node];
        double value = next.Opcode switch
        {
            Opcode.Constant => next.Value,
            Opcode.Time => _time,
            Opcode.State => _run.State[next.A],
            Opcode.Parameter => _run.Parameters[next.A],
            Opcode.Add => Value(next.A) + Value(next.B),
            Opcode.Subtract => Value(next.A) - Value(next.B),
            Opcode.Multiply => Value(next.A) * Value(next.B),
            Opcode.Divide => Value(next.A) / Value(next.B),
            Opcode.Negate => -Value(next.A),
            Opcode.Select => Value(Value(next.A) != 0 ? next.B : next.C),
            Opcode.Unary => Arithmetic.Unary(next.Function, Value(next.A)),
            Opcode.Binary => Arithmetic.Binary(next.Function, Value(next.A), Value(next.B)),
            _ => 0,
        };
        int[] pairs = _graph.Tape.Pairs;
        for (int at = next.A; next.Opcode == Opcode.Dot && at < next.A + (2 * next.B); at += 2)
        {
            value += Value(pairs[at]) * Value(pairs[at + 1]);
        }

        _valuedAt[node] = _evaluation;
        return _values[node] = value;
    }
}
