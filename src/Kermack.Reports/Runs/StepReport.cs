using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Simulation;

namespace Kermack.Reports.Runs;

/// <summary>A comparison of step sizes as text, CSV and a chart.</summary>
internal sealed class StepReport(StepComparison steps, RunSpan run)
{
    private IEnumerable<int> Trials => Enumerable.Range(0, steps.Trials.Length);

    public string Text() =>
        string.Join(
            '\n',
            steps.Measures.Select((measure, at) => $"{Printable.Text(measure.Text)} by {RunText.MethodName(run.Options)}\n{Table(at)}")
        ) + (steps.Trials.Length > 1 ? "\nAn order of p means that half the step leaves 1/2^p of the error.\n" : "");

    /// <summary>A row for each measure and step.</summary>
    public void WriteCsv(Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header(["measure", "step", "value", "accurate", "error", "order"]);
        foreach ((int at, (string text, _)) in steps.Measures.Index())
        {
            foreach ((int trial, StepTrial own) in steps.Trials.Index())
            {
                csv.Text(text);
                csv.Numbers(own.Step, own.Values[at], steps.Accurate.Values[at], steps.Error(trial, at), steps.Order(trial, at));
                csv.EndRow();
            }
        }
    }

    /// <summary>One curve at each step, over the errors against the step.</summary>
    public Chart Chart(string title)
    {
        static Line[] Curve(StepTrial trial, string label, int colour) =>
            trial.Curve is { } curve
                ?
                [
                    new Line(curve.Times, curve.Values[0], colour < 0 ? Stroke.Dashed : Stroke.Solid, Dots: colour >= 0)
                    {
                        Label = label,
                        Colour = colour,
                    },
                ]
                : [];
        Layer[] curves =
        [
            .. steps.Trials.SelectMany((trial, at) => Curve(trial, $"step {NumberText.Rounded(trial.Step)}", at)),
            .. Curve(steps.Accurate, "accurate", -1),
        ];
        string name = run.Model.LabelOf(steps.Trials[0].Curve!.Names[0]);
        return RunCharts.OverTime(run.Model, title, name, curves) with
        {
            Note = $"{RunText.MethodName(run.Options)}.",
            Sequel = Errors(name),
        };
    }

    // The page's second chart has no legend, so it holds one measure and names it on the axis.
    private Chart? Errors(string drawn)
    {
        int at = Math.Max(0, steps.Measures.FindIndex(measure => measure.Text == $"final({drawn})"));
        int[] told =
        [
            .. Trials
                .Where(trial => double.IsFinite(steps.Error(trial, at)) && !steps.IsTooSmallToTell(trial, at))
                .OrderBy(trial => steps.Trials[trial].Step),
        ];
        var errors = new Line(
            Array.ConvertAll(told, trial => steps.Trials[trial].Step),
            Array.ConvertAll(told, trial => Math.Abs(steps.Error(trial, at))),
            Dots: true
        );
        return told.Length < 2
            ? null
            : new Chart("The slope is the order", "Step", $"Error of {steps.Measures[at].Text}", [errors with { Colour = -1 }])
            {
                LogX = true,
                LogY = true,
                YRange = new Interval(errors.Y.Min() / 2, Math.Max(2 * errors.Y.Max(), 6 * errors.Y.Min())),
            };
    }

    private string Table(int at)
    {
        static string Cell(double value, int figures) => double.IsFinite(value) ? NumberText.Rounded(value, figures) : "-";
        string[] Row(int trial) =>
            [
                NumberText.Rounded(steps.Trials[trial].Step),
                Cell(steps.Trials[trial].Values[at], WorkedText.HandFigures),
                steps.IsTooSmallToTell(trial, at) ? "none to 9 figures" : Cell(steps.Error(trial, at), 3),
                Cell(steps.Order(trial, at), 3),
            ];
        string[][] rows =
        [
            ["step", "value", "error", "order"],
            .. Trials.Select(Row),
            ["accurate", Cell(steps.Accurate.Values[at], 8)],
        ];
        return TextTable.Format(rows.Select(row => steps.Trials.Length > 1 ? row : [.. row.Take(3)]));
    }
}
