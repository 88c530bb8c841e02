using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Stochastic;

/// <summary>The model's events in one stochastic run: the solver's own queue, with counts made whole after each event.</summary>
internal sealed class RunEvents
{
    private readonly Realisation _run;
    private readonly double[] _parameters;
    private readonly EventQueue _queue;
    private readonly TimeSwitches _clock;
    private readonly StateSwitches? _switches;
    private readonly (TimeSwitches Clock, double[] Parameters)? _moving;
    private readonly int _parameterCount;

    public RunEvents(Realisation run, DrawPath? draws)
    {
        var field = new Field(run.Model, CompiledModel.Of(run.Model), readsConditionsLive: false) { Draws = draws };
        CompiledSwitches switches = field.Compiled.Switches;
        (_run, _parameters, _parameterCount) = (run, field.Parameters, run.Model.Layout.Parameters.Length);
        _clock = new TimeSwitches(switches, _parameters, run.Time, run.End, watchesTurns: false);
        _clock.MoveTo(run.Time, afresh: true);
        _switches = switches.StateArguments is null ? null : new StateSwitches(switches, _parameters);
        _queue = new EventQueue(run.Model, field, run.State, run.End);
        if (run.Process.Moving?.Switches is { } moving && moving.NewParameters(run.Model) is var frozen)
        {
            _moving = (new TimeSwitches(moving, frozen, run.Time, run.End, watchesTurns: false), frozen);
        }
    }

    public IReadOnlyList<Occurrence> Occurrences => _queue.Occurrences;

    /// <summary>When an event may next happen if no jump comes first.</summary>
    public double Next => Math.Min(Math.Min(_queue.Next, _clock.Next), _moving?.Clock.Next ?? double.PositiveInfinity);

    public EventQueue Queue => _queue;

    /// <summary>Follows the run to where it has just been put.</summary>
    public void Resume(ReadOnlySpan<double> memory)
    {
        Array.Copy(_run.Parameters, _parameters, _parameterCount);
        _clock.MoveTo(_run.Time, afresh: true);
        _queue.Resume(memory, _run.Time);
    }

    /// <summary>Carries out all that is due at the run's time, and tells whether that changed a parameter.</summary>
    public bool CarryOut()
    {
        (double time, bool changesParameter) = (_run.Time, false);
        if (time == _clock.Next)
        {
            _clock.MoveTo(time, afresh: false);
        }

        for (Trigger(time); _queue.IsDue(time); Trigger(time))
        {
            if (_queue.Execute(time))
            {
                changesParameter = true;
                _clock.MoveTo(time, afresh: true);
                Array.Copy(_parameters, _run.Parameters, _parameterCount);
            }

            _run.Process.Counts.Round(_run, _queue.Occurrences[^1].Label);
        }

        if (_moving is var (clock, frozen))
        {
            Array.Copy(_parameters, frozen, _parameterCount);
            _run.Process.Moving!.Freeze(_run.State, frozen);
            clock.MoveTo(time, afresh: true);
        }

        return changesParameter;
    }

    private void Trigger(double time)
    {
        _switches?.Reset(time, _run.State.AsSpan(0, _run.Model.Layout.Compartments.Length));
        _queue.Trigger(time);
    }
}
