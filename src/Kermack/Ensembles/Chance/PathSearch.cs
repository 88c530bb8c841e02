using Kermack.Measures;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Chance;

/// <summary>Shows a run's stretches, as flat segments, to the finders that serve single solutions.</summary>
internal sealed class PathSearch
{
    private readonly Segment _segment;
    private readonly WindowSearch _search;
    private int _revision = -1;
    private bool _needsMore = true;

    public PathSearch(RunSpan span, MeasureCall call, double first, double last)
    {
        int count = span.Model.Layout.Compartments.Length;
        (_segment, _search) = (new Segment(count) { Data = new double[count] }, new WindowSearch(span, call, first, last));
    }

    public double Answer => _search.Answer;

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
        _needsMore = _search.Finder.Observe(_segment);
    }
}
