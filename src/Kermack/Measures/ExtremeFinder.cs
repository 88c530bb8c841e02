using Kermack.Algebra;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>Finds an expression's highest value and its first time, where its slope on the continuous solution changes sign.</summary>
internal sealed class ExtremeFinder(RunSpan run, Expr height, double first, double last)
    : WindowProbe(run, first, last, table => table.Rewrite(height) is var smooth ? [smooth, table.SlopesAlongCurve()[smooth]] : [])
{
    public const int SamplesInStep = 6;

    private const int MostHalvings = 25;

    private double _time = first;
    private double _lowestBefore = double.PositiveInfinity;
    private bool _hasFallen;
    private bool _hasMoved;

    public double Value { get; private set; } = double.NegativeInfinity;

    /// <summary>
    /// A curve that levels off has ripples of the solver's noise on it, and the highest of those means nothing:
    /// the exact curve is still rising at the end.
    /// </summary>
    public double Time =>
        double.IsNaN(Value) ? double.NaN
        : !_hasFallen && _hasMoved && Value - _lowestBefore > Noise ? Last
        : _time;

    private double Noise => Run.Noise * Math.Abs(Value);

    protected override bool VisitInside(double from, double to)
    {
        int samples =
            from == to ? 0
            : Segment.Terms > 4 ? SamplesInStep
            : 2;
        Sample previous = SampleAt(from);
        Consider(previous);
        for (int sample = 1; sample <= samples; sample++)
        {
            Sample next = SampleAt(sample == samples ? to : from + ((to - from) * sample / samples));
            Search(previous, next, MostHalvings);
            Consider(previous = next);
        }

        return !double.IsNaN(Value);
    }

    // Looks between two samples. Beside a pole there is no highest value, and the answer is NaN.
    private void Search(Sample from, Sample to, int halvings)
    {
        double width = to.Time - from.Time,
            rise = to.Value - from.Value;
        if (from.Slope > 0 && to.Slope < 0 && Math.Max(from.Value, to.Value) + (Math.Abs(width) * (from.Slope - to.Slope)) >= Value)
        {
            Sample top = SampleAt(Bisection.Edge(from.Time, to.Time, this, static (finder, at) => !(finder.SampleAt(at).Slope > 0)));
            bool isSpike =
                top.Value > 1e6 * (Math.Abs(from.Value) + Math.Abs(to.Value))
                && !(SampleAt(top.Time - (1e-9 * width)).Value > 0.99 * top.Value);
            Consider(new Sample(top.Time, isSpike ? double.NaN : top.Value, 0));
        }
        else if (
            rise * from.Slope < 0
            && rise * to.Slope < 0
            && Math.Abs(rise) > 1e-3 * (Math.Abs(from.Value) + Math.Abs(to.Value))
            && Math.Abs(rise) > Noise
            && Math.Abs(rise) < 1e6 * Math.Abs(width) * (Math.Abs(from.Slope) + Math.Abs(to.Slope))
        )
        {
            // It moved against its slope at both ends, so it turned twice on the way, or passed through infinity.
            Sample middle = SampleAt(from.Time + (width / 2));
            if (halvings == 0 || !double.IsFinite(middle.Value))
            {
                Consider(middle with { Value = double.NaN });
                return;
            }

            Search(from, middle, halvings - 1);
            Consider(middle);
            Search(middle, to, halvings - 1);
        }
    }

    // The slope is taken in the run's direction.
    private Sample SampleAt(double time)
    {
        if (!IsBlended)
        {
            ReadOnlySpan<double> both = At(time);
            return new Sample(time, both[0], Run.Direction * both[1]);
        }

        double nudge = 1e-5 * Segment.Step;
        return new Sample(time, At(time)[0], (At(time + nudge)[0] - At(time - nudge)[0]) / Math.Abs(2 * nudge));
    }

    private void Consider(Sample sample)
    {
        (double time, double value, double slope) = sample;
        bool isLater = Math.Abs(time - _time) > 1e-12 * Math.Abs(time);

        // Peaks that differ by no more than noise are equal, and the first of them counts.
        if (double.IsNaN(value) || value > Value + (_hasFallen ? Noise : 0))
        {
            // A curve that creeps up by no more than noise may reach its level exactly, but only by rounding.
            (Value, _time, _hasFallen, _hasMoved) = (value, time, false, isLater && value < Value + Noise);
        }
        else
        {
            _hasFallen |= value < Value - Noise;
            _hasMoved |= slope != 0 && isLater;
        }

        _lowestBefore = Math.Min(_lowestBefore, _hasFallen ? _lowestBefore : value);
    }

    private readonly record struct Sample(double Time, double Value, double Slope);
}
