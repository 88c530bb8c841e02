using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>What is wanted of a run. Whatever is left out is not computed.</summary>
internal sealed record RunOutputs(RunSpan Run, Grid Grid, List<(string Name, Expr Value)> Columns)
{
    /// <summary>What the chart and the summary show.</summary>
    public List<(string Name, Expr Value)> Shown { get; init; } = [];

    public List<(string Text, Expr Value)> Measures { get; init; } = [];

    public bool WantsSeries { get; init; }

    public bool WantsScan { get; init; }

    public bool WantsCurves { get; init; }

    public bool WantsSummary { get; init; }

    public bool WantsWorkedSteps { get; init; }

    /// <summary>How many fixed steps were given.</summary>
    public int StepCount { get; init; }

    /// <summary>Whether even one fixed step is to have its measures compared with the accurate ones.</summary>
    public bool WantsAccurateMeasures { get; init; }
}

/// <summary>A curve in four numbers.</summary>
internal sealed record Summary(string Name, double Start, double Peak, double PeakTime, double End);

/// <summary>Where a fixed-step run ended, beside the accurate solution.</summary>
internal sealed record Deviation(string Name, double Value, double Accurate);

/// <summary>A run with all that was asked of it, gathered in as few passes as can be.</summary>
internal sealed class RunResult
{
    private const int MostSummarised = 20;
    private const int StepsWorked = 3;

    public RunResult(RunOutputs request)
    {
        RunSpan run = request.Run;
        Request = request = WithMeasuresResolved(request);
        Series = request.WantsSeries ? new TimeSeries(run, request.Grid, request.Columns) : null;
        Curves = request.WantsCurves ? new Curves(run, request.Shown) : null;
        List<(string Name, Expr Value)> summarised =
            request.WantsSummary || run.Options.IsFixedStep ? [.. request.Shown.Take(MostSummarised)] : [];
        ExtremeFinder[] peaks = request.WantsSummary
            ? [.. summarised.Select(column => new ExtremeFinder(run, column.Value, run.Start, run.End))]
            : [];
        TimeSeries? ends = summarised.Count > 0 ? Ends(run, summarised) : null;

        Trajectory = new Trajectory(
            run,
            [.. new ISegmentObserver?[] { Series?.Filler, Curves, ends?.Filler }.OfType<ISegmentObserver>(), .. peaks],
            request.Measures.Count > 0 || request.WantsScan
        );
        Summaries =
        [
            .. peaks.Select(
                (peak, at) => new Summary(summarised[at].Name, ends!.Column(at)[0], peak.Value, peak.Time, ends.Column(at)[^1])
            ),
        ];
        MeasureEvaluator measures = Trajectory.Evaluator();
        Measures = [.. request.Measures.Select(measure => measures.Evaluate(measure.Value))];
        WorkedSteps = request.WantsWorkedSteps ? WorkedStep.First(run, StepsWorked) : [];
        Warnings =
        [
            .. run.Model.Warnings,
            .. Trajectory.Warnings,
            .. UndefinedMeasures.Reasons(run.Model, request.Measures, Measures, run.Options.Cancellation),
        ];
        if (run.Options.IsFixedStep)
        {
            CompareWithAccurate(summarised, ends!);
        }
    }

    public RunOutputs Request { get; }

    public Trajectory Trajectory { get; }

    public TimeSeries? Series { get; }

    public Curves? Curves { get; }

    public Curves? AccurateCurves { get; private set; }

    public Summary[] Summaries { get; }

    /// <summary>In the order of the request's.</summary>
    public double[] Measures { get; }

    public List<WorkedStep> WorkedSteps { get; }

    /// <summary>Empty unless the run had a fixed step.</summary>
    public Deviation[] Deviations { get; private set; } = [];

    public List<Diagnostic> Warnings { get; }

    /// <summary>The heading of the column of times: <c>t</c>, unless a compartment has that name.</summary>
    public string TimeKey => Request.Columns.Exists(column => column.Name == "t") ? Request.Run.Model.Parts.TimeName : "t";

    /// <summary>Shows the rows one at a time, so that a long table takes no memory.</summary>
    public void Scan(Action<double, ReadOnlySpan<double>> see)
    {
        Grid grid = Request.Grid;
        Expr[] columns = [.. Request.Columns.Select(column => column.Value)];
        Trajectory.Scan(new Sampler(Request.Run, columns, grid.Gaps + 1, row => grid[row], (_, time, values) => see(time, values)));
    }

    private static TimeSeries Ends(RunSpan run, List<(string Name, Expr Value)> columns) =>
        new(run, new Grid(run.Start, run.End, Math.Max(Math.Abs(run.End - run.Start), double.Epsilon)), columns);

    // A column such as I/peak(I) needs a run before the run.
    private static RunOutputs WithMeasuresResolved(RunOutputs request)
    {
        MeasureEvaluator evaluator = Trajectory.Evaluator(request.Run.Model, () => new Trajectory(request.Run));
        List<(string Name, Expr Value)> Resolved(List<(string Name, Expr Value)> columns) =>
            columns.Exists(column => column.Value.Uses(Op.Call))
                ? columns.ConvertAll(column => (column.Name, evaluator.Resolve(column.Value)))
                : columns;
        return request with { Columns = Resolved(request.Columns), Shown = Resolved(request.Shown) };
    }

    private void CompareWithAccurate(List<(string Name, Expr Value)> columns, TimeSeries ends)
    {
        RunSpan run = Request.Run with { Options = Request.Run.Options with { Method = Method.Auto, Step = null } };
        (TimeSeries accurate, Curves? curves) = (Ends(run, columns), Curves is null ? null : new Curves(run, Request.Shown));
        try
        {
            new Trajectory(run).Scan(curves is null ? [accurate.Filler] : [accurate.Filler, curves]);
            Deviations = [.. columns.Select((column, at) => new Deviation(column.Name, ends.Column(at)[^1], accurate.Column(at)[^1]))];
            AccurateCurves = curves;
        }
        catch (ComputationException failure)
        {
            Diagnostic cause = failure.Diagnostics[0];
            Warnings.Add(
                Diagnostic.Warning(
                    cause.Code,
                    $"The accurate solution does not reach the end, so these steps mean little. {cause.MarkedMessage}",
                    cause.MarkedMend
                )
            );
        }
    }
}
