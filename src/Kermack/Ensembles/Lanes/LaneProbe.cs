using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Simulation;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>
/// A <see cref="Probe"/> for all lanes: it cuts each lane's segment at the expression's own switches and visits the smooth pieces.
/// Where a mode may change, the scalar code finds out, one lane at a time.
/// </summary>
internal abstract unsafe class LaneProbe<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly LaneMemory<T> _memory;
    private readonly T* _wide;
    private readonly int[] _slotsRead;
    private readonly int _parameterCount;
    private readonly bool _hasSwitches;
    private readonly double[] _state;
    private readonly double[][] _parameters = new double[Count<T>()][];
    private readonly TimeSwitches[] _clocks = new TimeSwitches[Count<T>()];
    private readonly StateSwitches[] _switches = new StateSwitches[Count<T>()];
    private readonly SwitchScreen<T, TLanes>? _screen;
    private T _active;
    private T _first;
    private T _last;
    private T _clockNext;

    protected LaneProbe(ProbeCode code, LaneSegment<T, TLanes> segment)
    {
        SwitchTable table = code.Switches.Table;
        (Code, Segment, _memory) = (code, segment, new LaneMemory<T>(table.Size));
        (_parameterCount, _state) = (table.Layout.Parameters.Length, new double[table.Layout.Compartments.Length]);
        _hasSwitches = table.OfTime.Count + table.OfState.Count > 0;
        _wide = _memory.First;
        _slotsRead = [.. code.Outputs.ParametersRead, .. code.Margins?.ParametersRead ?? []];
        Debug.Assert(
            code.Outputs.Fits(2 * _state.Length, table.Size, code.Outputs.OutputCount),
            "A point has a value and a slope for each compartment."
        );
        Debug.Assert(code.Margins?.Fits(2 * _state.Length, table.Size, code.Margins.OutputCount) ?? true);
        Reader = new CurveReader<T, TLanes>(code.Outputs, segment, _state.Length, _wide);
        _screen = code.Margins is null ? null : new SwitchScreen<T, TLanes>(code.Margins, segment, _state.Length, _wide);
        var memory = new ClockMemory();
        for (int lane = 0; lane < Count<T>(); lane++)
        {
            double[] parameters = _parameters[lane] = new double[table.Size + 1];
            _clocks[lane] = new TimeSwitches(code.Switches, parameters, code.Run.Start, code.Run.End, watchesTurns: true)
            {
                Memory = memory,
            };
            if (_screen is not null)
            {
                _switches[lane] = new StateSwitches(code.Switches, parameters);
            }
        }
    }

    public ProbeCode Code { get; }

    /// <summary>The lanes that have no answer yet.</summary>
    public ref T Active => ref _active;

    /// <summary>The lanes in which the last <see cref="Observe"/> met what may be a pole. The scalar solver must judge them.</summary>
    public T Doubtful { get; protected set; }

    protected LaneSegment<T, TLanes> Segment { get; }

    protected CurveReader<T, TLanes> Reader { get; }

    /// <summary>The earliest time that is still of interest.</summary>
    protected ref T First => ref _first;

    protected T Last => _last;

    /// <summary>Starts on a run, given the setup of the pass. False if it asks for a time outside the run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryBegin(int lane, double[] modelParameters, double[] setup, double* answer)
    {
        (bool isUndefined, double first, double last) = (setup[Code.Setup] != 0, setup[Code.Setup + 1], setup[Code.Setup + 2]);
        (At(ref _active, lane), At(ref _first, lane), At(ref _last, lane)) = (isUndefined ? 0 : LaneSet.True, first, last);
        At(ref _clockNext, lane) = double.NegativeInfinity;
        double[] parameters = _parameters[lane];
        parameters.AsSpan(_parameterCount).Clear();
        List<(int Slot, Algebra.Expr Of)> initials = Code.Switches.Table.Initials;
        for (int i = 0; i < initials.Count; i++)
        {
            parameters[initials[i].Slot] = setup[Code.Setup + 3 + i];
        }

        modelParameters.AsSpan(0, _parameterCount).CopyTo(parameters);
        Publish(lane);
        Begin(lane, isUndefined ? null : answer);
        return isUndefined || (first >= Code.Run.Start && last <= Code.Run.End);
    }

    /// <summary>Takes a lane's parameters after a change.</summary>
    public void Enter(int lane, ReadOnlySpan<double> parameters)
    {
        parameters = parameters[.._parameterCount];
        if (!parameters.SequenceEqual(_parameters[lane].AsSpan(0, _parameterCount)))
        {
            parameters.CopyTo(_parameters[lane]);
            At(ref _clockNext, lane) = double.NegativeInfinity;
            Publish(lane);
        }
    }

    /// <summary>The lanes whose present segment matters to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Wants() => TLanes.And(_active, TLanes.Or(TLanes.Less(_first, Segment.End), Segment.IsLast));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(T lanes)
    {
        Doubtful = default;
        if (_hasSwitches)
        {
            ObserveInPieces(lanes);
        }
        else
        {
            Visit(lanes, Segment.Start, Segment.End);
        }
    }

    /// <summary>Writes the answer of a run that has ended.</summary>
    public abstract void Finish(int lane);

    /// <summary>Forgets the lane's last run. The answer is null where none is to be written.</summary>
    protected abstract void Begin(int lane, double* answer);

    /// <summary>Takes a smooth piece, which may have no length, in each of some lanes.</summary>
    protected abstract void Visit(T lanes, T from, T to);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ObserveInPieces(T lanes)
    {
        T from = Segment.Start;

        // The clock is behind where segments were passed over, and unset where parameters have changed.
        foreach (int lane in new LaneSet(TLanes.Bits(TLanes.And(lanes, TLanes.LessOrEqual(_clockNext, from)))))
        {
            MoveClock(lane, At(ref from, lane), afresh: true);
        }

        while (TLanes.Bits(lanes) != 0)
        {
            T to = TLanes.Min(_clockNext, Segment.End),
                crosses = default;

            // Where the solver stopped at a crossing, an argument may be within rounding of its edge.
            T isQuiet = _screen is null ? lanes : TLanes.AndNot(_screen.Quiet(from, to), Segment.EndsAtCrossing);
            foreach (int lane in new LaneSet(TLanes.Bits(TLanes.AndNot(lanes, isQuiet))))
            {
                (double start, double end) = (At(ref from, lane), At(ref to, lane));
                Segment one = ResetModes(lane, start);
                if (start != end && _switches[lane].Locate(one, start, end) is double crossing)
                {
                    (At(ref to, lane), At(ref crosses, lane)) = (crossing, LaneSet.True);
                }
            }

            Visit(lanes, from, to);
            lanes = TLanes.And(TLanes.And(lanes, _active), TLanes.Or(crosses, TLanes.Less(to, Segment.End)));
            from = to;
            foreach (int lane in new LaneSet(TLanes.Bits(lanes)))
            {
                if (At(ref from, lane) == At(ref _clockNext, lane))
                {
                    MoveClock(lane, At(ref from, lane), afresh: false);
                }

                if (_screen is not null)
                {
                    ResetModes(lane, At(ref from, lane));
                }
            }
        }
    }

    private void MoveClock(int lane, double time, bool afresh)
    {
        _clocks[lane].MoveTo(time, afresh);
        At(ref _clockNext, lane) = _clocks[lane].Next;
        Publish(lane);
    }

    private Segment ResetModes(int lane, double time)
    {
        Segment one = Segment.Of(lane);
        one.Values(time, _state);
        _switches[lane].Reset(time, _state);
        Publish(lane);
        return one;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Publish(int lane)
    {
        double[] parameters = _parameters[lane];
        foreach (int slot in _slotsRead)
        {
            Debug.Assert(_memory.Holds(_wide + slot, 1));
            At(ref _wide[slot], lane) = parameters[slot];
        }
    }
}

/// <summary>A <see cref="Measures.WindowProbe"/> for all lanes.</summary>
internal abstract unsafe class LaneWindow<T, TLanes>(ProbeCode code, LaneSegment<T, TLanes> segment) : LaneProbe<T, TLanes>(code, segment)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly double*[] _answers = new double*[Count<T>()];

    public sealed override void Finish(int lane)
    {
        if (_answers[lane] is not null)
        {
            Write(lane, _answers[lane]);
        }
    }

    protected sealed override void Begin(int lane, double* answer)
    {
        _answers[lane] = answer;
        Reset(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override void Visit(T lanes, T from, T to)
    {
        Active = TLanes.AndNot(Active, TLanes.And(lanes, TLanes.Less(Last, from)));
        lanes = TLanes.And(TLanes.And(lanes, Active), TLanes.Or(TLanes.Less(First, to), Segment.IsLast));
        if (TLanes.Bits(lanes) != 0)
        {
            VisitInside(lanes, TLanes.Max(from, First), TLanes.Min(to, Last));
        }
    }

    protected abstract void Reset(int lane);

    protected abstract void VisitInside(T lanes, T from, T to);

    protected abstract void Write(int lane, double* answer);
}
