using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kermack.Compilation;

namespace Kermack.Stochastic.Leaping;

/// <summary>
/// Leaps for one run at a time. It passes over the reactions that do not happen, which in a large model are most, and it needs no
/// vectors, which a browser lacks.
/// </summary>
internal sealed class SerialLeap : SerialSimulator
{
    private readonly LeapScheme _scheme;
    private readonly Kernel<double> _kernel;
    private readonly Change[][] _changes;
    private readonly double[] _rates;
    private readonly (int Reaction, double Times)[] _draws;
    private readonly double[] _remaining;
    private readonly LeapClock _clock;
    private int _exitsDrawn;

    public SerialLeap(LeapScheme scheme, Realisation run)
        : base(run)
    {
        (_scheme, _kernel, _changes, _clock) = (scheme, run.Process.Rates.CreateKernel(), scheme.Changes, new LeapClock(scheme));
        _rates = new double[((_changes.Length / Vector<double>.Count) + 1) * Vector<double>.Count];
        (_draws, _remaining) = (new (int, double)[_changes.Length], new double[_changes.Length]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SimulateOne()
    {
        Realisation run = Run;
        _clock.Begin(run.Model, run.End);
        while (true)
        {
            double until = Math.Min(_clock.After(run.Time), run.Stop);
            if (ReadRates(run.Time + ((until - run.Time) / 2)) || run.Process.RatesDrift)
            {
                Draw(until - run.Time);
                run.HoldUntil(until);
                Apply();
            }
            else
            {
                until = run.Stop;
            }

            if (until == run.Stop && !run.ReachStop())
            {
                return;
            }

            if (run.IsAlarmed())
            {
                run.AnswerAlarm();
            }

            run.ThrowIfCancelled();
        }
    }

    // Tells whether anything can happen.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ReadRates(double time)
    {
        Debug.Assert(Run.Process.Rates.Fits(Run.State.Length, Run.Parameters.Length, _rates.Length));
        Debug.Assert(_rates.Length % Vector<double>.Count == 0, "No rate lies past the last whole vector.");
        _kernel(time, ref Run.State[0], ref Run.Parameters[0], ref _rates[0]);
        Vector<double> highest = Vector<double>.Zero;
        Vector<long> isUsable = Vector<long>.AllBitsSet;
        foreach (ref Vector<double> rates in MemoryMarshal.Cast<double, Vector<double>>(_rates.AsSpan()))
        {
            isUsable &=
                Vector.GreaterThanOrEqual(rates, new Vector<double>(JumpProcess.LowestRate))
                & Vector.LessThan(rates, new Vector<double>(JumpProcess.HighestRate));
            if (isUsable != Vector<long>.AllBitsSet)
            {
                throw ChanceFailures.BadRate(Run, _rates);
            }

            rates = Vector.MaxNative(rates, Vector<double>.Zero);
            highest = Vector.MaxNative(highest, rates);
        }

        return highest != Vector<double>.Zero;
    }

    // Lists the exits that happen, which in a large model are few of all, and then the other reactions.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(double length)
    {
        ref RandomStream random = ref Run.Random;
        (double[] state, double[] rates, double[] remaining, int[] exits) = (Run.State, _rates, _remaining, _scheme.Exits);
        (int Reaction, double Times)[] draws = _draws;
        int first = 0,
            drawn = 0;
        foreach ((int slot, int end) in _scheme.Sources)
        {
            double count = state[slot],
                total = 0;
            for (int i = end - 1; i >= first; i--)
            {
                remaining[i] = total += rates[exits[i]];
            }

            double leaving = total > 0 && count > 0 ? random.NextLeaving(count, total * length) : 0;
            for (int i = first; leaving > 0; i++)
            {
                double times = i == end - 1 ? leaving : random.NextBinomial(leaving, rates[exits[i]] / remaining[i]);
                draws[drawn++] = (exits[i], times);
                leaving -= times;
            }

            first = end;
        }

        _exitsDrawn = drawn;
        foreach (int reaction in _scheme.Others)
        {
            draws[drawn++] = (reaction, rates[reaction] * length is var mean && mean < Counts.Largest ? random.NextPoisson(mean) : mean);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply()
    {
        double[] state = Run.State;
        bool isHuge = false;
        foreach ((int reaction, double times) in _draws.AsSpan(0, _exitsDrawn))
        {
            isHuge |= Fire(state, reaction, times);
        }

        foreach ((int reaction, double wanted) in _draws.AsSpan(_exitsDrawn, _scheme.Others.Length))
        {
            double times = wanted;
            foreach (Change change in _changes[reaction])
            {
                times = _scheme.IsLoss(change) ? Math.Min(times, Math.Floor(state[change.Slot] / -change.Amount)) : times;
            }

            isHuge |= Fire(state, reaction, times);
        }

        foreach (int slot in isHuge ? Run.Process.Counts.Slots : [])
        {
            if (state[slot] > Counts.Largest)
            {
                throw ChanceFailures.Explosion(Run, slot, isExact: false);
            }
        }
    }

    // Tells whether anything has grown too large to count.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fire(double[] state, int reaction, double times)
    {
        bool isHuge = false;
        foreach (Change change in _changes[reaction])
        {
            isHuge |= (state[change.Slot] += times * change.Amount) > Counts.Largest;
        }

        return isHuge;
    }
}
