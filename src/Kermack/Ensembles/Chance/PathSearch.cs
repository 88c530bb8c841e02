using Kermack.Algebra;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>Shows a run's stretches, as flat segments, to the finders that serve single solutions.</summary>
internal sealed class PathSearch
{
    private readonly Segment _segment;
    private readonly ISegmentObserver _finder;
    private readonly Func<double> _answer;
    private int _revision = -1;
    private bool _needsMore = true;

    public PathSearch(RunSpan span, Expr call, double first, double last)
    {
        int count = span.Model.Layout.Compartments.Length;
        (_segment, Expr subject) = (new Segment(count) { Data = new double[count] }, call.Args[0]);
        switch (call.Name)
        {
            case MeasureNames.Total:
                var integral = new IntegralFinder(span, subject, first, last);
                (_finder, _answer) = (integral, () => integral.Value);
                break;
            case MeasureNames.When:
                var onset = new OnsetFinder(span, subject, first, last);
                (_finder, _answer) = (onset, () => onset.Time);
                break;
            default:
                bool isPeak = call.Name is MeasureNames.Peak or MeasureNames.PeakTime,
                    isTime = call.Name is MeasureNames.PeakTime or MeasureNames.TroughTime;
                var extreme = new ExtremeFinder(span, isPeak ? subject : -subject, first, last);
                (_finder, _answer) = (extreme, () => isTime ? extreme.Time
                    : isPeak ? extreme.Value
                    : -extreme.Value);
                break;
        }
    }

    public double Answer => _answer();

    public void See(Realisation run, double until)
    {
        if (!_needsMore)
        {
            return;
        }

        if (run.Revision != _revision)
        {
            (_segment.Regime, _revision) = (new Regime([.. run.Parameters], null), run.Revision);
        }

        _segment.Hold(run.Time, Math.Min(until, run.End), run.State.AsSpan(0, _segment.Stride));
        _segment.IsLast = until > run.End;
        _needsMore = _finder.Observe(_segment);
    }
}
