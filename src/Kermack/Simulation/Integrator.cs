using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Simulation.Methods;
using Kermack.Simulation.Troughs;

namespace Kermack.Simulation;

/// <summary>
/// Solves a model one segment at a time. It never steps over a change: it stops at each switch and event, makes the change,
/// and goes on from there. A step allocates nothing.
/// </summary>
internal sealed class Integrator
{
    private const int MostHoldsInRow = 10_000;

    private readonly RunSpan _run;
    private readonly Field _field;
    private readonly TimeSwitches _clock;
    private readonly Crossings? _crossings;
    private readonly EventQueue? _events;
    private readonly CancellationToken _cancellation;
    private readonly double[] _state;
    private readonly double _end;
    private readonly int _direction;
    private readonly int _parameterCount;
    private TroughKeeper? _troughs;
    private Regime _regime;
    private double _time;
    private double _pause;
    private int _holdsInRow;

    /// <summary>The options must have been checked, and the model must have all its values.</summary>
    public Integrator(Model model, SimulationOptions options)
        : this(
            model,
            options,
            new Field(model, CompiledModel.Of(model), readsConditionsLive: options.IsFixedStep) { Draws = options.Draws },
            model.Values.State,
            null
        )
    { }

    /// <summary>For a run whose parameters are those in the field, and whose steps may be taken elsewhere.</summary>
    public Integrator(Model model, SimulationOptions options, Field field, ReadOnlySpan<double> state, IStepper? stepper)
        : this(model, options, field, stepper, state) => RunEvents();

    private Integrator(Model model, SimulationOptions options, Field field, IStepper? stepper, ReadOnlySpan<double> state)
    {
        var compiled = CompiledModel.Of(model);
        (_time, _end, _cancellation) = (model.Start, options.Until ?? model.End, options.Cancellation);
        (_direction, _parameterCount) = (_end < _time ? -1 : 1, model.Layout.Parameters.Length);
        (_run, _field) = (new RunSpan(model, options), field);
        _state = new double[_field.Stride];
        state.CopyTo(_state);
        _regime = new Regime(field.Parameters[.._parameterCount], null);
        Segment = new Segment(_field.Stride) { Data = new double[8 * _field.Stride] };
        Stepper = stepper ?? Steppers.For(_run, _field);
        _clock = new TimeSwitches(compiled.Switches, _field.Parameters, _time, _end, watchesTurns: !options.IsFixedStep)
        {
            Memory = field.ClockMemory,
        };
        _clock.MoveTo(_time, afresh: true);
        _crossings = compiled.Switches.StateArguments is null ? null : new Crossings(model, _field, _state, _end);
        _crossings?.Switches.Reset(_time, _state);
        _events = compiled.Triggers is null ? null : new EventQueue(model, _field, _state, _end);
        _pause = _end;
    }

    /// <summary>The segment that the last <see cref="Advance"/> made.</summary>
    public Segment Segment { get; }

    public IStepper Stepper { get; }

    public IChangeObserver? Observer { get; init; }

    /// <summary>Whether an infection is kept through a trough in which it underflows.</summary>
    public bool KeepsTroughs { get; init; } = true;

    /// <summary>The infections that underflowed and may have come back, but could not be followed.</summary>
    public IReadOnlyList<(Lineage Lineage, double Since)> Losses => _troughs?.Losses ?? [];

    /// <summary>The length of <see cref="SavedRun.Memory"/>.</summary>
    public int MemorySize => _events?.MemorySize ?? 0;

    public bool HasClamped => _field.HasClamped;

    public long Steps { get; private set; }

    public IReadOnlyList<Occurrence> Occurrences => _events?.Occurrences ?? [];

    public (double Time, Algebra.Expr Argument)? FirstSlide => _crossings?.FirstSlide;

    /// <summary>The state from which the next segment starts.</summary>
    public Span<double> State => _state;

    /// <summary>The next time at which the clock brings a change, which may lie past the end.</summary>
    public double Scheduled => Sooner(_clock.Next, _events?.Next ?? _clock.Next);

    /// <summary>Moves on past steps that were taken elsewhere and in which nothing happened. The caller sets <see cref="State"/>.</summary>
    public void SkipTo(double time) => _time = time;

    /// <summary>One that has not yet made the events of the start, for runs that <see cref="Resume"/> hands to it.</summary>
    public static Integrator Unstarted(Model model, SimulationOptions options, Field field) =>
        new(model, options, field, null, model.Values.State) { KeepsTroughs = false };

    /// <summary>Takes up a run at any time, makes the events that are due there, and solves it to a later time and through that time's events.</summary>
    public void Resume(SavedRun saved, double time, double until)
    {
        saved.State.CopyTo(_state);
        saved.Parameters.CopyTo(_field.Parameters);
        (_time, _pause, _field.Sliding) = (time, until, null);
        _clock.MoveTo(time, afresh: true);
        _crossings?.Switches.Reset(time, _state);
        _events?.Resume(saved.Memory, time);
        Stepper.Restart();
        RunEvents();
        while (_time < until)
        {
            Advance();
        }
    }

    public void Save(SavedRun saved)
    {
        _state.AsSpan(0, saved.State.Length).CopyTo(saved.State);
        _field.Parameters.AsSpan(0, saved.Parameters.Length).CopyTo(saved.Parameters);
        _events?.Save(saved.Memory);
    }

    /// <summary>Makes the next segment; false once the last one has been made.</summary>
    public bool Advance()
    {
        if (Segment.IsLast)
        {
            return false;
        }

        _cancellation.ThrowIfCancellationRequested();
        Interruption.Check();
        (Segment.Regime, Segment.EndsAtCrossing) = (_regime, false);
        if (_time == _end)
        {
            Segment.Hold(_end, _end, _state);
            return Segment.IsLast = true;
        }

        double scheduled = Scheduled,
            stop = Sooner(scheduled, _pause);
        if (Math.Abs(stop - _time) <= Math.Max(5e-16 * Math.Abs(_time), 1e-29 * Math.Abs(_end - _time)))
        {
            // Between "t >= 10" and "t > 10" there is nothing to solve.
            Segment.Hold(_time, stop, _state);
            if (++_holdsInRow > MostHoldsInRow)
            {
                throw Failures.EndlessSwitches(_time);
            }
        }
        else
        {
            _holdsInRow = 0;
            Stepper.Step(_time, stop, _state, Segment);
            Steps++;
            if (_crossings?.Switches.Locate(Segment, _time, Segment.End) is double crossing)
            {
                if (crossing != Segment.End)
                {
                    Segment.Values(crossing, _state);
                }

                (Segment.End, Segment.EndsAtCrossing) = (crossing, true);
            }

            // Working out which compartments are infected costs more than most runs, so it waits until something fades.
            if (
                Stepper.HasFaded
                && KeepsTroughs
                && _direction > 0
                && (_troughs ??= new TroughKeeper(_run, _field, _state)).Observe(Segment)
            )
            {
                Stepper.Restart();
            }
        }

        _time = Segment.End;
        if (Segment.EndsAtCrossing || _time == scheduled)
        {
            Change();
        }
        else if (_field.ReadsConditionsLive && _events is not null)
        {
            // A fixed step can land exactly on a level, which "I >= 20" must see on that very row.
            _crossings!.Switches.Reset(_time, _state);
            RunEvents();
        }

        return true;
    }

    private double Sooner(double one, double other) => _direction * one < _direction * other ? one : other;

    private void Change()
    {
        Observer?.Before(_time, _state, _field);
        Stepper.Restart();
        if (Segment.EndsAtCrossing)
        {
            _crossings!.Cross(_time, _events is null ? null : _events.Trigger);
        }

        if (_time == _clock.Next)
        {
            Around(() => _clock.MoveTo(_time, afresh: false));
        }

        RunEvents();
        _crossings?.Settle(_time);
        Observer?.After(_time, _state, _field);
        if (_field.Sliding is not null || _regime.Slides is not null)
        {
            _regime = new Regime([.. _field.Parameters], _field.Sliding?.Slides);
        }
    }

    private void RunEvents()
    {
        for (_events?.Trigger(_time); _events?.IsDue(_time) == true; _events.Trigger(_time))
        {
            Around(Execute);
        }
    }

    private void Execute()
    {
        bool changesParameter = _events!.Execute(_time, _troughs);
        _regime = new Regime(changesParameter ? _field.Parameters[.._parameterCount] : _regime.Parameters, null);
        Stepper.Restart();
        if (changesParameter)
        {
            _clock.MoveTo(_time, afresh: true);
        }
    }

    private void Around(Action change)
    {
        if (_crossings is null)
        {
            change();
        }
        else
        {
            _crossings.Around(_time, change);
        }
    }
}
