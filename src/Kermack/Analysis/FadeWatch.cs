using Kermack.Simulation;

namespace Kermack.Analysis;

/// <summary>
/// Tells whether an infection is gone for good from a run that never rests, as under pulses of vaccination. Being tiny does not
/// prove it, since a trough can be deep. The effective number must also be below 1 on average, late in the run.
/// </summary>
internal sealed class FadeWatch(Model model, CancellationToken cancellation) : ISegmentObserver
{
    private readonly double[] _state = new double[model.Layout.Compartments.Length];
    private readonly List<(double Start, double Length, double Number)> _sinceSpent = [];
    private Func<double, double[], double[], double>? _number;
    private double _peak;

    public bool IsFinal
    {
        get
        {
            double halfway = _sinceSpent is [.., var last] ? (model.Start + last.Start) / 2 : double.NaN;
            return _sinceSpent.Exists(step => step.Start <= halfway)
                && _sinceSpent.Where(step => step.Start > halfway).Sum(step => step.Length * (step.Number - 1)) < 0;
        }
    }

    public bool Observe(Segment segment)
    {
        double middle = (segment.Start + segment.End) / 2;
        segment.Values(middle, _state);
        double infected = Equilibria.NumberInfected(model, _state);
        _peak = Math.Max(_peak, infected);
        if (infected < LongRun.Spent * _peak)
        {
            _number ??= model.NewEffectiveNumber(cancellation);
            _sinceSpent.Add((segment.Start, segment.End - segment.Start, _number(middle, segment.Regime.Parameters, _state)));
        }
        else
        {
            _sinceSpent.Clear();
        }

        return _state.Length <= ReducedSystem.MostCompartments;
    }
}
