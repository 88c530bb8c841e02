using System.Runtime.CompilerServices;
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
    private readonly (int Source, int[] Reactions)[] _exits;
    private readonly int[] _others;
    private readonly double[] _rates;
    private readonly double[] _draws;
    private readonly double[] _remaining;
    private readonly double? _step;
    private (Model Model, Grid Grid)? _steps;

    /// <param name="run">The run.</param>
    /// <param name="step">Null for the default of each run's model.</param>
    public LeapMethod(Realisation run, double? step)
        : base(run)
    {
        (_kernel, _changes, _step) = (run.Process.Rates.CreateKernel(), Array.ConvertAll(run.Process.Reactions, reaction => reaction.Changes), step);
        (_rates, _draws, _remaining) = (new double[_changes.Length + 1], new double[_changes.Length], new double[_changes.Length]);
        ILookup<int, int> bySource = Enumerable.Range(0, _changes.Length).ToLookup(reaction =>
            Array.FindAll(_changes[reaction], IsLoss) is [{ Amount: -1 } only] ? only.Slot : -1);
        _exits = [.. bySource.Where(exits => exits.Key >= 0).Select(exits => (exits.Key, exits.ToArray()))];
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
    private static double Tidy(double time) => Math.Round(time * 1e6) / 1e6 is var round && Math.Abs(round - time) <= 1e-15 * Math.Abs(time) ? round : time;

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
        _kernel(time, ref Run.State[0], ref Run.Parameters[0], ref _rates[0]);
        bool isLive = false;
        foreach (ref double rate in _rates.AsSpan())
        {
            rate = rate > 0 && rate < JumpProcess.HighestRate ? rate : JumpProcess.IsUsable(rate) ? 0 : throw ChanceFailures.BadRate(Run, _rates);
            isLive |= rate > 0;
        }

        return isLive;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(double length)
    {
        ref RandomStream random = ref Run.Random;
        foreach ((int source, int[] reactions) in _exits)
        {
            double count = Run.State[source], total = 0;
            for (int i = reactions.Length - 1; i >= 0; i--)
            {
                _remaining[i] = total += _rates[reactions[i]];
            }

            double leaving = total > 0 && count > 0 ? random.NextBinomial(count, Samplers.ChanceWithin(total / count * length)) : 0;
            for (int i = 0; i < reactions.Length; i++)
            {
                leaving -= _draws[reactions[i]] = leaving == 0 || i == reactions.Length - 1 ? leaving
                    : random.NextBinomial(leaving, _rates[reactions[i]] / _remaining[i]);
            }
        }

        foreach (int reaction in _others)
        {
            _draws[reaction] = _rates[reaction] * length is var mean && mean < Counts.Largest ? random.NextPoisson(mean) : mean;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply()
    {
        double[] state = Run.State;
        foreach ((_, int[] reactions) in _exits)
        {
            foreach (int reaction in reactions)
            {
                Fire(reaction, _draws[reaction]);
            }
        }

        foreach (int reaction in _others)
        {
            double times = _draws[reaction];
            foreach (Change change in _changes[reaction])
            {
                times = IsLoss(change) ? Math.Min(times, Math.Floor(state[change.Slot] / -change.Amount)) : times;
            }

            Fire(reaction, times);
        }

        foreach (int slot in Run.Process.Counts.Slots)
        {
            if (state[slot] > Counts.Largest)
            {
                throw ChanceFailures.Explosion(Run, slot, isExact: false);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fire(int reaction, double times)
    {
        foreach (Change change in _changes[reaction])
        {
            Run.State[change.Slot] += times * change.Amount;
        }
    }
}
