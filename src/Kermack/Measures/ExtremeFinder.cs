using Kermack.Algebra;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>Finds an expression's highest value and its first time, where its slope on the continuous solution changes sign.</summary>
internal sealed class ExtremeFinder(RunSpan run, Expr height, double first, double last)
    : WindowProbe(run, first, last, table => table.Rewrite(height) is var smooth ? [smooth, table.SlopesAlongCurve()[smooth]] : [])
{
    public const int SamplesInStep = 6;

    private double _time = first;
    private double _lowestBefore = double.PositiveInfinity;
    private bool _hasFallen;
    private bool _hasMoved;

    public double Value { get; private set; } = double.NegativeInfinity;

    /// <summary>
    /// A curve that levels off has ripples of the solver's noise on it, and the highest of those means nothing:
    /// the exact curve is still rising at the end.
    /// </summary>
    public double Time => double.IsNaN(Value) ? double.NaN : !_hasFallen && _hasMoved && Value - _lowestBefore > Noise ? Last : _time;

    private double Noise => Run.Noise * Math.Abs(Value);

    protected override bool VisitInside(double from, double to)
    {
        int samples = from == to ? 0 : Segment.Terms > 4 ? SamplesInStep : 2;
        (double previous, double previousValue, double previousSlope) = (from, 0, 0);
        for (int sample = 0; sample <= samples; sample++)
        {
            double time = sample == samples ? to : from + ((to - from) * sample / samples);
            (double value, double slope) = Height(time);
            if (previousSlope > 0 && slope < 0 && Math.Max(previousValue, value) + (Math.Abs(time - previous) * (previousSlope - slope)) >= Value)
            {
                double top = Bisection.Edge(previous, time, this, static (finder, at) => finder.Height(at).Slope <= 0);
                Consider(top, Height(top).Value, 0);
            }

            Consider(time, value, slope);
            (previous, previousValue, previousSlope) = (time, value, slope);
        }

        return !double.IsNaN(Value);
    }

    // The slope is taken in the run's direction.
    private (double Value, double Slope) Height(double time)
    {
        if (!IsBlended)
        {
            ReadOnlySpan<double> both = At(time);
            return (both[0], Run.Direction * both[1]);
        }

        double nudge = 1e-5 * Segment.Step;
        return (At(time)[0], (At(time + nudge)[0] - At(time - nudge)[0]) / Math.Abs(2 * nudge));
    }

    private void Consider(double time, double value, double slope)
    {
        // Peaks that differ by no more than noise are equal, and the first of them counts.
        if (double.IsNaN(value) || value > Value + (_hasFallen ? Noise : 0))
        {
            (Value, _time, _hasFallen, _hasMoved) = (value, time, false, false);
        }
        else
        {
            _hasFallen |= value < Value - Noise;
            _hasMoved |= slope != 0 && time != _time && Math.Abs(time - _time) > 1e-12 * Math.Abs(time);
        }

        _lowestBefore = Math.Min(_lowestBefore, _hasFallen ? _lowestBefore : value);
    }
}
