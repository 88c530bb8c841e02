using Kermack.Algebra;
using Kermack.Language.Reading;
using Kermack.Modeling;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Simulation;

namespace Kermack.Reports.Runs;

/// <summary>Charts of runs over time.</summary>
internal static class RunCharts
{
    // More rules than this would hide the curves, and more marks could not be told apart.
    private const int MostRules = 12,
        MostMarks = 500;

    /// <param name="title">The title.</param>
    /// <param name="trajectory">The run.</param>
    /// <param name="curves">Its curves.</param>
    /// <param name="accurate">For a fixed-step run, the accurate curves to draw behind it.</param>
    public static Chart Of(string title, Trajectory trajectory, Curves curves, Curves? accurate)
    {
        (Model model, SimulationOptions options) = (trajectory.Run.Model, trajectory.Run.Options);
        List<Layer> layers = [];
        for (int at = 0; at < curves.Names.Count; at++)
        {
            if (accurate is not null)
            {
                layers.Add(new Line(accurate.Times, accurate.Values[at], Stroke.Faint) { Colour = at });
            }

            layers.Add(
                new Line(curves.Times, curves.Values[at], Dots: options.IsFixedStep)
                {
                    Label = model.LabelOf(curves.Names[at]),
                    Colour = at,
                }
            );
        }

        return OverTime(model, title, ValueLabel(model, curves.Names), [.. layers, .. EventRules(trajectory.Events)]) with
        {
            Note = options.IsFixedStep
                ? $"{RunText.MethodAndStep(options)}." + (accurate is null ? "" : " The faint curves are the accurate solution.")
                : null,
        };
    }

    /// <summary>
    /// A rule at each event. A few have their names beside them; where they recur, a legend tells the kinds apart. Those of a kind
    /// that would fill the plot shrink to marks, so that a lockdown still stands out among weekly changes.
    /// </summary>
    public static IEnumerable<Layer> EventRules(IEnumerable<Occurrence> events)
    {
        Stroke[] strokes = [Stroke.Dashed, Stroke.Dotted, Stroke.Solid];
        Occurrence[] all = [.. events.Distinct()];

        // The events of one statement with an index have their groups in brackets.
        static string Statement(Occurrence occurrence) =>
            occurrence.Label.EndsWith(')') && occurrence.Label.LastIndexOf(" (", StringComparison.Ordinal) is > 4 and int bracket
                ? occurrence.Label[..bracket]
                : occurrence.Label;
        Dictionary<string, double[]> frequent = all.GroupBy(Statement, occurrence => occurrence.Time)
            .Select(kind => (kind.Key, Times: kind.Distinct().ToArray()))
            .Where(kind => kind.Times.Length > MostRules)
            .ToDictionary();
        Occurrence[] shown =
        [
            .. all.Where(occurrence => !frequent.ContainsKey(Statement(occurrence)))
                .DistinctBy(occurrence => occurrence.Time)
                .Take(MostMarks),
        ];
        string[] kinds = [.. shown.Select(occurrence => occurrence.Label).Distinct()];
        bool hasLegend = shown.Length > kinds.Length && kinds.Length <= strokes.Length;
        return
        [
            .. frequent.SelectMany(kind =>
                kind.Value.Chunk(1 + (kind.Value.Length / MostMarks))
                    .Select(few => new VerticalRule(few[0])
                    {
                        Colour = -1,
                        IsMark = true,
                        Label = frequent.Count <= strokes.Length ? kind.Key : null,
                    })
            ),
            .. shown.Select(occurrence => new VerticalRule(occurrence.Time, hasLegend ? null : occurrence.Label)
            {
                Colour = -1,
                IsMark = shown.Length > MostRules,
                Label = hasLegend ? occurrence.Label : null,
                Stroke = strokes[hasLegend ? Array.IndexOf(kinds, occurrence.Label) : 0],
            }),
        ];
    }

    /// <summary>The chart, with the infected and any other curves drawn again beneath it where they are too low to see.</summary>
    public static Chart WithPanels(Chart chart, Model model) => SmallPanels.Added(chart, RoleColours.ByLabel(model));

    /// <summary>A chart against the model's time, which shows dates where that counts days from one. Roles colour its curves, and comments explain them.</summary>
    public static Chart OverTime(Model model, string title, string valueLabel, IReadOnlyList<Layer> layers)
    {
        var comments = new CommentLabels(model);
        ILookup<string, string> stems = model.Stems.ToLookup(model.LabelOf);
        Layer Explained(Layer layer) =>
            layer is Line { Label: { } label } && stems[label].FirstOrDefault() is { } stem
                ? layer with
                {
                    Meaning = comments.OwnOf(stem),
                }
                : layer;
        var chart = new Chart(title, TimeLabel(model), valueLabel, [.. layers.Select(Explained)])
        {
            Colours = RoleColours.Of(model, layers),
        };
        return Calendar.Days(model, 1) == 1 ? chart with { XLabel = "Date", DayZero = model.Parts.StartDate } : chart;
    }

    public static string TimeLabel(Model model)
    {
        string name = model.Parts.TimeName == "t" ? "Time" : $"Time {Greek.Display(model.Parts.TimeName)}";
        string? since = model.Parts.StartDate is { } date ? $" from {date:yyyy-MM-dd}" : null;
        return (model.TimeUnit ?? since) is null ? name : $"{name} ({model.TimeUnit ?? "days"}{since})";
    }

    /// <summary>What the curves are counted in, as far as the model tells.</summary>
    public static string ValueLabel(Model model, IReadOnlyList<string> names)
    {
        HashSet<string> stems = [.. model.Stems];
        if (!names.All(name => stems.Contains(Family.StemOf(name))) || model.Infection.Infected.Count == 0)
        {
            return names.Count == 1 ? model.LabelOf(names[0]) : "Value";
        }

        double[] start = model.Values.State;
        return start.Max() <= 1 + 1e-9 ? "Fraction of the population" : "Number of individuals";
    }
}
