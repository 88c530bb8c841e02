using Kermack.Algebra;
using Kermack.Simulation;

namespace Kermack.Measures;

/// <summary>Finds the first time that a condition on <c>Reff</c> holds. No switch marks it, so each step is sampled and then bisected.</summary>
internal sealed class SampledOnset(RunSpan run, Expr condition, double first, double last)
    : WindowProbe(run, first, last, table => [table.Rewrite(condition)])
{
    private const int SamplesInStep = 8;

    /// <summary>NaN where it never holds.</summary>
    public double Time { get; private set; } = double.NaN;

    protected override bool VisitInside(double from, double to)
    {
        double previous = from;
        for (int sample = 0; sample <= SamplesInStep; sample++)
        {
            double time = sample == SamplesInStep ? to : from + ((to - from) * sample / SamplesInStep);
            if (At(time)[0] != 0)
            {
                Time = time == from ? time : Bisection.Edge(previous, time, this, static (finder, at) => finder.At(at)[0] != 0);
                return false;
            }

            previous = time;
        }

        return true;
    }
}
