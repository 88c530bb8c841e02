using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Questions.Wording;
using Kermack.Reports.Output;

namespace Kermack.Reports.Analyses;

/// <summary>The run that a table or a plot shows, in words: its waves, its peak and its state at the end.</summary>
internal static class SeenRunText
{
    public static string Of(Model model, SeenRun run, Page page)
    {
        string span = $"{(model.End < model.Start ? "back " : "")}to {page.Moment(model, run.End)}";
        string opening =
            run.End == model.End ? $"The run goes {span}."
            : run.HasFailed ? $"The run gets only {span}, where the solver cannot go on."
            : $"The run is long, and was followed only {span}.";

        // Before the start nobody is newly infected, and a rise would be a fall.
        Passage[] passages = run.End > model.Start ? run.Passages : [];
        string[] sentences =
        [
            opening,
            .. passages.Where(passage => passage.Population.Infected.Length > 0).Select(passage => Shape(model, run, passage, page)),
            .. Cases(passages, page),
            $"{(run.End == model.End ? "The run ends at" : "By then it has reached")} {page.State(model, run.State)}.",
        ];
        return string.Join(" ", sentences);
    }

    private static string Waves(int count) => count == 1 ? "one wave" : $"{NumberText.Count(count)} waves";

    private static string Shape(Model model, SeenRun run, Passage passage, Page page)
    {
        string[] names = Caseload.Names(model, passage.Population.Infected);
        string infected = $"The infected ({(names.Length > 1 ? "the sum of " : "")}{page.Names(names)})",
            peak = page.Figure(passage.Peak),
            when = page.Moment(model, passage.PeakTime);
        string shape = passage switch
        {
            { Peak: 0 } => "stay at 0",
            _ when !double.IsFinite(passage.Peak) => "have no highest value",
            { Waves: 0 } when passage.PeakTime == model.Start => $"never pass the {peak} of the start",
            { Waves: 0 } when passage.PeakTime == run.End => $"are at their highest at the end, with {peak}",
            { Waves: 0 } => $"reach {peak} at {when}, and make no full wave",
            { IsRising: false } when passage.PeakTime == model.Start =>
                $"make {Waves(passage.Waves)}, but never pass the {peak} of the start",
            { IsRising: true } => $"make {Waves(passage.Waves)}, reach a peak of {peak} at {when}, and are rising again at the end",
            _ => $"make {Waves(passage.Waves)}, and reach a peak of {peak} at {when}",
        };
        return $"{infected} {shape}.";
    }

    private static string[] Cases(Passage[] passages, Page page)
    {
        string[] counts =
        [
            .. passages
                .Where(passage => passage.Cases > 0)
                .Select(passage =>
                    $"{page.Figure(passage.Cases)} new infections"
                    + (passages.Length > 1 ? $" in the population of {page.Name(passage.Population.Name)}" : "")
                ),
        ];
        return counts.Length == 0 ? [] : [$"There are {Printable.List(counts)}."];
    }

    private static string Moment(this Page page, Model model, double time) =>
        page.Inline(page.Print(Expr.Time), new Quantity(time)) + (Calendar.Date(model, time) is { } date ? $" ({date})" : "");
}
