using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Stochastic.Rejection;

/// <summary>
/// Exact simulation for large models and for rates that drift with time. Candidates come at upper bounds of the rates, and each
/// happens with the chance rate/bound: thinning (Lewis and Shedler 1979), with bounds over ranges of the state (Thanh, Priami and
/// Zunino 2014, J. Chem. Phys. 141:134116). How wide the bounds are affects the speed and never the distribution.
/// </summary>
internal sealed class RejectionMethod : SerialSimulator
{
    private const double WidestSlack = 0.05;
    private const double NarrowestSlack = 1e-4;

    private readonly RateBounds _bounds;
    private readonly Change[][] _changes;
    private readonly bool _drifts;

    // About as many rejections as cost the same as a renewal of all bounds.
    private readonly int _renewal;
    private double _width,
        _windowEnd;
    private Score _inWindow,
        _withSlack;

    public RejectionMethod(RateGraph graph, Realisation run)
        : base(run)
    {
        (_bounds, _drifts, _renewal) = (new RateBounds(graph, run), graph.TimeNode >= 0, 4 + (graph.Tape.Size / 16));
        _changes = Array.ConvertAll(run.Process.Reactions, reaction => reaction.Changes);
    }

    private double NarrowestWindow => Math.Max(1e-15 * Math.Abs(Run.Time), 1e-24 * (Run.End - Run.Model.Start));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SimulateOne()
    {
        Realisation run = Run;
        (_width, _bounds.Slack, _withSlack) = (run.End - run.Time, WidestSlack, default);
        _bounds.Reset(NewWindow(run.Time));

        // The run's own time stays at the last jump; this one goes on through rejections.
        for (double time = run.Time; ;)
        {
            _bounds.Propagate();
            double total = _bounds.Weights.Total;
            if (!(total < JumpProcess.HighestRate))
            {
                Tighten(time);
                continue;
            }

            time += RandomLanes<double, OneLane>.MinusLog(run.Random.NextUniform()) / total;
            if (time <= _windowEnd)
            {
                Consider(time, run.Random.NextUniform() * total);
                continue;
            }

            time = _windowEnd;
            _width *= _inWindow.Rejected < (_renewal / 2) + (_inWindow.Accepted / 4) && _width < run.End - time ? 2 : 1;
            if (time < run.Stop)
            {
                CountCandidate();
                _bounds.MoveWindow(NewWindow(time));
            }
            else if (run.ReachStop())
            {
                FollowStop();
            }
            else
            {
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(double time, double point)
    {
        Realisation run = Run;
        int reaction = _bounds.Weights.Find(ref point);
        CountCandidate();
        if (!(point < _bounds.LeastRate(reaction)) && !(point < RateAt(time, reaction)))
        {
            Reject(time);
            return;
        }

        run.HoldUntil(time);
        foreach (Change change in _changes[reaction])
        {
            _bounds.Follow(change.Slot, run.State[change.Slot] += change.Amount);
        }

        _inWindow.Accepted++;
        if (++_withSlack.Accepted > 256L * _renewal)
        {
            (_bounds.Slack, _withSlack) = (Math.Clamp(2 * _bounds.Slack, NarrowestSlack, WidestSlack), default);
        }

        if (run.IsAlarmed())
        {
            run.AnswerAlarm();
            FollowStop();
        }
    }

    private double RateAt(double time, int reaction)
    {
        double rate = _bounds.Rate(reaction, time);
        return JumpProcess.IsUsable(rate) ? rate : throw BadRate(time);
    }

    private void CountCandidate()
    {
        if (++Run.Jumps % Realisation.JumpsBetweenChecks == 0)
        {
            Run.CheckProgress();
        }
    }

    private void Reject(double time)
    {
        if (++_withSlack.Rejected > (32L * _renewal) + (2 * _withSlack.Accepted) && _bounds.Slack > 0)
        {
            NarrowSlack();
            _bounds.Reset(NewWindow(time));
        }
        else if (_drifts && ++_inWindow.Rejected > _renewal + (_inWindow.Accepted / 2))
        {
            _width = Math.Max(_width / 2, NarrowestWindow);
            _bounds.MoveWindow(NewWindow(time));
        }
    }

    // A bound may be infinite only because it is wide, as that of 1/(N - D) is when the ranges of N and D meet.
    private void Tighten(double time)
    {
        if (_bounds.Slack == 0 && (!_drifts || _width <= Math.Max(NarrowestWindow, 1e-15 * Math.Abs(time))))
        {
            throw BadRate(time);
        }

        _width /= 4;
        NarrowSlack();
        _bounds.Reset(NewWindow(time));
    }

    private void NarrowSlack() => (_bounds.Slack, _withSlack) = (_bounds.Slack > NarrowestSlack ? _bounds.Slack / 2 : 0, default);

    private void FollowStop()
    {
        _bounds.FollowAll();
        _bounds.MoveWindow(NewWindow(Run.Time));
    }

    private Interval NewWindow(double time)
    {
        (_windowEnd, _inWindow) = (_drifts ? Math.Min(Run.Stop, Math.Max(time + _width, Math.BitIncrement(time))) : Run.Stop, default);
        return new Interval(time, _windowEnd);
    }

    private Diagnostics.ComputationException BadRate(double time)
    {
        Run.Time = time;
        return ChanceFailures.BadRate(Run);
    }

    private struct Score
    {
        public long Accepted,
            Rejected;
    }
}
