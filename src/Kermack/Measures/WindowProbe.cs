using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>A probe that yields one number from a window of time. A change at the window's first time lies inside it, with the values after it.</summary>
internal abstract class WindowProbe(RunSpan run, double first, double last, Func<SwitchTable, IReadOnlyList<Expr>> outputs)
    : Probe(run, outputs)
{
    protected double Last => last;

    protected sealed override bool Visit(double from, double to)
    {
        if (Run.IsBefore(last, from))
        {
            return false;
        }

        bool isEarlier = !Run.IsBefore(first, to) && !Segment.IsLast;
        return isEarlier || VisitInside(Run.IsBefore(from, first) ? first : from, Run.IsBefore(last, to) ? last : to);
    }

    protected abstract bool VisitInside(double from, double to);
}
