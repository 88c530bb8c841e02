using System.Runtime.CompilerServices;
using Kermack.Simulation;

namespace Kermack.Stochastic.Leaping;

/// <summary>Where the leaps of a run end, if nothing stops it sooner.</summary>
internal sealed class LeapClock(LeapScheme scheme)
{
    private Model? _model;
    private Grid _grid = null!;
    private double _length;
    private long _step;
    private double _next;

    /// <summary>Begins a run, at any time.</summary>
    /// <param name="model">The run's model.</param>
    /// <param name="end">The end of the run.</param>
    /// <param name="neighbour">A clock that may have worked out the same model's step already.</param>
    public void Begin(Model model, double end, LeapClock? neighbour = null)
    {
        if (model != _model)
        {
            _length = neighbour?._model == model ? neighbour._length : scheme.Step ?? LeapStep.Default(model, end);
            (_model, _grid) = (model, new Grid(model.Start, end, _length));
        }

        (_step, _next) = (0, double.NegativeInfinity);
    }

    /// <summary>The end of the leap that a time lies in; infinite for the last. Within a run the times must not go back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double After(double time)
    {
        if (time == _next)
        {
            _next = EndOf(++_step);
        }

        return time < _next ? _next : Seek(time);
    }

    // Twenty-four steps of 1/24 must end on the day, where the state is read, and not just after it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Tidy(double time) =>
        Math.Round(time * 1e6) / 1e6 is var round && Math.Abs(round - time) <= 1e-15 * Math.Abs(time) ? round : time;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double EndOf(long step) => step >= _grid.Gaps ? double.PositiveInfinity : Tidy(_grid[step]);

    private double Seek(double time)
    {
        // The quotient may be rounded up, so the search starts one short of it.
        _step = Math.Max(_step, (long)((time - _model!.Start) / _length) - 2);
        while ((_next = EndOf(++_step)) <= time) { }

        return _next;
    }
}
