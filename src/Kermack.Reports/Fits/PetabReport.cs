using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Formats.Petab;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Questions;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>A PEtab problem's result as text, and as the format's simulation table.</summary>
internal sealed class PetabReport(PetabAnswer answer, Func<Option, string> word)
{
    private const int MostListedSeries = 12;

    private readonly PetabResult _result = answer.Result;

    public string Heading()
    {
        static string Described(IGrouping<string, double> times) =>
            $"  {times.Key}: {Counted(times.Count(), "row")} "
            + (times.Min() == times.Max() ? "at " : $"from {TimeText(times.Min())} to ")
            + $"{TimeText(times.Max())}\n";

        ILookup<string, double> series = _result
            .Series.SelectMany(fitted => fitted.Series.Times.Select(time => (fitted.Series.Name, time)))
            .ToLookup(pair => pair.Name, pair => pair.time);
        int runs = _result.Problem.Fit.Experiments.Count;
        return Printable.Text(
            $"{answer.Title}\nA PEtab problem with {Counted(_result.Simulations.Length, "measurement")} in {Counted(runs, "run")}\n"
                + string.Concat(series.Take(MostListedSeries).Select(Described))
                + (series.Count > MostListedSeries ? $"  and {series.Count - MostListedSeries} more\n" : "")
                + (
                    _result.Measures.Count > 0 && runs > 1
                        ? $"Measures are of the condition {_result.Problem.Asked.Condition}; {word(Mention.Scenario.Option)} chooses another.\n"
                        : ""
                )
                + (
                    _result.Problem.File.Studies.Any(study => study.Visualizations.Length > 0)
                        ? "Its visualization tables are not used.\n"
                        : ""
                )
        );
    }

    public string Values() =>
        _result.Fit is { } fit
            ? FitText.Estimates(fit)
            : TextTable.Format([
                ["", "Nominal"],
                .. answer.Parameters.Concat(_result.Measures).Select(pair => new[] { pair.Key, NumberText.Rounded(pair.Value.Value, 5) }),
            ]);

    public string Method() =>
        (
            _result.Fit is { } fit
                ? FitText.Method(fit)
                : $"Log-likelihood {NumberText.Rounded(_result.LogLikelihood, 7)} at the nominal values; nothing was estimated.\n"
        ) + $"Chi-squared {NumberText.Rounded(_result.ChiSquared, 7)}.\n";

    /// <summary>The measurement table, with <c>simulation</c> in place of <c>measurement</c>.</summary>
    public void WriteTable(Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        string[] columns =
        [
            .. _result.Simulations.SelectMany(row => row.Measurement.Row.Columns).Distinct().Where(name => name != "simulation"),
        ];
        csv.Header(columns.Select(name => name == MeasurementTable.Value ? "simulation" : name));
        foreach (Simulated row in _result.Simulations)
        {
            foreach (string column in columns)
            {
                string text = row.Measurement.Row[column];
                if (column == MeasurementTable.Value || (text.StartsWith('-') && PetabRow.Parse(text) is not null))
                {
                    csv.Numbers(column == MeasurementTable.Value ? row.Value : PetabRow.Parse(text)!.Value);
                }
                else
                {
                    csv.Text(text);
                }
            }

            csv.EndRow();
        }
    }

    private static string Counted(int count, string thing) => $"{NumberText.Count(count)} {thing}{(count == 1 ? "" : "s")}";

    private static string TimeText(double time) => double.IsFinite(time) ? NumberText.Rounded(time) : "the steady state";
}
