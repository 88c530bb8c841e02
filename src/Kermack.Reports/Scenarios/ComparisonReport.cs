using System.Text.Json;
using Kermack.Algebra;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Scenarios;

/// <summary>A comparison as a table, a chart and CSV.</summary>
internal static class ComparisonReport
{
    private static readonly Stroke[] Strokes = [Stroke.Solid, Stroke.Dashed, Stroke.Dotted];

    /// <summary>A heading and a row for each scenario, with each measure followed by its difference from the baseline.</summary>
    public static List<string[]> Table(Comparison comparison) =>
        [
            ["", .. comparison.Measures.SelectMany(measure => new[] { measure.Text, "change" })],
            .. comparison.Names.Select(
                (name, row) =>
                    (string[])
                        [
                            name,
                            .. comparison.Measures.SelectMany(
                                (measure, at) =>
                                    new[]
                                    {
                                        RunText.Measure(
                                            comparison.Runs[row].Request.Run.Model,
                                            measure.Value,
                                            comparison.Runs[row].Measures[at]
                                        ),
                                        row == 0
                                            ? ""
                                            : Change(
                                                comparison.Differences(row)[at],
                                                comparison.Runs[0].Measures[at],
                                                Calendar.IsMoment(measure.Value)
                                            ),
                                    }
                            ),
                        ]
            ),
        ];

    public static Chart Chart(Comparison comparison, string title)
    {
        Model model = comparison.Runs[0].Request.Run.Model;
        bool isOneCurve = comparison.Shown.Count == 1;
        List<Layer> layers = [.. RunCharts.EventRules(comparison.Runs.SelectMany(run => run.Trajectory.Events))];
        foreach ((int scenario, RunResult run) in comparison.Runs.Index())
        {
            layers.AddRange(
                run.Curves!.Names.Select(
                    (name, at) =>
                        new Line(run.Curves.Times, run.Curves.Values[at], Strokes[at % Strokes.Length])
                        {
                            Label = isOneCurve ? comparison.Names[scenario] : $"{Greek.Display(name)}, {comparison.Names[scenario]}",
                            Colour = scenario,
                        }
                )
            );
        }

        string[] names = [.. comparison.Shown.SelectMany(curve => curve.Name.Split(" + "))];
        string unit = RunCharts.ValueLabel(model, names),
            curve = Greek.Display(comparison.Shown[0].Name);
        return RunCharts.OverTime(
            model,
            title,
            !isOneCurve || unit == curve ? unit
                : unit == "Value" ? curve
                : $"{unit} in {curve}",
            layers
        );
    }

    public static void WriteCsv(Stream stream, char separator, Comparison comparison)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header([
            "scenario",
            .. comparison.Measures.Select(measure => measure.Text),
            .. comparison.Measures.Select(measure => $"change in {measure.Text}"),
        ]);
        foreach ((int at, string name) in comparison.Names.Index())
        {
            csv.Text(name);
            csv.Numbers([.. comparison.Runs[at].Measures, .. comparison.Differences(at)]);
            csv.EndRow();
        }
    }

    // A time has no natural zero, so a percentage of it means nothing.
    private static string Change(double difference, double baseline, bool isTime)
    {
        // Two runs agree only to the solver's accuracy.
        if (!(Math.Abs(difference) > 1e-7 * Math.Abs(baseline)))
        {
            return double.IsNaN(difference) ? "" : "0";
        }

        static string Signed(double value, int figures) => (value > 0 ? "+" : "") + NumberText.Rounded(value, figures);
        return Signed(difference, 4) + (isTime || baseline == 0 ? "" : $" ({Signed(100 * difference / Math.Abs(baseline), 3)}%)");
    }
}
