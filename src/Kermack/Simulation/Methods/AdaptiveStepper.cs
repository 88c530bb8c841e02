using Kermack.Compilation;

namespace Kermack.Simulation.Methods;

/// <summary>Attempts each step until it meets the tolerance, and under <see cref="Method.Auto"/> chooses the method.</summary>
internal sealed class AdaptiveStepper : IStepper
{
    private const long MostAttempts = 20_000_000;
    private const int MostRelaxedInRow = 500;

    private readonly Model _model;
    private readonly Field _field;
    private readonly Tolerance _tolerance;
    private readonly Method _choice;
    private readonly StiffnessWatch _watch = new();
    private readonly double[] _slope;
    private readonly double[] _next;
    private readonly double _end;
    private readonly int _direction;
    private StepController<double, OneLane> _controller;
    private Dop853? _explicit;
    private Rodas? _stiff;
    private bool _prefersStiff;
    private bool _hasSlope;
    private bool _isGuarded;
    private long _attempts;
    private int _relaxedInRow;

    public AdaptiveStepper(Model model, Field field, SimulationOptions options, double end)
    {
        (_model, _field, _choice, _end, _direction) = (model, field, options.Method, end, end < model.Start ? -1 : 1);
        (_tolerance, _slope, _next) = (new Tolerance(field, options), new double[field.Stride], new double[field.Stride]);
        (_controller, _prefersStiff) = (new(end - model.Start), _choice == Method.Rodas);
    }

    public long StiffSteps { get; private set; }

    public bool HasFaded { get; private set; }

    /// <summary>Whether the stiff method takes the next step. The Jacobian knows nothing of a slide.</summary>
    public bool IsStiff => _prefersStiff && _field.Sliding is null;

    public void Restart() => _hasSlope = false;

    public void Step(double time, double stop, Span<double> state, Segment segment)
    {
        if (!_hasSlope)
        {
            Prepare(time, state, segment);
        }

        IAdaptiveMethod method = IsStiff ? _stiff ??= new Rodas(_field, _tolerance) : _explicit ??= new Dop853(_field.Stride, _tolerance);
        _tolerance.Update(state);
        bool isRelaxed = false;
        while (true)
        {
            double reachesStop = _controller.Propose(time, Math.Abs(stop - time));
            double end = OneLane.Blend(reachesStop, stop, time + (_direction * _controller.Length)),
                step = end - time;
            CheckEffort(time, step, state);
            if (isRelaxed)
            {
                _tolerance.Relax(state);
            }

            double error = method.Attempt(time, step, state, _slope, _next, new OneRun(_field, _isGuarded), segment);
            double factor = StepController.Factor(error, method.ErrorOrder);
            if (error <= 1)
            {
                _controller.Adapt(accepted: OneLane.Mask(true), Math.Abs(step), factor);
                _relaxedInRow = isRelaxed ? _relaxedInRow + 1 : 0;
                (segment.Start, segment.End) = (time, end);
                Accept(method, step, end, state);
                return;
            }

            if (OneLane.Bits(_controller.IsShortest) != 0 && (_isGuarded || !double.IsNaN(error)))
            {
                isRelaxed =
                    !isRelaxed && _relaxedInRow < MostRelaxedInRow
                        ? true
                        : throw Failures.AtShortestStep(_model, time, state, _slope, _next);
            }

            _isGuarded |= double.IsNaN(error);

            // A stop or rounding may have stretched the step, and the next attempt must be shorter than what was asked for.
            _controller.Adapt(accepted: OneLane.Mask(false), Math.Min(_controller.Length, Math.Abs(step)), factor);
        }
    }

    private void Prepare(double time, Span<double> state, Segment scratch)
    {
        _field.GuardedRates(time, state, _slope);
        _hasSlope = true;
        if (!Array.TrueForAll(_slope, double.IsFinite) && !TryLimit(time, state))
        {
            throw Failures.AtShortestStep(_model, time, state, _slope, _slope);
        }

        if (_controller.Length > 0)
        {
            return;
        }

        _tolerance.Begin(time, state, _slope, _next, scratch.Row(0));
        _controller.Begin(lane: 0, StepController.FirstLength(_end - time, state, _slope));
    }

    // A rate such as sin(t)/t has no value at its first instant, but a limit. The limit must also exist beside the state:
    // y' = y/t has many solutions from y(0) = 0.
    private bool TryLimit(double time, Span<double> state)
    {
        double offset = _direction * Math.Max(1e-20 * Math.Abs(_end - _model.Start), 4e-15 * Math.Abs(time));
        double[] beside = Array.ConvertAll(state.ToArray(), value => value + (1e-6 * (Math.Abs(value) + 1))),
            near = new double[_slope.Length],
            far = new double[_slope.Length];
        _field.GuardedRates(time + offset, beside, near);
        _field.GuardedRates(time + (1e4 * offset), beside, far);
        _field.GuardedRates(time + offset, state, _next);
        for (int i = 0; i < _field.Count; i++)
        {
            if (!double.IsFinite(_next[i] + near[i] + far[i]) || Math.Abs(near[i]) > 1.001 * Math.Abs(far[i]))
            {
                return false;
            }
        }

        _next.CopyTo(_slope, 0);
        return true;
    }

    // Rounding noise shows as steps that stay tiny, so it is looked for only in a run that drags. In a large model the code
    // for that costs as much as hundreds of steps, and more memory than the model.
    private void CheckEffort(double time, double step, Span<double> state)
    {
        if (++_attempts > MostAttempts)
        {
            throw Failures.TooManySteps(_model, time, MostAttempts, _choice);
        }

        if (
            _tolerance.IsNoisy
            || (_attempts % 32 == 0 && _attempts > (_field.Count > 1000 ? 2000 : 200) && Math.Abs((_end - time) / step) > 2000)
        )
        {
            _tolerance.MeasureNoise(time, state, step, IsStiff ? _stiff!.Damping : []);
        }
    }

    private void Accept(IAdaptiveMethod method, double step, double end, Span<double> state)
    {
        method.FinalSlope.CopyTo(_slope);
        bool rests = false;
        for (int i = 0; i < _field.Count; i++)
        {
            double value = _next[i];
            if (value < Tolerance.Faint && value != 0)
            {
                HasFaded |= value > 0 && value < state[i];
                if (value < Tolerance.Smallest && (value > -Tolerance.Smallest || (_field.HasClamped && _field.CannotBeNegative(i))))
                {
                    (value, _hasSlope) = (0, _hasSlope && state[i] == 0);
                }
            }

            rests |= Math.Abs(value - state[i]) < StepController.Rest * Math.Abs(value);
            state[i] = value;
        }

        if (IsStiff)
        {
            _controller.ForgetRate();
            StiffSteps++;
        }
        else
        {
            _controller.KeepStable(accepted: OneLane.Mask(true), Math.Abs(step), method.Stiffness / Math.Abs(step), OneLane.Mask(rests));
        }

        if (
            _choice == Method.Auto
            && _field.Sliding is null
            && _watch.CallsForChange(IsStiff, method.Stiffness, Math.Abs((_end - end) / step))
        )
        {
            _prefersStiff = !_prefersStiff;
        }
    }
}
