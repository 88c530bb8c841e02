using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Reports.Output;

namespace Kermack.Reports.Ensembles;

/// <summary>The text that all jobs of many runs share.</summary>
internal static class JobText
{
    /// <summary>Such as "1,000 runs (3 failed), seed 7".</summary>
    public static string Runs(JobResult result, ulong? seed) =>
        $"{NumberText.Count(result.Job.Runs)} {(result.Job.Runs == 1 ? "run" : "runs")}"
        + (result.Failures.Count > 0 ? $" ({NumberText.Count(result.Failures.Count)} failed)" : "")
        + (seed is null ? "" : $", seed {seed}");

    /// <summary>A table with a line for each measure.</summary>
    public static string Measures(JobResult result) => Table(result.Job.MeasureNames.Zip(result.Measures));

    public static string Table(IEnumerable<(string Name, Distribution Value)> rows)
    {
        (string Name, Distribution Value)[] all = [.. rows];
        bool lacksSome = Array.Exists(all, row => row.Value.Undefined > 0);
        string[] Line(string name, Distribution each) =>
            [
                name,
                .. new[] { each.Mean, each.StandardDeviation, each.Min, each.Q025, each.Median, each.Q975, each.Max }.Select(Figure),
                lacksSome ? NumberText.Count(each.Undefined) : "",
            ];

        string[] heading = ["", "mean", "sd", "min", "2.5%", "median", "97.5%", "max", lacksSome ? "undefined in" : ""];
        return all.Length == 0 ? "" : TextTable.Format([heading, .. all.Select(row => Line(row.Name, row.Value))]);
    }

    private static string Figure(double value) => double.IsNaN(value) ? "-" : NumberText.Rounded(value, 5);
}
