using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Diagnostics;

namespace Kermack.Stochastic.Direct;

/// <summary>Compiles the direct method for a width, and gives the means to make a simulator for each thread.</summary>
internal sealed class DirectMethod(JumpProcess process) : IForLanes<Func<Func<Realisation>, ISimulator>>
{
    public Func<Func<Realisation>, ISimulator> Create<T, TLanes>()
        where T : unmanaged
        where TLanes : struct, ILanes<T>
    {
        var loop = new JumpLoop(process);
        JumpKernel<T, TLanes> kernel = JumpEmitter<T, TLanes>.Compile(loop);
        return newRun => new DirectMethod<T, TLanes>(loop, kernel, newRun);
    }
}

/// <summary>
/// Gillespie's direct method with a run in each lane. The compiled loop does nothing but jump. A lane that needs anything else
/// is taken out, dealt with as a single run, and put back, and one whose run has ended takes the next at once.
/// </summary>
internal sealed class DirectMethod<T, TLanes> : ISimulator
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly JumpLoop _loop;
    private readonly JumpKernel<T, TLanes> _kernel;
    private readonly Realisation[] _runs;
    private readonly T[] _state;
    private readonly T[] _parameters;
    private RandomLanes<T, TLanes> _random;
    private uint _busy;

    public DirectMethod(JumpLoop loop, JumpKernel<T, TLanes> kernel, Func<Realisation> newRun)
    {
        (_loop, _kernel, _runs) = (loop, kernel, [.. Enumerable.Range(0, Lanes.Count<T>()).Select(_ => newRun())]);
        (_state, _parameters) = (new T[loop.Size], new T[_runs[0].Parameters.Length]);
        Debug.Assert(loop.Tape.Extent(Opcode.State) <= _state.Length && loop.Tape.Extent(Opcode.Parameter) <= _parameters.Length);
        Debug.Assert(loop.Written.Concat(loop.Reported).Append(loop.WaitSlot).Append(loop.PickSlot).Max() < _state.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Simulate()
    {
        const int BetweenChecks = Realisation.JumpsBetweenChecks;
        for (int lane = 0; lane < _runs.Length; lane++)
        {
            Refill(lane);
        }

        while (_busy != 0)
        {
            int budget = BetweenChecks;
            foreach (Realisation run in _runs)
            {
                budget = Math.Min(budget, BetweenChecks - (int)(run.Jumps & (BetweenChecks - 1)));
            }

            Debug.Assert(budget >= 1, "The loop jumps before it counts.");
            int left = budget;
            uint held = _kernel(ref _state[0], ref _parameters[0], ref _random, _busy, ref left),
                due = 0;
            for (int lane = 0; lane < _runs.Length && left < budget; lane++)
            {
                due |= ((_runs[lane].Jumps += budget - left) & (BetweenChecks - 1)) == 0 ? 1u << lane : 0;
            }

            for (uint lanes = (held | due) & _busy; lanes != 0; lanes &= lanes - 1)
            {
                Attend(BitOperations.TrailingZeroCount(lanes), isCheck: held == 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double At(int slot, int lane) => ref Lanes.At(ref _state[slot], lane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Attend(int lane, bool isCheck)
    {
        Realisation run = _runs[lane];
        double[] state = run.State;
        for (int slot = 0; slot < state.Length; slot++)
        {
            state[slot] = At(slot, lane);
        }

        run.Time = At(_loop.TimeSlot, lane);
        try
        {
            if (Continues(run, lane, isCheck))
            {
                return;
            }
        }
        catch (KermackException failure)
        {
            run.Observer.Fail(failure);
        }

        Refill(lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Continues(Realisation run, int lane, bool isCheck)
    {
        (double next, bool isAlarmed) = (run.State[run.Process.UntilSlot], At(_loop.AlarmSlot, lane) != 0);
        if (isCheck)
        {
            run.CheckProgress();
            return true;
        }

        if (!isAlarmed && At(_loop.UnsoundSlot, lane) != 0)
        {
            throw ChanceFailures.BadRate(run);
        }

        if (!isAlarmed && next <= run.Stop)
        {
            run.Observer.See(run, next);
            At(_loop.LimitSlot, lane) = Math.Min(run.Stop, Math.Max(run.Observer.Next, next));
            return true;
        }

        run.Random = _random[lane];
        if (isAlarmed)
        {
            run.AnswerAlarm();
        }
        else if (!run.ReachStop())
        {
            return false;
        }

        Load(lane);
        return true;
    }

    private void Refill(int lane)
    {
        _busy &= ~(1u << lane);
        if (_runs[lane].Observer.Begin(_runs[lane]))
        {
            _busy |= 1u << lane;
            Load(lane);
        }
    }

    // A wait has no memory, so it may be drawn afresh at any stop.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(int lane)
    {
        Realisation run = _runs[lane];
        for (int slot = 0; slot < run.State.Length; slot++)
        {
            At(slot, lane) = run.State[slot];
        }

        for (int slot = 0; slot < _parameters.Length; slot++)
        {
            Lanes.At(ref _parameters[slot], lane) = run.Parameters[slot];
        }

        (At(_loop.TimeSlot, lane), At(_loop.LimitSlot, lane)) = (run.Time, Math.Min(run.Stop, run.Observer.Next));
        At(_loop.WaitSlot, lane) = RandomLanes<double, OneLane>.MinusLog(run.Random.NextUniform());
        At(_loop.PickSlot, lane) = run.Random.NextUniform();
        _random[lane] = run.Random;
    }
}
