using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kermack.Compilation;
using Kermack.Simulation;

namespace Kermack.Stochastic.Leaping;

/// <summary>
/// Euler-multinomial leaps (Bretó, He, Ionides and King 2009, Ann. Appl. Stat. 3:319). In a step each individual leaves its
/// compartment with the chance 1 - exp(-step × its total rate), by one of the competing flows. Other reactions come in Poisson
/// numbers, as far as there is enough for them. The changes take effect at the end of the step.
/// </summary>
internal sealed class LeapMethod : SerialSimulator
{
    private readonly Kernel<double> _kernel;
    private readonly Change[][] _changes;

    // The reactions that take one individual, by source. Those of a source end at its End.
    private readonly int[] _exits;
    private readonly (int Slot, int End)[] _sources;
    private readonly int[] _others;
    private readonly double[] _rates;
    private readonly (int Reaction, double Times)[] _draws;
    private readonly double[] _remaining;
    private readonly double? _step;
    private int _exitsDrawn;
    private (Model Model, Grid Grid)? _steps;

    /// <param name="run">The run.</param>
    /// <param name="step">Null for the default of each run's model.</param>
    public LeapMethod(Realisation run, double? step)
        : base(run)
    {
        (_kernel, _changes, _step) = (
            run.Process.Rates.CreateKernel(),
            Array.ConvertAll(run.Process.Reactions, reaction => reaction.Changes),
            step
        );
        _rates = new double[((_changes.Length / Vector<double>.Count) + 1) * Vector<double>.Count];
        (_draws, _remaining) = (new (int, double)[_changes.Length], new double[_changes.Length]);
        ILookup<int, int> bySource = Enumerable
            .Range(0, _changes.Length)
            .ToLookup(reaction => Array.FindAll(_changes[reaction], IsLoss) is [{ Amount: -1 } only] ? only.Slot : -1);
        IGrouping<int, int>[] groups = [.. bySource.Where(exits => exits.Key >= 0)];
        int end = 0;
        _exits = [.. groups.SelectMany(exits => exits)];
        _sources = Array.ConvertAll(groups, exits => (exits.Key, end += exits.Count()));
        _others = [.. bySource[-1]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SimulateOne()
    {
        Realisation run = Run;
        Grid grid = Steps();
        for (long step = 1; ;)
        {
            double until;
            while ((until = Tidy(grid[step])) <= run.Time && step < grid.Gaps)
            {
                step++;
            }

            until = step >= grid.Gaps ? run.Stop : Math.Min(until, run.Stop);
            if (ReadRates(run.Time + ((until - run.Time) / 2)) || run.Process.RatesDrift)
            {
                Draw(until - run.Time);
                run.HoldUntil(until);
                Apply();
            }
            else
            {
                (until, step) = (run.Stop, run.Stop == run.End ? grid.Gaps : step);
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

    // Twenty-four steps of 1/24 must end on the day, where the state is read, and not just after it.
    private static double Tidy(double time) =>
        Math.Round(time * 1e6) / 1e6 is var round && Math.Abs(round - time) <= 1e-15 * Math.Abs(time) ? round : time;

    private bool IsLoss(Change change) => change.Amount < 0 && change.Slot < Run.Process.Layout.Compartments.Length;

    private Grid Steps()
    {
        if (_steps?.Model != Run.Model)
        {
            _steps = (Run.Model, new Grid(Run.Model.Start, Run.End, _step ?? LeapStep.Default(Run.Model, Run.End)));
        }

        return _steps.Value.Grid;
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
        (double[] state, double[] rates, double[] remaining, int[] exits) = (Run.State, _rates, _remaining, _exits);
        (int Reaction, double Times)[] draws = _draws;
        int first = 0,
            drawn = 0;
        foreach ((int slot, int end) in _sources)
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
        foreach (int reaction in _others)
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

        foreach ((int reaction, double wanted) in _draws.AsSpan(_exitsDrawn, _others.Length))
        {
            double times = wanted;
            foreach (Change change in _changes[reaction])
            {
                times = IsLoss(change) ? Math.Min(times, Math.Floor(state[change.Slot] / -change.Amount)) : times;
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
