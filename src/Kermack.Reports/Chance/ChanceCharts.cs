using Kermack.Algebra;
using Kermack.Ensembles.Chance;
using Kermack.Ensembles.Statistics;
using Kermack.Modeling;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Ensembles;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Chance;

/// <summary>Charts of stochastic runs.</summary>
internal static class ChanceCharts
{
    private const int PathsDrawn = 5;
    private const int MostCurvesWithPaths = 6;
    private const int PointsAcross = 1500;
    private const int MostBins = 60;
    private const int FewestForBands = 5;
    private const int Black = 6;

    /// <summary>One run's path; or for many, their bands with a few paths and the equations' curve, over the histogram of their final size.</summary>
    /// <param name="title">The title.</param>
    /// <param name="report">The runs. If they are many, they must have gathered what is shown.</param>
    /// <param name="shown">The curves.</param>
    public static Chart Of(string title, ChanceReport report, List<(string Name, Expr Value)> shown)
    {
        (Model model, List<string> names) = (report.Plan.Model, shown.ConvertAll(column => column.Name));
        if (report.IsOneRun)
        {
            Layer[] layers = [.. RunCharts.EventRules(report.Answer.Events), .. Paths(report, shown, [0], Stroke.Solid)];
            return RunCharts.OverTime(model, title, RunCharts.ValueLabel(model, names), layers) with { Note = $"{report.Runs}." };
        }

        // A condition fires at another time in each run, so only the clock's events get a rule. Recurring draws show in the bands.
        HashSet<string> timed =
        [
            .. model
                .Parts.Events.Where(change => change is not ({ Trigger: Trigger.When } or { Trigger: Trigger.Every, DrawCount: > 0 }))
                .Select(change => change.Label),
        ];
        string medians = Draws.In(model).Any() ? ", with each draw at its median" : "";

        // A median over runs that fizzled and runs that took off is like none of them.
        LargeOutbreaks? large = report.Answer.TookOff is { Runs.Count: >= FewestForBands } enough ? enough : null;
        IEnumerable<long> runs = large?.Runs ?? Enumerable.Range(0, (int)Math.Min(PathsDrawn, report.Answer.Runs)).Select(run => (long)run);
        long[] paths = [.. runs.Take(shown.Count > MostCurvesWithPaths ? 0 : PathsDrawn)];
        Chart fan = FanChart.Of(title, large?.Curves ?? report.Result, names);
        Line[] equations = [.. Equations(shown.Count > MostCurvesWithPaths ? null : report.Answer.Solved(shown))];
        return fan with
        {
            Layers =
            [
                .. RunCharts.EventRules(timed.Count == 0 ? [] : report.Answer.Events.Where(occurrence => timed.Contains(occurrence.Label))),
                .. fan.Layers.Where(layer => layer is not Line),
                .. Paths(report, shown, paths, Stroke.Faint),
                .. equations,
                .. fan
                    .Layers.OfType<Line>()
                    .Select(line => large is null ? line : line with { Label = $"{line.Label}, where it took off", Meaning = null }),
            ],
            Note =
                $"{report.Runs}. {(large is null ? "" : Selection(report, large))}{FanChart.Legend} at each time."
                + (paths.Length > 0 ? $" The thin lines are the first {paths.Length} {(large is null ? "runs" : "of them")}." : "")
                + (equations.Length > 0 ? $" Dashes are the solution of the equations{medians}." : ""),
            Sequel = Sizes(report),
        };
    }

    /// <summary>
    /// The default curves that can be read. Where some runs fizzle and some take off, the bands of the susceptible and the recovered
    /// would each fill the plot, so only the infected are kept.
    /// </summary>
    public static List<(string Name, Expr Value)> Legible(ChanceReport report, List<(string Name, Expr Value)> totals)
    {
        HashSet<string> infected = [.. report.Plan.Model.Infection.Infected.Select(Family.StemOf)];
        return report.Request.IsMixed(report.Result) && totals.FindAll(column => infected.Contains(column.Name)) is [_, ..] kept
            ? kept
            : totals;
    }

    /// <summary>The histogram as lines of text, a bar on each.</summary>
    public static string SizesAsText(ChanceReport report)
    {
        const int Rows = 12,
            LongestBar = 44;
        if (Bins(report, Rows) is not { Heights.Count: > 1 } bins)
        {
            return "";
        }

        bool isWhole = bins.Edges[0] - Math.Floor(bins.Edges[0]) == 0.5;
        string Range(double low, double high) =>
            !isWhole ? $"{NumberText.Rounded(low, 4)} to {NumberText.Rounded(high, 4)}"
            : high - low == 1 ? NumberText.Count(low + 0.5)
            : $"{NumberText.Count(low + 0.5)} to {NumberText.Count(high - 0.5)}";
        double tallest = bins.Heights.Max();
        return Output.TextTable.Format(
            bins.Heights.Select(
                    (runs, bin) =>
                        new[]
                        {
                            Range(bins.Edges[bin], bins.Edges[bin + 1]),
                            NumberText.Count(runs),
                            new string('#', (int)Math.Ceiling(LongestBar * runs / tallest)).PadRight(LongestBar),
                        }
                )
                .Prepend([HistogramName(report), "runs"]),
            textColumns: 0
        );
    }

    private static string HistogramName(ChanceReport report) =>
        report.Request.Outbreak is null ? report.Request.Measures[0].Text : ChanceJob.SizeName;

    private static string Selection(ChanceReport report, LargeOutbreaks large)
    {
        long all = report.Request.CountLarge(report.Result);
        string first = large.Runs.Count < all ? $"the first {NumberText.Count(large.Runs.Count)} of " : "";
        return $"Shown are {first}the {NumberText.Count(all)} that took off, with {NumberText.Count(report.Request.Outbreak!.Threshold)} new infections or more. ";
    }

    private static IEnumerable<Line> Equations(Curves? solved) =>
        solved?.Values.Select(
            (values, at) =>
                new Line(solved.Times, values, Stroke.Dashed)
                {
                    Colour = solved.Values.Length == 1 ? Black : at,
                    Label = solved.Values.Length == 1 ? "the equations" : null,
                }
        ) ?? [];

    private static IEnumerable<Line> Paths(ChanceReport report, List<(string Name, Expr Value)> shown, long[] runs, Stroke stroke)
    {
        var span = new RunSpan(report.Plan.Model, report.Plan.Options);
        var grid = new Grid(span.Start, span.End, Math.Max((span.End - span.Start) / PointsAcross, double.Epsilon));
        double[] times = [.. Enumerable.Range(0, (int)grid.Gaps + 1).Select(row => grid[row])];
        return runs.Select(run => report.Answer.Path(run, shown, grid))
            .SelectMany(path =>
                path.Select(
                    (values, at) =>
                        new Line(times, values, stroke)
                        {
                            Colour = at,
                            Label = stroke == Stroke.Solid ? span.Model.LabelOf(shown[at].Name) : null,
                        }
                )
            );
    }

    private static Chart? Sizes(ChanceReport report)
    {
        if (Bins(report, MostBins) is not { } bins)
        {
            return null;
        }

        bool isParted = report.Request.Outbreak?.Threshold is double threshold && threshold > bins.Edges[0] && threshold < bins.Edges[^1];
        return report.Request.Outbreak is not { } outbreak
            ? new Chart("Over all runs", HistogramName(report), "Runs", [bins])
            : new Chart(
                "Final size",
                "New infections by the end",
                "Runs",
                isParted ? [bins, new VerticalRule(outbreak.Threshold - 0.5) { Colour = -1 }] : [bins]
            )
            {
                Note = isParted ? report.Extinction().Replace('\n', ' ') : null,
            };
    }

    // Counts get bins of a round and whole width, since bins that held two numbers and three by turns would make a false comb.
    private static Histogram? Bins(ChanceReport report, int most)
    {
        Bucket[] values = report.Request.Histogrammed is { } measure ? report.Result.TallyOf(measure).Buckets() : [];
        if (values.Length == 0)
        {
            return null;
        }

        (double low, double high) = (values[0].Low, values[^1].High);
        bool isWhole = Array.TrueForAll(values, each => double.IsInteger(each.Low));
        double least = Math.Max((high - low) / (most - 1), isWhole || low == high ? 1 : 0),
            power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double width = power * Array.Find([1.0, 2, 5, 10], figure => figure * power >= least),
            first = width * Math.Floor(low / width);
        double[] heights = new double[(int)((high - first) / width) + 1];
        foreach (Bucket each in values)
        {
            heights[Math.Clamp((int)((((each.Low + each.High) / 2) - first) / width), 0, heights.Length - 1)] += each.Count;
        }

        return new Histogram(
            [.. Enumerable.Range(0, heights.Length + 1).Select(bin => first + (bin * width) - (isWhole ? 0.5 : 0))],
            heights
        );
    }
}
