using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Ensembles;

namespace Kermack.Questions.Json;

/// <summary>The JSON that all jobs of many runs share.</summary>
internal static class JobJson
{
    /// <summary>The statistics that describe the values themselves.</summary>
    public static readonly (string Key, Func<Distribution, double> Of)[] Summary =
    [
        ("mean", each => each.Mean),
        ("sd", each => each.StandardDeviation),
        ("min", each => each.Min),
        ("max", each => each.Max),
        ("median", each => each.Median),
        ("q025", each => each.Q025),
        ("q25", each => each.Q25),
        ("q75", each => each.Q75),
        ("q975", each => each.Q975),
    ];

    private static readonly (string Key, Func<Distribution, double> Of)[] Statistics =
    [
        .. Summary,
        ("count", each => each.Count),
        ("undefined", each => each.Undefined),
        ("quantile_error", each => each.QuantileError),
    ];

    /// <summary>Writes <c>title</c>, <c>runs</c>, <c>seed</c>, <c>failed</c> and <c>failures</c>.</summary>
    public static void WriteRuns(Utf8JsonWriter json, JobResult result, ulong? seed, Func<Option, string> word)
    {
        json.WriteString("title", result.Job.Plan.Model.Title);
        json.WriteNumber("runs", result.Job.Runs);
        if (seed is ulong known)
        {
            json.WriteNumber("seed", known);
        }
        else
        {
            json.WriteNull("seed");
        }

        json.WriteNumber("failed", result.Failures.Count);
        json.WriteObjects("failures", result.Failures.Kinds, kind =>
        {
            json.WriteString("code", kind.Cause.Code);
            json.WriteNumber("count", kind.Count);
            json.WriteNumber("first_run", kind.FirstRun + 1);
            json.WriteString("message", kind.Cause.Worded(word).Message);
        });
    }

    /// <summary>Writes <c>measures</c>, with a summary for each.</summary>
    public static void WriteMeasures(Utf8JsonWriter json, JobResult result) => json.WriteObject("measures", () =>
        {
            foreach ((string name, Distribution measure) in result.Job.MeasureNames.Zip(result.Measures))
            {
                json.WriteNamed(name, Statistics.Select(statistic => statistic.Key), Statistics.Select(statistic => statistic.Of(measure)));
            }
        });

    /// <summary>Writes <c>series</c>: the times, and for each column a summary of lists.</summary>
    public static void WriteSeries(Utf8JsonWriter json, JobResult result) => json.WriteObject("series", () =>
        {
            json.WriteValues(result.Job.ColumnNames.Contains("t") ? result.Job.Plan.Model.Parts.TimeName : "t", result.Times);
            foreach ((string name, Distribution[] column) in result.Job.ColumnNames.Zip(result.Series))
            {
                WriteCurve(json, name, column);
            }
        });

    /// <summary>Writes a summary of lists, with an entry for each time.</summary>
    public static void WriteCurve(Utf8JsonWriter json, string name, IReadOnlyList<Distribution> curve) =>
        json.WriteObject(name, () => Array.ForEach(Statistics, statistic => json.WriteValues(statistic.Key, curve.Select(statistic.Of))));
}
