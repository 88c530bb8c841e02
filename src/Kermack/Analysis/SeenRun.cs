using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Measures;
using Kermack.Simulation;

namespace Kermack.Analysis;

/// <summary>What the infected of one kind of host do between the start and the end of a run.</summary>
internal sealed record Passage(Caseload Population, int Waves, bool IsRising, double Peak, double PeakTime, double Cases);

/// <summary>The run that a table or a plot shows, from the model's start to its end. <see cref="LongRun"/> tells what comes after.</summary>
internal sealed class SeenRun
{
    // An analysis should take seconds whatever the end is, so the run has a budget of steps times compartments.
    private const long MostWork = 50_000_000;
    private const long MostSteps = 100_000;
    private const long LeastSteps = 2000;

    /// <param name="model">A model with all its values.</param>
    /// <param name="kinds">The populations to describe.</param>
    /// <param name="followsNumber">Whether the range of the effective number is wanted.</param>
    /// <param name="cancellation">Stops the run.</param>
    public SeenRun(Model model, Caseload[] kinds, bool followsNumber, CancellationToken cancellation)
    {
        var run = new RunSpan(model, new SimulationOptions { Cancellation = cancellation });
        ExtremeFinder Highest(Expr height) => new(run, height, run.Start, run.End);
        Expr Infected(Caseload kind) => Expr.Sum(kind.Infected.Select(at => Expr.Symbol(model.Layout.Compartments[at])));
        WaveWatch[] waves = Array.ConvertAll(kinds, kind => new WaveWatch(kind));
        ExtremeFinder[] peaks = Array.ConvertAll(kinds, kind => Highest(Infected(kind)));
        IntegralFinder[] cases = Array.ConvertAll(kinds, kind => new IntegralFinder(run, kind.Incidence, run.Start, run.End));
        Expr number = Expr.Call(MeasureNames.Effective);
        ExtremeFinder[] numbers = followsNumber ? [Highest(-number), Highest(number)] : [];

        (End, State) = (run.Start, [.. model.Values.State]);
        try
        {
            Follow(run, [.. waves, .. peaks, .. cases, .. numbers]);
        }
        catch (ComputationException)
        {
            HasFailed = true;
        }

        // A curve that levels off has its peak at the model's end, which a run that was cut short has not reached.
        double PeakTime(int at) => run.IsBefore(End, peaks[at].Time) ? End : peaks[at].Time;
        Passages =
        [
            .. kinds.Select(
                (kind, at) => new Passage(kind, waves[at].Count, waves[at].IsRising, peaks[at].Value, PeakTime(at), cases[at].Value)
            ),
        ];
        Number =
            numbers is [var low, var high] && double.IsFinite(low.Value) && double.IsFinite(high.Value) ? (-low.Value, high.Value) : null;
    }

    /// <summary>The model's end, unless the solver failed or the budget gave out before it.</summary>
    public double End { get; private set; }

    public bool HasFailed { get; }

    public double[] State { get; }

    public Passage[] Passages { get; }

    /// <summary>The range of the effective number, where it was followed and is finite.</summary>
    public (double Lowest, double Highest)? Number { get; }

    private void Follow(RunSpan run, List<ISegmentObserver> observers)
    {
        long budget = Math.Clamp(MostWork / State.Length, LeastSteps, MostSteps);
        for (var integrator = new Integrator(run.Model, run.Options); integrator.Steps < budget && integrator.Advance();)
        {
            Segment segment = integrator.Segment;
            observers.RemoveAll(observer => !observer.Observe(segment));
            segment.Values(End = segment.End, State);
        }
    }
}
