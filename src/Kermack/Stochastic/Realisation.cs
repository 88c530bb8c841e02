using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Stochastic;

/// <summary>
/// One run of a jump process, as it unfolds. A simulator makes the jumps; this class does what is the same in every method:
/// switches, events and observation. It is used again for run after run.
/// </summary>
internal sealed class Realisation
{
    /// <summary>An exact method calls <see cref="CheckProgress"/> each time that it has made this many more jumps.</summary>
    public const int JumpsBetweenChecks = 1 << 16;

    private const long MostJumps = 1_000_000_000;
    private const double ExplosiveGrowth = 1e7;

    private readonly SimulationOptions _options;
    private readonly Kernel<double>? _accumulate;
    private readonly Kernel<double>? _watch;
    private readonly double[] _outputs;
    private readonly double[] _startState;
    private double[] _startParameters = [];
    private bool _roundsStart;
    private double _pause;
    private TimeSwitches? _clock;
    private RunEvents? _events;

    /// <summary>Its own stream, by reference for the samplers.</summary>
    public RandomStream Random;

    public Realisation(JumpProcess process, SimulationOptions options)
    {
        (Process, _options) = (process, options);
        (State, _startState, Parameters) = (
            new double[process.Size],
            new double[process.Size],
            new double[process.Switches.Table.Size + 1]
        );
        (_accumulate, _watch) = (process.Accumulate?.CreateKernel(), process.Watch?.CreateKernel());
        _outputs = new double[Math.Max(process.Accumulators.Length, process.WatchedCount + 1)];
        Debug.Assert(process.Accumulate?.Fits(State.Length, Parameters.Length, _outputs.Length) ?? true);
        Debug.Assert(process.Watch?.Fits(State.Length, Parameters.Length, _outputs.Length) ?? true);
        Array.ForEach(process.Accumulators, each => _startState[each.Slot] = each.Start);
    }

    public JumpProcess Process { get; }

    /// <summary>It is shown the path as time passes, so it must be set before a run begins.</summary>
    public IPathObserver Observer { get; init; } = null!;

    public Model Model { get; private set; } = null!;

    public double[] State { get; }

    public double[] Parameters { get; }

    public double Time { get; set; }

    public double End { get; private set; }

    /// <summary>The next switch, event, pause or the end. No jump may pass it.</summary>
    public double Stop { get; private set; }

    public long Jumps { get; set; }

    /// <summary>Rises whenever events change a parameter.</summary>
    public int Revision { get; private set; }

    public IReadOnlyList<Occurrence> Occurrences => _events?.Occurrences ?? [];

    /// <summary>Goes to the start, before any events there. <see cref="Settle"/> must follow.</summary>
    /// <exception cref="Diagnostics.InputException">The model's values do not suit a stochastic run.</exception>
    public void Reset(Model model, RandomStream random, DrawPath? draws = null)
    {
        ThrowIfCancelled();
        if (model != Model)
        {
            model.Values.RequireComplete();
            Process.Counts.StartOf(model).CopyTo(_startState, 0);
            _roundsStart = Process.Counts.Fractions(_startState).Length > 0;
            Array.ForEach(Process.Computed, reaction => reaction.RequireSameAmounts(model, model.AtStart()));
            End =
                (_options.Until ?? model.End) is var end && end >= model.Start
                    ? end
                    : throw new Diagnostics.InputException(
                        Diagnostics.Code.BadOption,
                        "A stochastic run cannot go backward.",
                        "Choose an end after the start."
                    );
            (Model, _startParameters) = (model, Process.Switches.NewParameters(model));
            _clock =
                Process.Switches.TimeTapes.Count == 0
                    ? null
                    : new TimeSwitches(Process.Switches, Parameters, model.Start, End, watchesTurns: false);
        }

        _pause = double.PositiveInfinity;
        _startState.CopyTo(State, 0);
        _startParameters.CopyTo(Parameters, 0);
        (Random, Time, Jumps, Revision) = (random, model.Start, 0, Revision + 1);
        if (_roundsStart)
        {
            Process.Counts.Round(this, "the start");
        }

        _clock?.MoveTo(Time, afresh: true);
        _events = model.Parts.Events.Count == 0 ? null : new RunEvents(this, draws);
    }

    /// <summary>The length of <see cref="SavedRun.Memory"/>, once it has been <see cref="Reset"/>.</summary>
    public int MemorySize => _events?.Queue.MemorySize ?? 0;

    /// <summary>Takes up a run of the same model at any time. It will be finished at the pause, after the events there.</summary>
    /// <exception cref="Diagnostics.KermackException">Its counts or its events at that time are impossible.</exception>
    public void Resume(SavedRun saved, double time, double pause, RandomStream random)
    {
        saved.State.CopyTo(State);
        saved.Parameters.CopyTo(Parameters);
        (Random, Time, _pause, Jumps, Revision) = (random, time, pause, 0, Revision + 1);
        if (time == Model.Start)
        {
            Process.Counts.Round(this, "the start");
        }

        _clock?.MoveTo(Time, afresh: true);
        _events?.Resume(saved.Memory);
        Settle();
    }

    public void Save(SavedRun saved)
    {
        State.CopyTo(saved.State);
        Parameters.AsSpan(0, saved.Parameters.Length).CopyTo(saved.Parameters);
        _events?.Queue.Save(saved.Memory);
    }

    public void ThrowIfCancelled() => _options.Cancellation.ThrowIfCancellationRequested();

    /// <summary>Lets time pass without a change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void HoldUntil(double until)
    {
        if (Observer.Next < until)
        {
            Observer.See(this, until);
        }

        if (_accumulate is not null)
        {
            State[Process.UntilSlot] = until;
            _accumulate(Time, ref State[0], ref Parameters[0], ref _outputs[0]);
            Accumulator[] accumulators = Process.Accumulators;
            for (int i = 0; i < accumulators.Length; i++)
            {
                State[accumulators[i].Slot] = _outputs[i];
            }
        }

        Time = until;
    }

    /// <summary>Holds until <see cref="Stop"/> and does what is due there. False if that finished the run.</summary>
    public bool ReachStop()
    {
        HoldUntil(Stop);
        Settle();
        if (Time < Math.Min(End, _pause))
        {
            return true;
        }

        if (Time < _pause)
        {
            HoldUntil(double.PositiveInfinity);
        }

        Observer.Finish(this);
        return false;
    }

    /// <summary>Whether the last jump may have set an event off.</summary>
    public bool IsAlarmed()
    {
        _watch?.Invoke(Time, ref State[0], ref Parameters[0], ref _outputs[0]);
        return _watch is not null && _outputs[Process.WatchedCount] != 0;
    }

    /// <summary>Carries out the events that a jump has set off. The state that set them off counts as having been reached.</summary>
    public void AnswerAlarm()
    {
        HoldUntil(Time);
        Settle();
    }

    /// <summary>Makes the switches and events of the present time, and finds the next stop.</summary>
    public void Settle()
    {
        ThrowIfCancelled();
        RequireNoOverdraft();
        bool isRevised = _events?.CarryOut() == true;
        if (isRevised)
        {
            Revision++;
            Array.ForEach(Process.Computed, reaction =>
                reaction.RequireSameAmounts(Model, Moment.Evaluator(Model, Time, State, Parameters))
            );
        }

        if (isRevised || Time == _clock?.Next)
        {
            _clock?.MoveTo(Time, afresh: isRevised);
        }

        AddUpTotals();
        _watch?.Invoke(Time, ref State[0], ref Parameters[0], ref _outputs[0]);
        Array.Copy(_outputs, 0, State, Process.WatchedSlot, Process.WatchedCount);
        Stop = Math.Min(Math.Min(End, _pause), Math.Min(_clock?.Next ?? End, _events?.Next ?? End));
    }

    public void AddUpTotals()
    {
        foreach ((int slot, int[] members) in Process.Totals)
        {
            State[slot] = 0;
            foreach (int member in members)
            {
                State[slot] += State[member];
            }
        }
    }

    /// <summary>Ends a run that would never end by itself.</summary>
    public void CheckProgress()
    {
        ThrowIfCancelled();
        RequireNoOverdraft();
        if (Jumps > ExplosiveGrowth)
        {
            // A compartment that no rate reads only counts, and may grow as it likes.
            double bound = ExplosiveGrowth + (10 * Model.Values.State.Sum(Math.Abs));
            if (Array.FindIndex(Process.Drivers, slot => State[slot] > bound) is >= 0 and int found)
            {
                throw ChanceFailures.Explosion(this, Process.Drivers[found], isExact: true);
            }
        }

        if (Jumps >= MostJumps)
        {
            throw ChanceFailures.TooManyJumps(this);
        }
    }

    private void RequireNoOverdraft()
    {
        foreach (int slot in Process.Counts.Slots)
        {
            if (State[slot] < 0)
            {
                throw ChanceFailures.Overdrawn(this, slot);
            }
        }
    }
}
