using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Reports.Ensembles;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Chance;

/// <summary>Finished stochastic runs as text and tables. Each text is empty where there is nothing to say.</summary>
internal sealed class ChanceReport(ChanceAnswer answer, Func<Option, string> word)
{
    public ChanceAnswer Answer => answer;

    public ChanceJob Request => answer.Asked;

    public JobResult Result => answer.Result;

    public RunPlan Plan => answer.Plan;

    public bool IsOneRun => answer.Runs == 1;

    /// <summary>Such as "1,000 runs, seed 7, exact".</summary>
    public string Runs => $"{JobText.Runs(Result, Plan.Seed)}, {Method}";

    private string Method =>
        !Plan.HasJumps ? "the equations with random draws"
        : ChanceEngine.StepOf(Plan) is double step ? $"in leaps of {NumberText.Rounded(step)}"
        : "exact";

    private string TimeKey => Request.Job.ColumnNames.Contains("t") ? Plan.Model.Parts.TimeName : "t";

    public string Measures() =>
        IsOneRun
            ? RunText.Measures(Plan.Model, Request.Measures, Array.ConvertAll(Result.Measures, each => each.Mean))
            : JobText.Measures(Result);

    public string Extinction()
    {
        if (IsOneRun || answer.EarlyExtinction is not { } found)
        {
            return "";
        }

        string whose = Request.Outbreak!.Kinds is [var first, _, ..] ? $" in the population of {first.Name}" : "";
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
        Request.OfLargeOutbreaks(Result) is [{ Count: > 0, Undefined: > 0 } first, ..] large
            ? $"In the {NumberText.Count(first.Count)} {(first.Count == 1 ? "run" : "runs")} where it took off:\n"
                + JobText.Table(Request.Job.MeasureNames.Zip(large.Select(each => each with { Undefined = 0 })))
            : "";

    /// <summary>The series for a person: one run's values, or the mean and the deviation of many.</summary>
    public string Rows()
    {
        string[] Cells(string mean, string deviation) => IsOneRun ? [mean] : [mean, deviation];
        return TextTable.Format(
            [
                [TimeKey, .. Request.Job.ColumnNames.SelectMany(name => Cells(IsOneRun ? name : $"mean {name}", "sd"))],
                .. Result.Times.Select(
                    (time, row) =>
                        (string[])
                            [
                                NumberText.Rounded(time, 12),
                                .. Result.Series.SelectMany(column =>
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
            .. Request.Job.ColumnNames.SelectMany(name => JobJson.Summary.Select(statistic => $"{name}_{statistic.Key}")),
        ]);
        foreach ((int row, double time) in Result.Times.Index())
        {
            csv.Numbers([time, .. Result.Series.SelectMany(column => JobJson.Summary.Select(statistic => statistic.Of(column[row])))]);
            csv.EndRow();
        }
    }

    /// <summary>The first run, at every change or on the grid.</summary>
    public void WritePath(Stream stream, char separator, bool isOnGrid)
    {
        using var csv = new CsvRows(stream, separator);
        List<(string Name, Expr Value)> columns = answer.PathColumns;
        csv.Header([
            columns.Exists(column => column.Name == "t") ? Plan.Model.Parts.TimeName : "t",
            .. columns.Select(column => column.Name),
        ]);
        if (!isOnGrid)
        {
            answer.Changes(csv.Row);
            return;
        }

        TimeSeries.RequireWithinLimit(Request.Grid, columns.Count);
        double[][] path = answer.Paths(1, columns, Request.Grid)[0];
        for (int row = 0; row <= Request.Grid.Gaps; row++)
        {
            csv.Row(Request.Grid[row], Array.ConvertAll(path, column => column[row]));
        }
    }

    private static string Percent(double share) => $"{NumberText.Rounded(100 * share, share is > 0.999 and < 1 ? 6 : 3)}%";
}
