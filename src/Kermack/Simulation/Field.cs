using System.Diagnostics;
using Kermack.Compilation;
using Kermack.Modeling;

namespace Kermack.Simulation;

/// <summary>The right-hand side as the steppers see it: the compiled rates under the present parameters and modes.</summary>
internal sealed class Field
{
    private readonly Model _model;
    private readonly Kernel<double> _kernel;
    private Dictionary<int, bool>? _cannotBeNegative;
    private double[]? _clamped;
    private double[]? _liveParameters;
    private StateSwitches? _liveSwitches;

    public Field(Model model, CompiledModel compiled, bool readsConditionsLive)
    {
        (_model, Compiled, Count) = (model, compiled, model.Layout.Compartments.Length);
        (_kernel, Parameters) = (compiled.Rates.CreateKernel(), compiled.Switches.NewParameters(model));
        ReadsConditionsLive = readsConditionsLive && compiled.Switches.StateArguments is not null;
    }

    public CompiledModel Compiled { get; }

    public int Count { get; }

    /// <summary>The length of a state vector: a whole number of SIMD vectors, with zeros after the compartments.</summary>
    public int Stride => (Count + 3) & ~3;

    public double[] Parameters { get; }

    public Sliding? Sliding { get; set; }

    /// <summary>Set where the field serves many runs over one span.</summary>
    public ClockMemory? ClockMemory { get; init; }

    /// <summary>What the events draw, in place of the model's own <see cref="ModelParts.Path"/>. It may be changed between runs.</summary>
    public DrawPath? Draws { get; set; }

    public IAssignmentObserver? AssignmentObserver { get; init; }

    /// <summary>Whether conditions on the state are read at each point, as by hand, and not held during a step.</summary>
    public bool ReadsConditionsLive { get; }

    /// <summary>Whether a rate has needed a compartment kept at zero. From then on the solver keeps such compartments there.</summary>
    public bool HasClamped => _clamped is not null;

    public void Rates(double time, Span<double> state, Span<double> rates)
    {
        Debug.Assert(Compiled.Rates.Fits(state.Length, Parameters.Length, rates.Length));
        if (Sliding is not null)
        {
            Sliding.Rates(time, state, rates);
        }
        else if (ReadsConditionsLive)
        {
            Live(time, state, rates);
        }
        else
        {
            _kernel(time, ref state[0], ref Parameters[0], ref rates[0]);
        }
    }

    /// <summary>
    /// The rates, made to exist just outside where the solution goes: a trial point may have S a little below zero under
    /// S^0.9, or lie past the switch that guards a root.
    /// </summary>
    public void GuardedRates(double time, Span<double> state, Span<double> rates)
    {
        Rates(time, state, rates);
        if (!HasNaN(rates) || HasNaN(state))
        {
            return;
        }

        for (int i = 0; i < Count; i++)
        {
            if (state[i] < 0 && CannotBeNegative(i))
            {
                state.CopyTo(_clamped ??= new double[Stride]);
                state = _clamped;
                state[i] = 0;
            }
        }

        Rates(time, state, rates);
        if (HasNaN(rates) && Compiled.Switches.StateArguments is not null)
        {
            Live(time, state, rates);
        }
    }

    /// <summary>Whether all flows out of a compartment stop when it is empty, so that only numerical error takes it below zero.</summary>
    public bool CannotBeNegative(int state)
    {
        if (!(_cannotBeNegative ??= []).TryGetValue(state, out bool cannot))
        {
            _cannotBeNegative[state] = cannot =
                _model.Values.State[state] >= 0 && !Positivity.Overdrafts(_model, _model.Layout.Compartments[state]).Any();
        }

        return cannot;
    }

    private bool HasNaN(ReadOnlySpan<double> values)
    {
        foreach (double value in values[..Count])
        {
            if (double.IsNaN(value))
            {
                return true;
            }
        }

        return false;
    }

    private void Live(double time, Span<double> state, Span<double> rates)
    {
        Debug.Assert(Compiled.Rates.Fits(state.Length, Parameters.Length, rates.Length));
        Parameters.CopyTo(_liveParameters ??= new double[Parameters.Length], 0);
        (_liveSwitches ??= new StateSwitches(Compiled.Switches, _liveParameters)).Reset(time, state);
        _kernel(time, ref state[0], ref _liveParameters[0], ref rates[0]);
    }
}
