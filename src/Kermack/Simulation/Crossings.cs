using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;

namespace Kermack.Simulation;

/// <summary>What the solver does where a condition on the state changes: it changes the mode, or begins or ends a slide.</summary>
internal sealed class Crossings
{
    private const int MostInBurst = 2000;

    private readonly Model _model;
    private readonly Field _field;
    private readonly double[] _state;
    private readonly double[] _work;
    private readonly double[] _argumentsBefore;
    private readonly List<Slide> _crossed = [];
    private readonly double _burstLength;
    private double _burstStart;
    private int _inBurst;

    public Crossings(Model model, Field field, double[] state, double end)
    {
        (_model, _field, _state, _work) = (model, field, state, new double[field.Stride]);
        Switches = new StateSwitches(field.Compiled.Switches, field.Parameters) { AlsoStops = SlideEnds };
        (_argumentsBefore, _burstLength) = (new double[Switches.Switches.Count], 1e-7 * Math.Abs(end - model.Start));
        Direction = end < model.Start ? -1 : 1;
        if (field.ReadsConditionsLive)
        {
            // By hand, a condition in a rate is read where the rate is. Only those of events are located.
            HashSet<int> watched = WatchedByEvents();
            for (int i = 0; i < Switches.Switches.Count; i++)
            {
                Switches.IsIgnored[i] = !watched.Contains(Switches.Switches[i].Slot);
            }
        }
    }

    public StateSwitches Switches { get; }

    /// <summary>When the solution first slid, and along what.</summary>
    public (double Time, Expr Argument)? FirstSlide { get; private set; }

    private int Direction { get; }

    private Slide[] Slides => _field.Sliding?.Slides ?? [];

    /// <summary>Changes the modes that the state has left.</summary>
    /// <param name="time">The located time.</param>
    /// <param name="atZero">Called with the signs at zero, through which they pass, so that <c>when I == 100</c> fires.</param>
    public void Cross(double time, Action<double>? atZero)
    {
        Switches.Evaluate(time, _state);
        for (int i = 0; i < _argumentsBefore.Length; i++)
        {
            if (Switches.HasLeft(i))
            {
                _crossed.Add(new Slide(i, Switches.Mode(i)));
                Switches.Mode(i) = Switches.Switches[i].Kind == SwitchKind.Sign ? 0 : Switches.Mode(i);
            }
        }

        atZero?.Invoke(time);
        foreach (Slide crossed in _crossed)
        {
            Switches.Change(crossed.Switch);

            // A compartment that has just run empty is empty, not a rounding error below it.
            if (
                crossed.OtherMode != 0
                && Switches.Switches[crossed.Switch] is { Kind: SwitchKind.Sign } each
                && _model.Layout.StateOf(each.Argument) is >= 0 and int empty
            )
            {
                _state[empty] = 0;
            }
        }

        CheckProgress(time);
    }

    /// <summary>Makes a change, and then resets the switches whose arguments it moved.</summary>
    public void Around(double time, Action change)
    {
        Switches.Evaluate(time, _state);
        Switches.Arguments[.._argumentsBefore.Length].CopyTo(_argumentsBefore);
        change();
        Switches.Reset(time, _state, unless: _argumentsBefore);
        _crossed.RemoveAll(HasMoved);
        if (Array.Exists(Slides, HasMoved))
        {
            SetSlides([.. Slides.Where(slide => !HasMoved(slide))]);
        }
    }

    /// <summary>Once all else has changed: ends the slides that no longer hold, and begins those that the crossings call for.</summary>
    public void Settle(double time)
    {
        while (_field.Sliding is { } sliding && Ended(time, _state) is >= 0 and int ended)
        {
            Slide slide = sliding.Slides[ended];
            Switches.Mode(slide.Switch) = sliding.Weights[ended] > 1 ? slide.OtherMode : Switches.Mode(slide.Switch);
            SetSlides([.. Slides.Where(other => other != slide)]);
            Switches.Evaluate(time, _state);
            Switches.Forgive(slide.Switch);
        }

        foreach (Slide crossed in _field.ReadsConditionsLive ? [] : _crossed)
        {
            double mode = Switches.Mode(crossed.Switch),
                onward = Direction * (mode - crossed.OtherMode);
            if (onward * Drift(time, crossed.Switch, mode) < 0 && onward * Drift(time, crossed.Switch, crossed.OtherMode) > 0)
            {
                SetSlides([.. Slides, crossed]);
                FirstSlide ??= (time, Switches.Switches[crossed.Switch].Key.Args[0]);
            }
        }

        _crossed.Clear();
    }

    private bool HasMoved(Slide slide) => Switches.Arguments[slide.Switch] != _argumentsBefore[slide.Switch];

    // How fast a switch's argument moves under one of its modes.
    private double Drift(double time, int index, double mode)
    {
        (double kept, Switches.Mode(index)) = (Switches.Mode(index), mode);
        _field.Rates(time, _state, _work);
        Switches.Mode(index) = kept;
        Switches.Evaluate(time, _state, _work);
        return Switches.Arguments[_argumentsBefore.Length + index];
    }

    private void SetSlides(Slide[] slides)
    {
        Array.Clear(Switches.IsIgnored);
        Array.ForEach(slides, slide => Switches.IsIgnored[slide.Switch] = true);
        _field.Sliding = slides.Length == 0 ? null : new Sliding(_field.Compiled, _field.Parameters, slides);
    }

    private bool SlideEnds(Segment segment, double time)
    {
        if (_field.Sliding is null)
        {
            return false;
        }

        segment.Values(time, _work);
        return Ended(time, _work) >= 0;
    }

    private int Ended(double time, double[] state)
    {
        _field.Sliding!.Weigh(time, state);
        return Array.FindIndex(_field.Sliding.Weights, static weight => weight is not (>= 0 and <= 1));
    }

    private HashSet<int> WatchedByEvents()
    {
        HashSet<int> slots = [.. _field.Compiled.Triggers?.ParametersRead ?? []];
        foreach (Switch each in Switches.Switches.Reverse().Where(each => slots.Contains(each.Slot)))
        {
            slots.UnionWith(each.Argument.Nodes().Where(node => node.Op == Op.Symbol).Select(Inputs.Find).Select(input => input?.A ?? -1));
        }

        return slots;
    }

    private void CheckProgress(double time)
    {
        (_burstStart, _inBurst) = Math.Abs(time - _burstStart) > _burstLength ? (time, 0) : (_burstStart, _inBurst + 1);
        if (_inBurst > MostInBurst + (4 * _argumentsBefore.Length) + (4 * _model.Parts.Events.Count))
        {
            string conditions = Printable.List(
                _crossed.Select(crossed => Printable.Shortened(_model.Printer.Print(Switches.Switches[crossed.Switch].Key.Args[0])))
            );
            throw new ComputationException(
                Code.EndlessEvents,
                $"At {Methods.Failures.When(_model, time)} a condition flips back and forth without end{(_crossed.Count > 0 ? $" (on {conditions})" : "")}.",
                "Replace the jump by a steep ramp, or by two events with a gap between their levels."
            );
        }
    }
}
