using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Language.Binding;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>The run that an analysis is drawn on, with its effective number.</summary>
internal sealed class AnalysedRun
{
    public AnalysedRun(ModelAnalysis analysis, RunSpan run)
    {
        Curves = new Curves(run, Shown.Totals(analysis.Model));
        Trajectory = new Trajectory(run, [Curves]);
        if (double.IsFinite(analysis.Invasion?.AtStart ?? double.NaN))
        {
            // Few points for a large model, where each is an iteration.
            double gap = Math.Max(Math.Abs(run.End - run.Start), double.Epsilon) / (run.Model.Compartments.Count > 1000 ? 40 : 600);
            Effective = new TimeSeries(
                run,
                new Grid(run.Start, run.End, gap),
                [(MeasureNames.Effective, Expr.Call(MeasureNames.Effective))]
            );
            Trajectory.Scan(Effective.Filler);
        }
    }

    public Trajectory Trajectory { get; }

    public Curves Curves { get; }

    /// <summary>Null where the model has no such number.</summary>
    public TimeSeries? Effective { get; }
}
