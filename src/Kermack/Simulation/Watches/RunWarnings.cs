using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation.Methods;

namespace Kermack.Simulation.Watches;

/// <summary>Gathers what in a solution should not be taken at face value.</summary>
internal sealed class RunWarnings : ISegmentObserver
{
    // Below this the compartments are taken for fractions or densities, and "one person" means nothing.
    private const double SmallestPopulation = 10;
    private const int MostStrains = 20;

    private readonly RunSpan _run;
    private readonly Model _model;
    private readonly NegativeWatch _negatives;
    private readonly List<TroughWatch> _stems;
    private bool _mayRebound;

    public RunWarnings(RunSpan run)
    {
        (_run, _model, _negatives) = (run, run.Model, new NegativeWatch(run));
        _stems =
        [
            .. _model.Parts.Compartments.GroupBy(compartment => compartment.Stem).Select(stem => Watch(stem.Select(member => member.Name))),
        ];
    }

    public bool Observe(Segment segment)
    {
        _negatives.Observe(segment);

        // Working out which compartments are infected costs more than most runs, so it waits for a sign that it is needed.
        for (int i = 0; i < _stems.Count && !_mayRebound; i++)
        {
            _mayRebound = !_stems[i].Observe(segment);
        }

        return true;
    }

    public List<Diagnostic> Conclude(Trajectory trajectory, (double Time, Expr Argument)? firstSlide)
    {
        List<Diagnostic> warnings = [.. _negatives.Conclude(trajectory)];
        if (_mayRebound && _run.Direction > 0 && warnings.Count == 0)
        {
            warnings.AddRange(Rebounds(trajectory));
        }

        warnings.AddRange(Losses(trajectory));
        if (_run.End > 0 && _run.End < _run.Start / 2)
        {
            warnings.Add(
                Diagnostic.Warning(
                    Code.RunsBackward,
                    $"The run goes backward, from {When(_run.Start)} to {NumberText.Rounded(_run.End)}.",
                    $"'until' names the end and not the length. To go forward by that much, end at {NumberText.Rounded(_run.Start + _run.End)}."
                )
            );
        }

        warnings.AddRange(PileUps(trajectory.Events));
        if (_run.Options.Step is double step && !new Grid(_run.Start, _run.End, step).IsEven)
        {
            warnings.Add(
                Diagnostic.Warning(
                    Code.UnevenStep,
                    $"The run is not a whole number of steps of {NumberText.Rounded(step)}, so the last step is shorter.",
                    $"Change {Mention.Step} or {Mention.Until} to avoid it."
                )
            );
        }

        if (firstSlide is var (time, argument) && _model.Layout.StateOf(argument) < 0)
        {
            warnings.Add(
                Diagnostic.Warning(
                    Code.Sliding,
                    $"From {When(time)} the rates on both sides of a condition hold {Printable.Shortened(_model.Printer.Print(argument))} at its threshold. The run blends the two sides there.",
                    "For a measure that stays on until a lower level is reached, use two events: when I > 100: ... and when I < 50: ..."
                )
            );
        }

        warnings.AddRange(_model.Layout.Series.Select(series => Overrun(_run, series)).OfType<Diagnostic>());
        foreach (ModelEvent constraint in _model.Parts.Events.Where(change => change.Complaint is not null))
        {
            warnings.AddRange(
                trajectory
                    .Events.Where(occurrence => occurrence.Label == constraint.Label)
                    .Take(1)
                    .Select(breach =>
                        Diagnostic.Warning(
                            Code.BrokenConstraint,
                            $"A constraint of the model is broken at {When(breach.Time)}, {constraint.Label}. {constraint.Complaint}".TrimEnd(),
                            "By the model's own account, the results from then on are not valid.",
                            constraint.Place
                        )
                    )
            );
        }

        return warnings;
    }

    /// <summary>A warning for each infection that underflowed and may have come back, but could not be followed.</summary>
    public static IEnumerable<Diagnostic> Losses(Trajectory trajectory)
    {
        Model model = trajectory.Run.Model;
        return trajectory
            .Losses.DistinctBy(loss => Names(model, loss.Lineage.States))
            .Select(loss =>
                Diagnostic.Warning(
                    Code.Underflow,
                    $"The infected ({Names(model, loss.Lineage.States)}) fall below {NumberText.Rounded(Tolerance.Faint)} at {Failures.When(model, loss.Since)} and could not be followed from there. The exact solution may have a later wave.",
                    trajectory.Run.Options.AbsoluteTolerance > Tolerance.Smallest
                        ? $"Leave {Mention.Atol} out."
                        : "No real population has it. To keep the infection alive, add a small inflow of imported cases."
                )
            );
    }

    private static string Names(Model model, int[] states) =>
        Printable.Shortened(string.Join(" + ", states.Select(state => model.Parts.Compartments[state].Stem).Distinct()));

    private string When(double time) => Failures.When(_model, time);

    private TroughWatch Watch(IEnumerable<string> names) => new([.. names.Select(name => _model.Layout[name].Index)]);

    private IEnumerable<Diagnostic> Rebounds(Trajectory trajectory)
    {
        Infection infection = _model.Infection;
        TroughWatch[] strains = [.. (infection.Strains.Count > MostStrains ? [infection.Infected] : infection.Strains).Select(Watch)];
        trajectory.Scan(strains);
        foreach (TroughWatch strain in strains.Where(strain => strain.Rebounds && _model.Values.State.Sum() >= SmallestPopulation))
        {
            string depth =
                strain.Lowest < Tolerance.Faint
                    ? $"less than {NumberText.Rounded(Tolerance.Faint)}"
                    : $"about {NumberText.Rounded(strain.Lowest, 2)}";
            yield return Diagnostic.Warning(
                Code.Rebound,
                $"The infected ({Names(_model, strain.States)}) fall below one person at {When(strain.Fall!.Value)}, to {depth}, and later rebound.",
                "In a real population the infection would probably die out there. Later waves need imported cases."
            );
        }
    }

    // Events at ever shorter gaps, like the bounces of a ball, end only because the gaps become too short to see.
    private IEnumerable<Diagnostic> PileUps(IReadOnlyList<Occurrence> events) =>
        events.Count < 8
            ? []
            : from same in events.GroupBy(occurrence => occurrence.Label, occurrence => occurrence.Time)
              let times = same.TakeLast(8).ToArray()
              where
                  times.Length == 8
                  && times[^1] - times[^2] < 1e-6 * (times[^1] - same.First())
                  && times[^1] - times[^2] < (times[1] - times[0]) / 2
              select Diagnostic.Warning(
                  Code.EndlessEvents,
                  $"The event '{same.Key}' comes ever faster up to {When(times[^1])}, and is lost there. The rest of the run is not to be trusted.",
                  "End the run before that time, or add an event that brings the motion to rest."
              );

    // A held value stands for the period that it opens, so the last row covers one more.
    public static Diagnostic? Overrun(RunSpan run, Series series)
    {
        double[] times = series.Times;
        double last = times[^1] + (series.IsLinear || times.Length < 2 ? 0 : times[^1] - times[^2]);
        return Math.Min(run.Start, run.End) >= times[0] && Math.Max(run.Start, run.End) <= last
            ? null
            : Diagnostic.Warning(
                Code.BeyondSeries,
                $"{series.Name} has rows from {Failures.When(run.Model, times[0])} to {NumberText.Rounded(times[^1])} only. Outside them it keeps the nearest row's value.",
                "Add rows, or shorten the run."
            );
    }
}
