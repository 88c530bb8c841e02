using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Questions;
using Kermack.Questions.Wording;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>The fits of all labels side by side, for a person to read.</summary>
internal static class FitEachText
{
    // With their intervals, more than these would not go on one line.
    private const int MostAcross = 3;

    public static string Heading(FitEachAnswer report) =>
        Printable.Text(
            $"{report.Title}\nFitted to {report.Fits.Values.First().Binding.Data.Name}, to each {report.Column} by itself: "
                + $"{NumberText.Count(report.Fits.Count)} of {NumberText.Count(report.All.Count)} fits were made. "
                + report.Fits.Values.First().Fit.Options switch
                {
                    { Evaluate: true } => "These are the model's own values, with no search.\n",
                    { Map: true } => "In brackets are 95% intervals. The priors count in them and in the estimates.\n",
                    _ => "In brackets are 95% intervals.\n",
                }
        );

    /// <summary>A table of how each fit went, and then tables of the estimates, a few to each.</summary>
    public static string Estimates(FitEachAnswer report)
    {
        static string[] Outcome(LabelledFit each) =>
            each.Answer is not { Fit: var fit } answer
                ? [each.Label, "", "", "", $"failed: {each.Failure!.Diagnostics[0].Code}"]
                :
                [
                    each.Label,
                    NumberText.Count(fit.Problem.Rows),
                    NumberText.Rounded(fit.LogLikelihood, 7),
                    NumberText.Rounded(fit.Aic, 7),
                    string.Join(' ', answer.Warnings.Select(found => found.Code).Distinct()),
                ];
        return string.Join(
            '\n',
            Tables(report, each => each.Fit.Parameters.Concat(each.Fit.Measures).SelectMany(pair => Cells(each.Fit, pair.Key, pair.Value)))
                .Prepend(
                    TextTable.Format([
                        [report.Column, "Rows", "Log-likelihood", "AIC", "Warnings"],
                        .. report.All.Select(Outcome),
                    ])
                )
        );
    }

    /// <summary>The latest value of each curve, and where each forecast ends.</summary>
    public static string Bands(FitEachAnswer report)
    {
        static IEnumerable<(string, string)> Latest(FitAnswer fit) =>
            from column in fit.CurveColumns
            let now = BandText.LastKnown(fit)
            select (column.Name, $"{fit.Binding.TimeText(fit.Curves[0].Times[now])}: {BandText.Cell(fit.Curves[0], column.Name, now)}");
        static IEnumerable<(string, string)> Ends(FitAnswer fit) =>
            from forecast in fit.Forecasts
            from ahead in forecast.Series
            select (
                ahead.Series.Name + (fit.Forecasts.Count > 1 ? $", {forecast.Scenario}" : ""),
                $"{fit.Binding.TimeText(ahead.Series.Times[^1])}: {BandText.Cell(ahead, ahead.Series.Times.Length - 1)}"
            );
        static string[] Under(string caption, string[] tables) => tables.Length == 0 ? [] : [$"{caption}\n{string.Join('\n', tables)}"];
        return string.Join(
            '\n',
            Under("The curves at the last row", Tables(report, Latest)).Concat(Under("The end of each forecast", Tables(report, Ends)))
        );
    }

    // Each label may have its own t = 0, so only dates can be compared.
    private static (string Name, string Text)[] Cells(FitResult fit, string name, Estimate estimate) =>
        FitDates.Of(fit, name, estimate) is [{ } date, var lower, var upper]
            ? [(name, Cell(estimate)), ($"{name} as a date", $"{date} ({lower ?? "open"} to {upper ?? "open"})")]
            : [(name, Cell(estimate))];

    private static string Cell(Estimate estimate)
    {
        static string Figure(double? value) => value is double number ? NumberText.Rounded(number, 4) : "open";
        return double.IsNaN(estimate.Value)
            ? "undefined"
            : $"{Figure(estimate.Value)} ({Figure(estimate.Lower)} to {Figure(estimate.Upper)})";
    }

    private static string[] Tables(FitEachAnswer report, Func<FitAnswer, IEnumerable<(string Name, string Text)>> cellsOf)
    {
        (string Label, ILookup<string, string> Cells)[] rows =
        [
            .. report.Fits.Select(each => (each.Key, cellsOf(each.Value).ToLookup(cell => cell.Name, cell => cell.Text))),
        ];
        return
        [
            .. rows.SelectMany(row => row.Cells, (_, cell) => cell.Key)
                .Distinct()
                .Chunk(MostAcross)
                .Select(names =>
                    TextTable.Format([
                        [report.Column, .. names],
                        .. rows.Select(row => (string[])[row.Label, .. names.Select(name => row.Cells[name].FirstOrDefault(""))]),
                    ])
                ),
        ];
    }
}
