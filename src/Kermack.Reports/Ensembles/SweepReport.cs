using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Sweeps;
using Kermack.Reports.Output;

namespace Kermack.Reports.Ensembles;

/// <summary>A finished sweep as text and as JSON.</summary>
internal sealed class SweepReport(JobResult result, SweepDesign design, ulong? seed, Func<Option, string> word)
{
    /// <summary>In the order of <see cref="Sampling"/>.</summary>
    public static readonly string[] SamplingNames = ["sobol", "lhs", "random"];

    private static readonly string[] SamplingWords = ["a Sobol sample", "a Latin hypercube", "independent draws"];

    public string Heading(string title) =>
        $"{title}: {JobText.Runs(result, seed)}{(design.Sampling is { } kind ? $", {SamplingWords[(int)kind]}" : "")}\n"
        + TextTable.Format(design.Variations.Select(each => new[] { each.Name, Values(each) }), textColumns: 2);

    public void Write(Utf8JsonWriter json, bool withSeries)
    {
        JobJson.WriteRuns(json, result, seed, word);
        json.WriteStrings("varied", result.Job.InputNames);
        json.WriteString("sample", design.Sampling is { } kind ? SamplingNames[(int)kind] : null);
        JobJson.WriteMeasures(json, result);
        if (withSeries)
        {
            JobJson.WriteSeries(json, result);
        }
    }

    private static string Values(Variation variation)
    {
        if (variation.Steps is not (long count, var at))
        {
            return $"drawn from {variation.Prior}";
        }

        return count <= 6
            ? string.Join(", ", Enumerable.Range(0, (int)count).Select(step => NumberText.Rounded(at(step))))
            : $"{NumberText.Count(count)} values from {NumberText.Rounded(at(0))} to {NumberText.Rounded(at(count - 1))}"
                + (variation.IsLogarithmic ? ", in equal ratios" : "");
    }
}
