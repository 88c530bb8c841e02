using Kermack.Algebra;
using Kermack.Ensembles;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Ensembles;

/// <summary>The curves of many runs, as medians within bands.</summary>
internal static class FanChart
{
    public const string Legend = "Lines are medians; the bands hold 50% and 95% of the runs";

    /// <param name="title">The title.</param>
    /// <param name="result">A job with series.</param>
    /// <param name="shown">The names of the columns to draw. Each takes the colour of its place in this list.</param>
    public static Chart Of(string title, JobResult result, IReadOnlyList<string> shown)
    {
        (Model model, List<string> names) = (result.Job.Plan.Model, [.. result.Job.ColumnNames]);
        Layer[] layers =
        [
            .. shown.SelectMany((name, at) => Layers(result.Times, result.Series[names.IndexOf(name)], model.LabelOf(name), at)),
        ];
        return RunCharts.OverTime(model, title, RunCharts.ValueLabel(model, shown), [.. layers.OrderBy(layer => layer is Line)]) with
        {
            Note = $"{NumberText.Count(result.Job.Runs - result.Failures.Count)} runs. {Legend} at each time.",
        };
    }

    public static Layer[] Layers(double[] x, Distribution[] y, string? label, int colour) =>
        [
            new Band(x, [.. y.Select(each => each.Q025)], [.. y.Select(each => each.Q975)]) { Colour = colour },
            new Band(x, [.. y.Select(each => each.Q25)], [.. y.Select(each => each.Q75)]) { Colour = colour },
            new Line(x, [.. y.Select(each => each.Median)]) { Label = label, Colour = colour },
        ];
}
