using Kermack.Algebra;
using Kermack.Compilation;
using Debug = System.Diagnostics.Debug;

namespace Kermack.Simulation;

/// <summary>
/// Reads expressions off a run. It cuts each segment at the expressions' own switches, so that an observer is handed only
/// pieces on which they are smooth.
/// </summary>
internal abstract class Probe : ISegmentObserver
{
    private readonly Model _model;
    private readonly Routine _routine;
    private readonly Kernel<double> _kernel;
    private readonly TimeSwitches _clock;
    private readonly StateSwitches? _switches;
    private readonly double[] _parameters;
    private readonly double[] _point;
    private readonly double[] _values;
    private readonly double[] _state;
    private readonly (int Slot, Func<double, double[], double[], double> Value)? _effective;
    private readonly bool _readsSlopes;
    private Regime? _regime;
    private Blend? _blend;

    /// <param name="run">The model and the span of the run.</param>
    /// <param name="outputs">Makes the expressions to read, passing them through the table.</param>
    protected Probe(RunSpan run, Func<SwitchTable, IReadOnlyList<Expr>> outputs)
    {
        (_model, Run) = (run.Model, run);
        var table = new SwitchTable(_model.Layout) { TakesEffective = true };
        _routine = new Routine(_model.Layout, outputs(table), isHot: false);
        _effective = table.EffectiveSlot is int slot ? (slot, _model.NewEffectiveNumber(run.Options.Cancellation)) : null;
        _readsSlopes = table.HasGivenSlopes;
        var compiled = new CompiledSwitches(table);
        (_kernel, _parameters, _values) = (_routine.CreateKernel(), compiled.NewParameters(_model), new double[_routine.OutputCount + 1]);
        (_point, _state) = (new double[2 * _model.Layout.Compartments.Length], new double[_model.Layout.Compartments.Length]);
        Debug.Assert(_routine.Fits(_point.Length, _parameters.Length, _values.Length));
        _clock = new TimeSwitches(compiled, _parameters, run.Start, run.End, watchesTurns: true);
        _switches = compiled.StateArguments is null ? null : new StateSwitches(compiled, _parameters);
    }

    protected RunSpan Run { get; }

    /// <summary>The segment that the present piece belongs to.</summary>
    protected Segment Segment { get; private set; } = new(0);

    /// <summary>Whether the outputs are blends over a slide, whose slopes leave out the drift of the blend, or read <c>Reff</c>.</summary>
    protected bool IsBlended => _blend is not null || _effective is not null;

    public bool Observe(Segment segment)
    {
        Segment = segment;
        if (segment.Regime != _regime)
        {
            Enter(segment.Regime);
        }

        double from = segment.Start;
        ResetStateSwitches(from);
        while (true)
        {
            double to = Run.IsBefore(_clock.Next, segment.End) ? _clock.Next : segment.End;
            double? crossing = from == to ? null : _switches?.Locate(segment, from, to);
            if (!Visit(from, crossing ?? to))
            {
                return false;
            }

            from = crossing ?? to;
            if (from == _clock.Next)
            {
                _clock.MoveTo(from, afresh: false);
            }

            if (from == segment.End && crossing is null)
            {
                return true;
            }

            ResetStateSwitches(from);
        }
    }

    /// <summary>Takes a smooth piece, which may have no length, and tells whether more are needed.</summary>
    protected abstract bool Visit(double from, double to);

    /// <summary>The outputs at a time in the present piece, its ends included. The next call overwrites them.</summary>
    protected ReadOnlySpan<double> At(double time)
    {
        if (_effective is var (slot, effective))
        {
            // At the end of a step a rate that jumps there still has its old value.
            Segment.Values(time, _state);
            _parameters[slot] = effective(
                time == Segment.End && time > Segment.Start ? Math.BitDecrement(time) : time,
                _parameters,
                _state
            );
        }

        if (!_readsSlopes && 8 * _routine.StatesRead.Length > _state.Length)
        {
            Segment.Values(time, _point.AsSpan(0, _state.Length));
        }
        else
        {
            Segment.ValuesAndSlopes(time, _routine.StatesRead, _point);
        }

        _kernel(time, ref _point[0], ref _parameters[0], ref _values[0]);
        if (_blend is not null)
        {
            Mix(time, _blend);
        }

        return _values;
    }

    private void ResetStateSwitches(double time)
    {
        if (_switches is null)
        {
            return;
        }

        Segment.Values(time, _state);
        _switches.Reset(time, _state);
        foreach ((int own, _, double mode) in _blend?.Shared ?? [])
        {
            _switches.Mode(own) = mode;
        }
    }

    private void Enter(Regime regime)
    {
        if (regime.Parameters != _regime?.Parameters)
        {
            regime.Parameters.AsSpan(0, _model.Layout.Parameters.Length).CopyTo(_parameters);
            _clock.MoveTo(Segment.Start, afresh: true);
        }

        (_regime, _blend) = (regime, null);
        if (_switches is null)
        {
            return;
        }

        var compiled = CompiledModel.Of(_model);
        List<(int Own, int Slide, double Mode)> shared = [];
        Array.Clear(_switches.IsIgnored);
        foreach ((int at, Slide slide) in (regime.Slides ?? []).Index())
        {
            Switch along = compiled.Switches.Table.OfState[slide.Switch];
            if (_switches.Switches.ToList().FindIndex(each => each.Key == along.Key) is >= 0 and int own)
            {
                shared.Add((own, at, regime.Parameters[along.Slot]));
                _switches.IsIgnored[own] = true;
            }
        }

        _blend =
            shared.Count == 0
                ? null
                : new Blend(
                    new Sliding(compiled, [.. regime.Parameters], regime.Slides!),
                    shared,
                    new double[_values.Length],
                    new double[_values.Length]
                );
    }

    private void Mix(double time, Blend blend)
    {
        Segment.Values(time, _state);
        blend.Sliding.Weigh(time, _state);
        _values.CopyTo(blend.Present, 0);
        foreach ((int own, int slide, double mode) in blend.Shared)
        {
            _switches!.Mode(own) = blend.Sliding.Slides[slide].OtherMode;
            _kernel(time, ref _point[0], ref _parameters[0], ref blend.Other[0]);
            _switches.Mode(own) = mode;
            for (int i = 0; i < _values.Length; i++)
            {
                _values[i] += blend.Sliding.Weights[slide] * (blend.Other[i] - blend.Present[i]);
            }
        }
    }

    // The slides of the run along switches that the outputs have too.
    private sealed record Blend(Sliding Sliding, List<(int Own, int Slide, double Mode)> Shared, double[] Present, double[] Other);
}
