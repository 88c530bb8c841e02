using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Questions.Gathering;
using Kermack.Questions.Wording;
using Kermack.Reports.Output;
using Kermack.Simulation;

namespace Kermack.Reports.Runs;

/// <summary>The parts of a run's report for a person. Each is empty where there is nothing to say.</summary>
internal static class RunText
{
    public static string MethodName(SimulationOptions options) =>
        options.Method == Method.Euler ? "Euler's method"
        : options.Method == Method.Heun ? "Heun's method"
        : "Runge-Kutta (RK4)";

    public static string MethodAndStep(SimulationOptions options) =>
        $"{MethodName(options)} with step {NumberText.Rounded(options.Step!.Value)}";

    public static string Summaries(RunResult result) =>
        result.Summaries.Length == 0
            ? ""
            : TextTable.Format([
                ["", "start", "peak", $"at {Greek.Display(result.Request.Run.Model.Parts.TimeName)}", "end"],
                .. result.Summaries.Select(each => (string[])[each.Name, .. Cells(result.Request.Run.Model, each)]),
            ]);

    /// <summary>The start, the peak, its time and the end.</summary>
    public static string[] Cells(Model model, Summary curve) =>
        [
            NumberText.Rounded(curve.Start),
            NumberText.Rounded(curve.Peak),
            Calendar.Moment(model, curve.PeakTime),
            NumberText.Rounded(curve.End),
        ];

    public static string Measures(RunResult result) =>
        Measures(result.Request.Run.Model, result.Request.Measures, result.Measures, Figures(result));

    public static string Measures(MeasuresAside aside) => Measures(aside.Model, aside.Asked, aside.Values);

    public static string Measures(Model model, List<(string Text, Expr Value)> measures, double[] values, int figures = 6) =>
        TextTable.Format(
            measures.Select((measure, at) => new[] { measure.Text, Measure(model, measure.Value, values[at], figures) }),
            textColumns: 2,
            indent: 0
        );

    /// <summary>A measure's value, and for a moment in a dated model its date.</summary>
    public static string Measure(Model model, Expr measure, double value, int figures = 6) =>
        Calendar.IsMoment(measure) && !double.IsNaN(value) ? Calendar.Moment(model, value, figures) : Measure(measure, value, figures);

    public static string Measure(Expr measure, double value, int figures = 6) =>
        double.IsNaN(value) && measure.Name == Language.Binding.MeasureNames.When ? "never" : NumberText.Rounded(value, figures);

    public static string Rows(RunResult result)
    {
        (TimeSeries series, Model model) = (result.Series!, result.Request.Run.Model);
        bool hasDates = series.Times.All(time => Calendar.Days(model, time) is var days && Math.Abs(days - Math.Round(days)) < 1e-9);
        string[] Dated(string? date) => hasDates ? [date ?? ""] : [];
        return TextTable.Format(
            [
                [.. Dated("date"), result.TimeKey, .. series.Names],
                .. series.Times.Select(
                    (time, row) =>
                        (string[])
                            [
                                .. Dated(Calendar.Date(model, time)),
                                NumberText.Rounded(time, 12),
                                .. series.Names.Select((_, at) => NumberText.Rounded(series.Column(at)[row], Figures(result))),
                            ]
                ),
            ],
            textColumns: 0
        );
    }

    public static string Events(RunResult result) => Events(result.Trajectory.Events);

    public static string Events(IEnumerable<Occurrence> events) =>
        TextTable.Format(
            events
                .GroupBy(occurrence => occurrence.Label)
                .Take(20)
                .Select(same =>
                    new[]
                    {
                        $"Event '{same.Key}' at {Printable.List(same.Select(occurrence => NumberText.Rounded(occurrence.Time)), most: 5)}",
                    }
                ),
            indent: 0
        );

    public static string Deviations(RunResult result) =>
        result.Deviations.Length == 0
            ? ""
            : $"{MethodAndStep(result.Request.Run.Options)} ends this far from the accurate solution:\n"
                + TextTable.Format([
                    ["", "ends at", "accurate", "error", ""],
                    .. result.Deviations.Select(each =>
                        new[]
                        {
                            each.Name,
                            NumberText.Rounded(each.Value),
                            NumberText.Rounded(each.Accurate),
                            Error(each),
                            Percentage(each),
                        }
                    ),
                ]);

    private static int Figures(RunResult result) => result.Request.Run.Options.IsFixedStep ? WorkedText.HandFigures : 6;

    // Past nine figures the accurate solution is no judge.
    private static bool IsTooSmallToTell(Deviation each) => Math.Abs(each.Value - each.Accurate) <= 1e-9 * Math.Abs(each.Accurate);

    public static string Error(Deviation each) =>
        IsTooSmallToTell(each) ? "none to 9 figures" : NumberText.Rounded(each.Value - each.Accurate, 3);

    private static string Percentage(Deviation each) =>
        IsTooSmallToTell(each) || each.Accurate == 0 ? "" : $"({NumberText.Rounded(100 * Math.Abs((each.Value / each.Accurate) - 1), 2)}%)";
}
