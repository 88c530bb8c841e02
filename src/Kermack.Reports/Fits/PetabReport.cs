using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Formats.Petab;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>A PEtab problem's result as text, as JSON and as the format's simulation table.</summary>
internal sealed class PetabReport(string title, PetabResult result, Func<Option, string> word)
{
    // Bands need draws of all the unknowns, which for more than this take far longer than the fit.
    private const int MostBandedUnknowns = 12;
    private const int MostListedSeries = 12;

    public string Title => title;

    public PetabResult Result => result;

    public IReadOnlyList<Diagnostic> Warnings =>
        [.. result.Fit?.Warnings ?? result.Problem.Fit.Warnings, .. result.Fit?.PredictionWarnings ?? []];

    /// <summary>The prediction of each series, where there is one.</summary>
    public Prediction[]? Bands()
    {
        if (result.Fit is not { } fit || (fit.Chains is null && fit.Values.Length > MostBandedUnknowns))
        {
            return null;
        }

        return [.. fit.Problem.Experiments.SelectMany(experiment => Prediction.Of(fit, experiment))];
    }

    public string Heading()
    {
        static string Described(IGrouping<string, double> times) =>
            $"  {times.Key}: {Counted(times.Count(), "row")} "
            + (times.Min() == times.Max() ? "at " : $"from {TimeText(times.Min())} to ")
            + $"{TimeText(times.Max())}\n";

        ILookup<string, double> series = result
            .Series.SelectMany(fitted => fitted.Series.Times.Select(time => (fitted.Series.Name, time)))
            .ToLookup(pair => pair.Name, pair => pair.time);
        int runs = result.Problem.Fit.Experiments.Count;
        return Printable.Text(
            $"{title}\nA PEtab problem with {Counted(result.Simulations.Length, "measurement")} in {Counted(runs, "run")}\n"
                + string.Concat(series.Take(MostListedSeries).Select(Described))
                + (series.Count > MostListedSeries ? $"  and {series.Count - MostListedSeries} more\n" : "")
                + (
                    result.Measures.Count > 0 && runs > 1
                        ? $"Measures are of the condition {result.Problem.Asked.Condition}; {word(Mention.Scenario.Option)} chooses another.\n"
                        : ""
                )
                + (
                    result.Problem.File.Studies.Any(study => study.Visualizations.Length > 0)
                        ? "Its visualization tables are not used.\n"
                        : ""
                )
        );
    }

    public string Values() =>
        result.Fit is { } fit
            ? FitText.Estimates(fit)
            : TextTable.Format([
                ["", "Nominal"],
                .. Nominal().Concat(result.Measures).Select(pair => new[] { pair.Key, NumberText.Rounded(pair.Value.Value, 5) }),
            ]);

    public string Method() =>
        (
            result.Fit is { } fit
                ? FitText.Method(fit)
                : $"Log-likelihood {NumberText.Rounded(result.LogLikelihood, 7)} at the nominal values; nothing was estimated.\n"
        ) + $"Chi-squared {NumberText.Rounded(result.ChiSquared, 7)}.\n";

    public void WriteJson(Utf8JsonWriter json)
    {
        if (result.Fit is { } fit)
        {
            FitJson.Write(json, fit);
        }
        else
        {
            json.WriteValue("log_likelihood", result.LogLikelihood);
            json.WriteValue("aic", 2 * (result.Problem.Parameters.Evaluated.Count - result.LogLikelihood));
            FitJson.WriteEstimates(json, "parameters", Nominal());
            FitJson.WriteEstimates(json, "measures", result.Measures);
            json.WriteNumber("observations", result.Simulations.Length);
        }

        json.WriteValue("chi2", result.ChiSquared);
        json.WriteString("measures_condition", result.Problem.Asked.Condition);
        json.WriteObjects("simulations", result.Simulations, row =>
        {
            json.WriteString("observable", row.Measurement.Observable.Id);
            json.WriteString("condition", row.Measurement.Condition);
            json.WriteString("preequilibration", row.Measurement.Before is { Length: > 0 } before ? before : null);
            json.WriteValue("t", double.IsFinite(row.Measurement.Time) ? row.Measurement.Time : null);
            json.WriteValue("observed", row.Measurement.Value);
            json.WriteValue("fitted", row.Value);
            json.WriteValue("residual", row.Residual);
        });
    }

    /// <summary>The measurement table, with <c>simulation</c> in place of <c>measurement</c>.</summary>
    public void WriteTable(Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        string[] columns =
        [
            .. result.Simulations.SelectMany(row => row.Measurement.Row.Columns).Distinct().Where(name => name != "simulation"),
        ];
        csv.Header(columns.Select(name => name == MeasurementTable.Value ? "simulation" : name));
        foreach (Simulated row in result.Simulations)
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

    private Dictionary<string, Estimate> Nominal() =>
        result.Problem.Parameters.Evaluated.ToDictionary(pair => pair.Key, pair => new Estimate(pair.Value, null, null));
}
