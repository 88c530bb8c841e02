using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>A plain run takes the median of each draw, so a fitted file must state what the fit found, or it would run another epidemic.</summary>
internal static class FittedDraws
{
    private const string Heading = "# What was drawn up to the last row. Delete these lines to fit again, or to draw the past afresh.";

    /// <summary>The lines to add to a model's text: an event for each time of a draw, which comes last and so has the last word.</summary>
    /// <param name="model">The fitted model, with its path.</param>
    /// <param name="solver">It ends at the last row.</param>
    public static string Lines(Model model, SimulationOptions solver)
    {
        if (!model.Parts.Events.Any(change => change.DrawCount > 0))
        {
            return "";
        }

        Trajectory run = model.Simulate(solver);
        ILookup<string, ModelEvent> events = model.Parts.Events.ToLookup(change => change.Label);

        // Another event at the same time may have read the draw, so what it changed is stated too.
        IEnumerable<string> TargetsOf(ModelEvent[] together)
        {
            HashSet<string> drawn =
            [
                .. together.SelectMany(change => change.Assignments).Where(each => each.IsDraw).Select(each => each.Target),
            ];
            bool Reads(string name) => drawn.Contains(name) || model.Layout[name].Formula?.Symbols().Any(Reads) == true;
            foreach (
                Assignment assignment in together.SelectMany(change => change.Assignments).Where(each => each.Value.Symbols().Any(Reads))
            )
            {
                drawn.Add(assignment.Target);
            }

            return drawn;
        }

        (double Time, string[] Targets)[] moments =
        [
            .. run
                .Events.GroupBy(happened => happened.Time, happened => happened.Label)
                .Select(labels => (labels.Key, Targets: TargetsOf([.. labels.Distinct().SelectMany(label => events[label])]).ToArray()))
                .Where(moment => moment.Targets.Length > 0),
        ];
        string[] names = [.. moments.SelectMany(moment => moment.Targets).Distinct()];
        List<string> lines = [];
        void Take(long at, double time, ReadOnlySpan<double> read)
        {
            Dictionary<string, double> values = names.Zip(read.ToArray()).ToDictionary();
            string Stated(string name) => $"{model.Printer.Print(Expr.Symbol(name))} = {NumberText.Exact(values[name])}";
            lines.Add($"at {NumberText.Exact(time)}: {string.Join(", ", moments[at].Targets.Select(Stated))}\n");
        }

        run.Scan(new Sampler(run.Run, Array.ConvertAll(names, Expr.Symbol), moments.Length, at => moments[at].Time, Take));
        return lines.Count == 0 ? "" : $"\n{Heading}\n{string.Concat(lines)}";
    }

    /// <summary>A warning where the lines cannot hold the path, since a draw waits for a condition whose time is found anew in each run.</summary>
    public static IEnumerable<Diagnostic> Unstated(Model model) =>
        model
            .Parts.Events.Where(change => change is { DrawCount: > 0, Trigger: Trigger.When })
            .Take(1)
            .Select(change =>
                Diagnostic.Warning(
                    Code.DrawsStated,
                    $"The fitted file may not run as the fit did, since it cannot state what '{change.Label}' drew.",
                    $"Take the fitted curves from {Mention.Columns}.",
                    change.Place
                )
            );

    /// <summary>A warning if a model that is to be fitted has such lines, which leave nothing of its draws to the data.</summary>
    public static IEnumerable<Diagnostic> Overruled(DataBinding binding, Func<IReadOnlyList<Occurrence>> occurrences)
    {
        // One reset that happens to fall on a draw is ordinary.
        const int Fewest = 3;
        IReadOnlyList<ModelEvent> events = binding.Model.Parts.Events;
        foreach ((int at, ModelEvent drawing) in events.Index().Where(each => each.Item.DrawCount > 0))
        {
            bool Overwrites(Assignment later) =>
                later.Value.Literal is not null && drawing.Assignments.Any(own => own.IsDraw && own.Target == later.Target);
            ModelEvent[] stated = [.. events.Skip(at + 1).Where(later => later.Trigger is Trigger.At && later.Assignments.Any(Overwrites))];
            ILookup<string, double> times = (stated.Length < Fewest ? [] : occurrences()).ToLookup(each => each.Label, each => each.Time);
            if (stated.SelectMany(later => times[later.Label]).Intersect(times[drawing.Label]).Count() is >= Fewest and int count)
            {
                yield return Diagnostic.Warning(
                    Code.DrawsStated,
                    $"Later events overwrite {count} of the draws of '{drawing.Label}' with numbers. Those are not estimated, so the intervals and bands are too narrow.",
                    "If an earlier fit wrote these lines, delete them.",
                    stated[0].Place
                );
                yield break;
            }
        }
    }
}
