using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Simulation;
using Kermack.Simulation.Methods;

namespace Kermack.Ensembles.Lanes;

/// <summary>
/// The scalar side of a lane. Switches and events are left to an <see cref="Integrator"/> of the run's own, which is shown only the
/// steps in which something may happen. For those this class poses as its stepper.
/// </summary>
internal sealed class LaneRun : IStepper
{
    // A lane's step costs a small part of a stiff one, so lanes put up with more of them than StiffnessWatch does.
    private const int WorthwhileSteps = 3000;
    private const int MostChecks = 8000;

    private readonly LanePlan _plan;
    private readonly Field _field;
    private readonly double[] _point;
    private readonly double[] _work;
    private readonly int _count;
    private readonly int _parameterCount;
    private readonly bool _isEventful;
    private Integrator? _integrator;
    private ReturnScreen? _returns;
    private Segment? _step;
    private double _stepEnd;
    private int _checks;

    public LaneRun(LanePlan plan, ClockMemory clockMemory)
    {
        Model model = plan.Run.Model;
        (_plan, _field) = (plan, new Field(model, plan.Compiled, readsConditionsLive: false) { ClockMemory = clockMemory });
        (_count, _parameterCount, Tolerance) = (_field.Count, model.Layout.Parameters.Length, new Tolerance(_field, plan.Run.Options));
        (State, Slope, Next) = (new double[_field.Stride], new double[_field.Stride], new double[_field.Stride]);
        (_point, _work) = (new double[_field.Stride], new double[_field.Stride]);
        _isEventful = model.Parts.Events.Count + plan.Compiled.Switches.Table.OfTime.Count + plan.Compiled.Switches.Table.OfState.Count > 0;
    }

    /// <summary>The run's place in its block.</summary>
    public int Index { get; set; }

    public double[] State { get; }

    public double[] Slope { get; }

    /// <summary>The state at the end of the step that <see cref="TryAdvance"/> is given.</summary>
    public double[] Next { get; }

    public double[] Parameters => _field.Parameters;

    public Tolerance Tolerance { get; }

    public bool IsEventful => _isEventful;

    /// <summary>The next time at which the run must stop.</summary>
    public double Stop { get; private set; }

    public double FirstLength { get; private set; }

    /// <summary>Whether the last advance changed the state, a parameter or a mode.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>Whether something has underflowed in a run with an infection, which from then on is watched for its return.</summary>
    public bool IsWatched { get; private set; }

    // The lanes see to underflow themselves.
    bool IStepper.HasFaded => false;

    /// <summary>The segment of the last advance, which may end earlier than its step.</summary>
    public Segment Segment => _integrator!.Segment;

    /// <summary>Starts a run from the values of <see cref="Pass.Setup"/>. This and all that follow return false if it must leave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryBegin(double[] setup, ReadOnlySpan<double> record)
    {
        int at = _parameterCount + _count + 1;
        (double start, Stop, _checks, IsWatched) = (_plan.Run.Start, _plan.Run.End, 0, false);
        if (!AreFinite(setup.AsSpan(0, at)))
        {
            return false;
        }

        setup.AsSpan(0, _parameterCount).CopyTo(Parameters);
        setup.AsSpan(_parameterCount, _count).CopyTo(State);
        Parameters.AsSpan(_parameterCount).Clear();
        foreach ((int slot, Expr _) in _plan.Compiled.Switches.Table.Initials)
        {
            Parameters[slot] = setup[at++];
        }

        if (((_isEventful || _plan.NeedsOwnModel) && !TryBeginChanges(record)) || !TryFindSlope(start))
        {
            return false;
        }

        Tolerance.Begin(start, State, Slope, _point, _work);
        FirstLength = StepController.FirstLength(_plan.Run.End - start, State, Slope);
        return true;
    }

    /// <summary>Goes over a step from <see cref="State"/> to <see cref="Next"/>, as far as the first change, and makes that.</summary>
    /// <param name="start">Where the step starts.</param>
    /// <param name="end">Where it ends.</param>
    /// <param name="step">Its polynomials, if there are conditions on the state to locate.</param>
    public bool TryAdvance(double start, double end, Segment? step)
    {
        (_stepEnd, _step, HasChanged) = (end, step, false);
        if (IsWatched && _returns!.MayReturn(end, Next, hasEvent: false))
        {
            return false;
        }

        int events = _integrator!.Occurrences.Count;
        _integrator.SkipTo(start);
        State.CopyTo(_integrator.State);
        try
        {
            _integrator.Advance();
        }
        catch (KermackException)
        {
            return false;
        }

        _integrator.State.CopyTo(State);
        Stop = Math.Min(_integrator.Scheduled, _plan.Run.End);
        return _field.Sliding is null && !(IsWatched && _returns!.MayReturn(Segment.End, State, _integrator.Occurrences.Count > events));
    }

    /// <summary>Whether an infection that is too small to hold at <see cref="State"/> may come back. The first call starts the watch.</summary>
    public bool MayReturn(double time)
    {
        IsWatched = IsWatched || (_returns ??= new ReturnScreen(_plan.Run.Model, _field)).Begin(time);
        return IsWatched && _returns!.MayReturn(time, State, hasEvent: false);
    }

    /// <summary>Sets what is too small to hold to zero, and finds the rates at <see cref="State"/>.</summary>
    public bool TryResume(double time)
    {
        for (int i = 0; i < _count && !_plan.Run.Options.IsFixedStep; i++)
        {
            State[i] = Math.Abs(State[i]) < Tolerance.Smallest ? 0 : State[i];
        }

        return TryFindSlope(time);
    }

    /// <summary>Whether a run at <see cref="State"/> is held to short steps by stiffness or by rounding, or has taken too many.</summary>
    /// <param name="time">The end of an accepted step.</param>
    /// <param name="step">Its length.</param>
    /// <param name="fastestRate">That of the linearised equations.</param>
    public bool Drags(double time, double step, double fastestRate)
    {
        if (++_checks > MostChecks || _plan.Run.End - time < WorthwhileSteps * step)
        {
            return _checks > MostChecks;
        }

        Tolerance.MeasureNoise(time, State, step, []);
        return Tolerance.IsNoisy || (_plan.Run.Options.Method == Method.Auto && step * fastestRate > StiffnessWatch.Laboured);
    }

    void IStepper.Restart() => HasChanged = true;

    void IStepper.Step(double time, double stop, Span<double> state, Segment segment)
    {
        Next.CopyTo(state);
        (segment.Start, segment.End, segment.Step, segment.Terms) = (time, _stepEnd, _step?.Step ?? 1, _step?.Terms ?? 0);
        for (int term = 0; term < segment.Terms; term++)
        {
            _step!.Row(term).CopyTo(segment.Row(term));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreFinite(ReadOnlySpan<double> values)
    {
        double zero = 0;
        foreach (double value in values)
        {
            zero += value - value;
        }

        return zero == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryFindSlope(double time)
    {
        _field.Rates(time, State, Slope);
        return AreFinite(Slope);
    }

    private bool TryBeginChanges(ReadOnlySpan<double> record)
    {
        try
        {
            _field.Sliding = null;
            Model model = _plan.NeedsOwnModel ? _plan.Plan.ModelAt(record) : _plan.Run.Model;
            _integrator = new Integrator(model, _plan.Run.Options, _field, State, this);
        }
        catch (KermackException)
        {
            return false;
        }

        _integrator.State.CopyTo(State);
        Stop = Math.Min(_integrator.Scheduled, _plan.Run.End);
        return true;
    }
}
