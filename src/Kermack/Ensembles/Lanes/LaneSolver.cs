using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Simulation;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>
/// Streams runs through the lanes. In each round every lane tries a step; a lane in which something happens is then attended to alone,
/// and one whose run has ended takes the next. Whatever is decided about a run depends on that run only.
/// </summary>
internal sealed unsafe class LaneSolver<T, TLanes> : LaneGroup
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly LanePlan _plan;
    private readonly LaneStages<T, TLanes> _stages;
    private readonly LaneStepper<T, TLanes> _stepper;
    private readonly LaneSegment<T, TLanes> _segment;
    private readonly SwitchScreen<T, TLanes>? _screen;
    private readonly NegativeScreen<T, TLanes> _negatives;
    private readonly LaneRun[] _runs = new LaneRun[Count<T>()];
    private readonly LaneProbe<T, TLanes>[][] _probesOfPass;
    private readonly Kernel<double>[] _setupOfPass;
    private readonly double[] _setup;
    private LaneProbe<T, TLanes>[] _probes = [];
    private LaneBlock _block = null!;
    private T _isBusy;
    private uint _watched;

    public LaneSolver(LanePlan plan)
    {
        (_plan, _stages) = (plan, new LaneStages<T, TLanes>(plan));
        _negatives = new NegativeScreen<T, TLanes>(plan, _stages);
        var clockMemory = new ClockMemory();
        for (int lane = 0; lane < _runs.Length; lane++)
        {
            _runs[lane] = new LaneRun(plan, clockMemory);
        }

        (_stepper, _segment) = (new LaneStepper<T, TLanes>(plan, _stages, _runs[0].Tolerance), new LaneSegment<T, TLanes>(plan, _stages));
        _screen = plan.Margins is null ? null : new SwitchScreen<T, TLanes>(plan.Margins, _segment, _stages.Count, _stages.Parameters);
        Debug.Assert(plan.Margins?.Fits(2 * _stages.Count, plan.Compiled.Switches.Table.Size, plan.Margins.OutputCount) ?? true);
        (_probesOfPass, _setupOfPass, _setup) = (new LaneProbe<T, TLanes>[plan.Passes.Count][], new Kernel<double>[plan.Passes.Count], []);
        for (int pass = 0; pass < plan.Passes.Count; pass++)
        {
            (Routine setup, List<ProbeCode> probes) = plan.Passes[pass];
            (_probesOfPass[pass], _setupOfPass[pass]) = ([.. probes.ConvertAll(Probe)], setup.CreateKernel());
            _setup = new double[Math.Max(_setup.Length, setup.OutputCount)];
            Debug.Assert(setup.Fits(plan.RecordLength, plan.RecordLength, _setup.Length));
            Debug.Assert(
                probes.TrueForAll(probe =>
                    probe.Entry >= 0
                    && probe.Entry + probe.AnswerLength(plan.Plan.Times)
                        <= (probe.Kind == QuestionKind.Series ? plan.Plan.Width : plan.RecordLength)
                ),
                "A probe writes within its run's results or record."
            );
        }
    }

    public override void Begin(LaneBlock block)
    {
        (_block, _probes) = (block, _probesOfPass[block.Pass]);
        for (int lane = 0; lane < _runs.Length; lane++)
        {
            Refill(lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool Step()
    {
        if (TLanes.Bits(_isBusy) == 0)
        {
            return false;
        }

        bool isEventful = _runs[0].IsEventful;
        T accepted = TLanes.And(_stepper.Attempt(), _isBusy);
        uint leaving = TLanes.Bits(TLanes.And(_stepper.Failed, _isBusy)) | _negatives.Among(TLanes.Bits(_isBusy));
        uint changed = 0,
            answered = 0;
        uint stopping = TLanes.Bits(TLanes.And(accepted, TLanes.Equal(_stepper.End, _stepper.Stop)));
        if (isEventful || _probes.Length > 0)
        {
            _segment.Begin(_stepper.Time, _stepper.End);
            changed = isEventful ? MakeChanges(accepted, stopping, ref leaving) : 0;
            answered = _probes.Length > 0 ? Observe(accepted, ref leaving) : 0;
        }

        uint due = TLanes.Bits(TLanes.And(_stepper.Commit(accepted), accepted));
        uint underflowing = TLanes.Bits(TLanes.And(_stepper.Underflows, accepted)),
            restless = changed | underflowing;
        if ((underflowing | _watched) != 0)
        {
            // Fixed steps stay short and many, so only some of them are looked at.
            uint looks = _plan.Run.Options.IsFixedStep ? due | stopping : TLanes.Bits(accepted);
            leaving |= Returning((underflowing | (_watched & looks)) & ~leaving, changed);
        }

        foreach (int lane in new LaneSet(leaving | stopping | answered | due | restless))
        {
            uint bit = 1u << lane;
            bool stays =
                (leaving & bit) == 0
                && ((due & ~restless & bit) == 0 || !Drags(lane))
                && ((restless & bit) == 0 || TryResume(lane, (changed & bit) != 0));
            Attend(lane, stays, (answered & bit) != 0);
        }

        return true;
    }

    private LaneProbe<T, TLanes> Probe(ProbeCode code) =>
        code.Kind switch
        {
            QuestionKind.Extreme => new LaneExtreme<T, TLanes>(code, _segment),
            QuestionKind.Onset => new LaneOnset<T, TLanes>(code, _segment),
            QuestionKind.Integral => new LaneIntegral<T, TLanes>(code, _segment),
            _ => new LaneSampler<T, TLanes>(code, _segment, code.Kind == QuestionKind.Series ? _plan.Plan.Grid : null),
        };

    // Cuts the segments at crossings and makes the changes on the scalar side. The lanes take them up once the probes have seen the step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint MakeChanges(T accepted, uint stopping, ref uint leaving)
    {
        uint changed = 0;
        if (_screen is not null)
        {
            leaving |= TLanes.Bits(TLanes.AndNot(accepted, _segment.Interpolate()));
            stopping |= TLanes.Bits(TLanes.AndNot(accepted, _screen.Quiet(_segment.Start, _segment.End)));
        }

        foreach (int lane in new LaneSet(stopping & ~leaving & ~TLanes.Bits(_segment.IsLast)))
        {
            LaneRun run = _runs[lane];
            _stages.Read(Rows.State, lane, run.State);
            _stages.Read(Rows.Next, lane, run.Next);
            if (!run.TryAdvance(At(ref _stepper.Time, lane), At(ref _segment.End, lane), _screen is null ? null : _segment.Of(lane)))
            {
                leaving |= 1u << lane;
            }
            else if (run.HasChanged)
            {
                changed |= 1u << lane;
                (At(ref _segment.End, lane), At(ref _segment.EndsAtCrossing, lane)) = (
                    run.Segment.End,
                    run.Segment.EndsAtCrossing ? LaneSet.True : 0
                );
            }
        }

        return changed;
    }

    // Returns the lanes that need go no further. The first pass always goes to the end, to find out whether the run fails.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint Observe(T accepted, ref uint leaving)
    {
        T waiting = default;
        foreach (LaneProbe<T, TLanes> probe in _probes)
        {
            T lanes = TLanes.And(accepted, probe.Wants());
            if (TLanes.Bits(lanes) != 0)
            {
                T isSound = _segment.Interpolate();
                leaving |= TLanes.Bits(TLanes.AndNot(lanes, isSound));
                probe.Observe(TLanes.And(lanes, isSound));
                leaving |= TLanes.Bits(probe.Doubtful);
            }

            waiting = TLanes.Or(waiting, probe.Active);
        }

        return _block.Pass == 0 ? 0 : TLanes.Bits(TLanes.AndNot(_isBusy, waiting));
    }

    // The lanes whose infection may come back from underflow. Those that made a change have their new state on the scalar side.
    private uint Returning(uint lanes, uint changed)
    {
        uint returning = 0;
        foreach (int lane in new LaneSet(lanes))
        {
            (LaneRun run, uint bit) = (_runs[lane], 1u << lane);
            if ((changed & bit) == 0)
            {
                _stages.Read(Rows.State, lane, run.State);
            }

            returning |= run.MayReturn((changed & bit) == 0 ? At(ref _stepper.Time, lane) : run.Segment.End) ? bit : 0;
            _watched |= run.IsWatched ? bit : 0;
        }

        return returning;
    }

    private bool Drags(int lane)
    {
        LaneRun run = _runs[lane];
        _stages.Read(Rows.State, lane, run.State);
        return !_plan.Run.Options.IsFixedStep
            && run.Drags(At(ref _stepper.Time, lane), At(ref *_stages[Rows.Step], lane), _stepper.FastestRate(lane));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryResume(int lane, bool hasChanged)
    {
        LaneRun run = _runs[lane];
        if (hasChanged)
        {
            At(ref _stepper.Time, lane) = run.Segment.End;
            foreach (LaneProbe<T, TLanes> probe in _probes)
            {
                probe.Enter(lane, run.Parameters);
            }
        }
        else
        {
            _stages.Read(Rows.State, lane, run.State);
        }

        bool resumes = run.TryResume(At(ref _stepper.Time, lane));
        Load(lane, run);
        return resumes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Attend(int lane, bool stays, bool isAnswered)
    {
        LaneRun run = _runs[lane];
        if (!stays || _negatives.Among(1u << lane) != 0)
        {
            _block.Leaves[run.Index] = true;
            Refill(lane);
            return;
        }

        if (!isAnswered && At(ref _stepper.Time, lane) != _plan.Run.End)
        {
            return;
        }

        // Probes that are still waiting get one more step, of no length, with the state after any events at the end.
        bool waits = false;
        foreach (LaneProbe<T, TLanes> probe in _probes)
        {
            waits |= At(ref probe.Active, lane) != 0;
        }

        if (waits && At(ref _segment.IsLast, lane) == 0)
        {
            At(ref _segment.IsLast, lane) = LaneSet.True;
            return;
        }

        foreach (LaneProbe<T, TLanes> probe in _probes)
        {
            probe.Finish(lane);
        }

        for (int i = 0; _block.Pass == 0 && i < _plan.Questions.Finals.Count; i++)
        {
            (Slot of, int entry) = _plan.Questions.Finals[i];
            Debug.Assert(entry < _plan.RecordLength && (of.Role != Role.Compartment || of.Index < _stages.Count));
            Record(run.Index)[entry] = of.Role == Role.Compartment ? At(ref _stages[Rows.State][of.Index], lane) : run.Parameters[of.Index];
        }

        Refill(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refill(int lane)
    {
        LaneRun run = _runs[lane];
        _watched &= ~(1u << lane);
        while (_block.Take() is >= 0 and int index)
        {
            run.Index = index;
            double* record = Record(index),
                results = _block.Results + ((long)index * _plan.Plan.Width);
            _setupOfPass[_block.Pass](0, ref *record, ref *record, ref _setup[0]);
            bool begins = run.TryBegin(_setup, new ReadOnlySpan<double>(record, _plan.RecordLength));
            foreach (LaneProbe<T, TLanes> probe in _probes)
            {
                double* answer = (probe.Code.Kind == QuestionKind.Series ? results : record) + probe.Code.Entry;
                begins &= probe.TryBegin(lane, run.Parameters, _setup, answer);
            }

            if (begins)
            {
                _stepper.Begin(lane, run.FirstLength, run.Tolerance);
                Load(lane, run);
                (At(ref _isBusy, lane), At(ref _segment.IsLast, lane)) = (LaneSet.True, 0);
                return;
            }

            _block.Leaves[index] = true;
        }

        At(ref _isBusy, lane) = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(int lane, LaneRun run)
    {
        _stages.Write(Rows.State, lane, run.State.AsSpan(0, _stages.Count));
        _stages.Write(Rows.Slope, lane, run.Slope.AsSpan(0, _stages.Count));
        _stages.Write(Rows.Count, lane, run.Parameters.AsSpan(0, run.Parameters.Length - 1));
        At(ref _stepper.Stop, lane) = run.Stop;
    }

    private double* Record(int run)
    {
        Debug.Assert(run >= 0 && run < _block.Count);
        return _block.Records + ((long)run * _plan.RecordLength);
    }
}
