using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Simulation.Methods;
using Kermack.Simulation.Troughs;
using Kermack.Simulation.Watches;

namespace Kermack.Simulation;

/// <summary>A solved model: the continuous solution from the start to the end of a run.</summary>
public sealed partial class Trajectory
{
    // In numbers: 512 MB and 1 MB. A run that outgrows its log is solved again for each further pass over it.
    private const long LargeLog = 64 << 20;
    private const long SmallLog = 128 << 10;

    private readonly SegmentLog? _log;
    private readonly (double Time, Algebra.Expr Argument)? _firstSlide;
    private readonly RunWarnings? _warnings;

    /// <summary>Solves the model, showing the run to some observers on the way.</summary>
    /// <param name="run">The run.</param>
    /// <param name="observers">Those that can do their work in this pass.</param>
    /// <param name="willBeScanned">Whether further passes are likely, so that a large run is worth its memory.</param>
    internal Trajectory(RunSpan run, IReadOnlyList<ISegmentObserver>? observers = null, bool willBeScanned = true)
    {
        Run = run;
        var integrator = new Integrator(run.Model, run.Options);
        _log = new SegmentLog(integrator.Segment.Stride, willBeScanned ? LargeLog : SmallLog);

        // Where someone is watching, the warnings are gathered in the same pass, which spares a large run a second.
        List<ISegmentObserver>? active = observers is null ? null : [_warnings = new RunWarnings(run), .. observers];
        while (integrator.Advance())
        {
            _log = _log?.Add(integrator.Segment) == true ? _log : null;
            Show(integrator.Segment, active);
        }

        (Steps, StiffSteps) = (integrator.Steps, (integrator.Stepper as AdaptiveStepper)?.StiffSteps ?? 0);
        (Events, _firstSlide, Losses) = (integrator.Occurrences, integrator.FirstSlide, integrator.Losses);
    }

    /// <summary>A run that was made elsewhere.</summary>
    internal Trajectory(RunSpan run, SegmentLog log) => (Run, _log, Events, Losses) = (run, log, [], []);

    /// <summary>The time at which the run starts.</summary>
    public double Start => Run.Start;

    /// <summary>The time at which the run ends.</summary>
    public double End => Run.End;

    /// <summary>The events that happened, in order.</summary>
    public IReadOnlyList<Occurrence> Events { get; }

    /// <summary>What in the solution should not be taken at face value, such as a compartment that went negative.</summary>
    public IReadOnlyList<Diagnostic> Warnings => field ??= FindWarnings();

    internal RunSpan Run { get; }

    internal IReadOnlyList<(Lineage Lineage, double Since)> Losses { get; }

    internal long Steps { get; }

    internal long StiffSteps { get; }

    /// <summary>The solution as a table. A row at the time of an event holds the values after it.</summary>
    /// <param name="every">The time between rows; by default a fixed-step method's step, or else a power of ten that gives 100 to 1,000 rows.</param>
    /// <param name="columns">Expressions with commas between them, such as <c>S, I, I/N</c>; by default the compartments.</param>
    /// <exception cref="InputException">A column cannot be read, or the table would be too large.</exception>
    public TimeSeries Sample(double? every = null, string? columns = null)
    {
        var series = new TimeSeries(
            Run,
            TimeSeries.GridOf(Run, every),
            columns is null
                ? TimeSeries.AllColumns(Run.Model)
                : [.. Fragments.List(Run.Model, columns, "columns").Select(column => (column.Text, Resolved(column.Value)))]
        );
        Scan(series.Filler);
        return series;
    }

    /// <summary>Shows the run to observers, all in one pass. A run that was too large to keep is solved again, to the same bits.</summary>
    internal void Scan(params IReadOnlyList<ISegmentObserver> observers)
    {
        List<ISegmentObserver> active = [.. observers];
        foreach (Segment segment in _log?.Segments() ?? SolvedAgain())
        {
            Run.Options.Cancellation.ThrowIfCancellationRequested();
            Show(segment, active);
            if (active.Count == 0)
            {
                return;
            }
        }
    }

    private static void Show(Segment segment, List<ISegmentObserver>? active)
    {
        for (int i = (active?.Count ?? 0) - 1; i >= 0; i--)
        {
            if (!active![i].Observe(segment))
            {
                active.RemoveAt(i);
            }
        }
    }

    private IEnumerable<Segment> SolvedAgain()
    {
        for (var integrator = new Integrator(Run.Model, Run.Options); integrator.Advance();)
        {
            yield return integrator.Segment;
        }
    }

    private List<Diagnostic> FindWarnings()
    {
        RunWarnings warnings = _warnings ?? new RunWarnings(Run);
        if (_warnings is null)
        {
            Scan(warnings);
        }

        return warnings.Conclude(this, _firstSlide);
    }
}
