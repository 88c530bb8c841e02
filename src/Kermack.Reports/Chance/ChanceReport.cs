using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Reports.Ensembles;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Chance;

/// <summary>Finished stochastic runs as text, JSON and tables. Each text is empty where there is nothing to say.</summary>
internal sealed class ChanceReport(ChanceRequest request, JobResult result, Func<Option, string> word)
{
    private readonly Lazy<Extinction?> _extinction = new(() => request.ExtinctionIn(result));

    public ChanceRequest Request => request;

    public JobResult Result => result;

    public RunPlan Plan => request.Job.Plan;

    public bool IsOneRun => request.Job.Runs == 1;

    /// <summary>Such as "1,000 runs, seed 7, exact".</summary>
    public string Runs =>
        $"{JobText.Runs(result, Plan.Seed)}, {(ChanceEngine.StepOf(Plan) is double step ? $"in leaps of {NumberText.Rounded(step)}" : "exact")}";

    /// <summary>The model's events in the first run.</summary>
    public IReadOnlyList<Occurrence> Events =>
        field ??= Plan.Model.Parts.Events.Count == 0 ? [] : SamplePath.Changes(Plan, 0, [], (_, _) => { });

    public List<Diagnostic> Warnings =>
        [.. result.Warnings().Where(found => !IsOneRun || found.Code != Code.UndefinedInRuns), .. ChanceEngine.Warnings(Plan)];

    private string TimeKey => request.Job.ColumnNames.Contains("t") ? Plan.Model.Parts.TimeName : "t";

    public string Measures() =>
        IsOneRun
            ? RunText.Measures(Plan.Model, request.Measures, Array.ConvertAll(result.Measures, each => each.Mean))
            : JobText.Measures(result);

    public string Extinction()
    {
        if (IsOneRun || _extinction.Value is not { } found)
        {
            return "";
        }

        string whose = request.Outbreak!.Kinds is [var first, _, ..] ? $" in the population of {first.Name}" : "";
        string few = $"fewer than {NumberText.Count(found.Threshold)} new infections{whose}";
        bool ratesChange =
            Plan.Model.Parts.Events.Count > 0 || Plan.Model.Layout.Series.Count > 0 || (Plan.Model.Layout.Ops & Expr.Time.Ops) != 0;
        return $"The infection died out early in {Percent(found.Chance)} of the runs (95% interval {Percent(found.Lower)} to {Percent(found.Upper)}).\n"
            + $"Early means that it was gone by the end after {few}.\n"
            + (
                found.BranchingProcess is double theory
                    ? $"The branching process gives {Percent(theory)}{(ratesChange ? ", if the rates of the start were to hold" : "")}.\n"
                    : ""
            )
            + (
                found.Undecided > 0
                    ? $"In another {Percent(found.Undecided)} it had made {few} and was still there. A later {word(Mention.Until.Option)} would tell.\n"
                    : ""
            );
    }

    /// <summary>Where some runs fizzle and some take off, the mean of all describes neither.</summary>
    public string LargeOutbreaks() =>
        request.OfLargeOutbreaks(result) is [{ Count: > 0, Undefined: > 0 } first, ..] large
            ? $"In the {NumberText.Count(first.Count)} {(first.Count == 1 ? "run" : "runs")} where it took off:\n"
                + JobText.Table(request.Job.MeasureNames.Zip(large.Select(each => each with { Undefined = 0 })))
            : "";

    /// <summary>The series for a person: one run's values, or the mean and the deviation of many.</summary>
    public string Rows()
    {
        string[] Cells(string mean, string deviation) => IsOneRun ? [mean] : [mean, deviation];
        return TextTable.Format(
            [
                [TimeKey, .. request.Job.ColumnNames.SelectMany(name => Cells(IsOneRun ? name : $"mean {name}", "sd"))],
                .. result.Times.Select(
                    (time, row) =>
                        (string[])
                            [
                                NumberText.Rounded(time, 12),
                                .. result.Series.SelectMany(column =>
                                    Cells(
                                        NumberText.Rounded(column[row].Mean, IsOneRun ? 15 : 6),
                                        NumberText.Rounded(column[row].StandardDeviation, 4)
                                    )
                                ),
                            ]
                ),
            ],
            textColumns: 0
        );
    }

    /// <summary>A row for each time, with the statistics of each column.</summary>
    public void WriteBands(Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header([
            TimeKey,
            .. request.Job.ColumnNames.SelectMany(name => JobJson.Summary.Select(statistic => $"{name}_{statistic.Key}")),
        ]);
        foreach ((int row, double time) in result.Times.Index())
        {
            csv.Numbers([time, .. result.Series.SelectMany(column => JobJson.Summary.Select(statistic => statistic.Of(column[row])))]);
            csv.EndRow();
        }
    }

    /// <summary>The first run, at every change or on the grid.</summary>
    public void WritePath(Stream stream, char separator, List<(string Name, Expr Value)> columns, bool isOnGrid)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header([
            columns.Exists(column => column.Name == "t") ? Plan.Model.Parts.TimeName : "t",
            .. columns.Select(column => column.Name),
        ]);
        void Write(double time, ReadOnlySpan<double> values)
        {
            csv.Numbers(time);
            csv.Numbers(values);
            csv.EndRow();
        }

        List<Expr> values = columns.ConvertAll(column => column.Value);
        if (!isOnGrid)
        {
            SamplePath.Changes(Plan, 0, values, Write);
            return;
        }

        TimeSeries.RequireWithinLimit(request.Grid, columns.Count);
        double[][] path = SamplePath.OnGrid(Plan, 1, values, request.Grid)[0];
        for (int row = 0; row <= request.Grid.Gaps; row++)
        {
            Write(request.Grid[row], Array.ConvertAll(path, column => column[row]));
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        JobJson.WriteRuns(json, result, Plan.Seed, word);
        json.WriteString("method", Plan.Chance.ToString()!.ToLowerInvariant());
        json.WriteValue("step", ChanceEngine.StepOf(Plan));
        json.WriteString("time_unit", Plan.Model.TimeUnit);
        JobJson.WriteMeasures(json, result);
        if (_extinction.Value is { } found)
        {
            json.WriteNamed(
                "early_extinction",
                ["chance", "lower", "upper", "threshold", "undecided", "branching_process"],
                [found.Chance, found.Lower, found.Upper, found.Threshold, found.Undecided, found.BranchingProcess ?? double.NaN]
            );
        }
        else
        {
            json.WriteNull("early_extinction");
        }

        JobJson.WriteSeries(json, result);
    }

    private static string Percent(double share) => $"{NumberText.Rounded(100 * share, share is > 0.999 and < 1 ? 6 : 3)}%";
}
