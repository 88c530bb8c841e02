using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Web.Routes;

/// <summary>One run, with its peak and threshold marked; or with a fixed step, beside the accurate curves.</summary>
internal static class RunRoute
{
    private const int MostValues = 2_000_000,
        MostPeaks = 3,
        MostCompartmentsAnalysed = 300;

    public static Reply Answer(Call call)
    {
        Model model = call.Model;
        var run = RunSpan.Checked(model, call.Options);
        (Grid grid, List<(string Name, Expr Value)> columns) = (TimeSeries.GridOf(run, null), TimeSeries.AllColumns(model));
        if ((grid.Gaps + 1.0) * columns.Count is > MostValues and var count)
        {
            throw Limits.Exceeded(
                $"The run would have {NumberText.Count(count)} values",
                $"{NumberText.Count(MostValues)} in the workbench",
                "Take a longer step or fewer groups, or use the command."
            );
        }

        bool isFixed = run.Options.IsFixedStep;
        var result = new RunResult(
            new RunRequest(run, grid, columns)
            {
                Shown = call.Question.By && model.Parts.Indices.Count > 0 ? Shown.ByGroup(model, null, null) : Shown.Totals(model),
                Measures = call.Measures,
                WantsSeries = true,
                WantsCurves = true,
                WantsSummary = !isFixed,
                WantsWorkedSteps = isFixed,
            }
        );
        Invasion? invasion =
            isFixed || model.Compartments.Count > MostCompartmentsAnalysed || InfectionCode.Of(model).Linear.Entries.Length == 0
                ? null
                : new Invasion(model, null, call.Cancellation);
        return call.Answer(
            () => Chart(call, result, invasion),
            result.WriteCsv,
            () => result.Warnings,
            json => RunJson.Write(json, result),
            json =>
            {
                json.WriteString("text", string.Join('\n', RunText.Summaries(result), RunText.Events(result), RunText.Deviations(result)));
                json.WriteObjects("figures", Figures(result, invasion), figure =>
                {
                    json.WriteString("label", figure.Label);
                    json.WriteString("value", figure.Value);
                });
            }
        );
    }

    // Where rates change during a run, R0 and the threshold belong to those of the start.
    private static string When(Model model) =>
        model.Parts.Events.Count > 0 || model.Layout.Series.Count > 0 || (model.Layout.Ops & Expr.Time.Ops) != 0 ? " at first" : "";

    // A greatest value at either end of the run is no peak.
    private static IEnumerable<(int Index, Summary Item)> Peaks(RunResult result)
    {
        RunSpan run = result.Request.Run;
        HashSet<string> infected = [.. run.Model.Infection.Infected.Select(Family.StemOf)];
        return result
            .Summaries.Index()
            .Where(each =>
                infected.Contains(Family.StemOf(each.Item.Name)) && each.Item.Peak > (1 + 1e-6) * Math.Max(each.Item.Start, each.Item.End)
            )
            .TakeLast(MostPeaks);
    }

    private static Chart Chart(Call call, RunResult result, Invasion? invasion)
    {
        (Model model, Curves curves) = (call.Model, result.Curves!);
        Chart chart = RunCharts.Of(call.Title, result.Trajectory, curves, result.AccurateCurves);
        List<Layer> marks =
        [
            .. Peaks(result)
                .Select(peak => new Markers([peak.Item.PeakTime], [peak.Item.Peak], Text: $"peak {NumberText.Rounded(peak.Item.Peak, 4)}")
                {
                    Colour = peak.Index,
                }),
        ];
        if (
            invasion?.Threshold.Value is > 0 and double threshold
            && curves.Names.ToList().IndexOf(model.Infection.Susceptible[0]) is >= 0 and int at
            && threshold <= 2 * curves.Values[at].Max()
        )
        {
            marks.Add(
                new HorizontalRule(
                    threshold,
                    $"threshold {model.LabelOf(curves.Names[at])} = {NumberText.Rounded(threshold, 4)}{When(model)}"
                )
                {
                    Colour = at,
                }
            );
        }

        return RunCharts.WithInfectedBelow(chart with { Layers = [.. chart.Layers, .. marks], LogY = call.Question.Log }, model);
    }

    private static IEnumerable<(string Label, string Value)> Figures(RunResult result, Invasion? invasion)
    {
        Model model = result.Request.Run.Model;
        if (invasion?.Number.Value is double number && double.IsFinite(number))
        {
            yield return ($"R₀{When(model)}", NumberText.Rounded(number, 4));
        }

        // The last infected compartment is the infectious one. Of its groups, the highest is told.
        if (
            Peaks(result).Select(each => each.Item).GroupBy(each => Family.StemOf(each.Name)).LastOrDefault()?.MaxBy(each => each.Peak) is
            { } peak
        )
        {
            yield return ($"Peak of {model.LabelOf(peak.Name)}", NumberText.Rounded(peak.Peak, 5));
            yield return ("Time of the peak", $"{NumberText.Rounded(peak.PeakTime, 4)} {model.TimeUnit}".TrimEnd());
        }

        if (invasion?.HerdImmunity.Value is > 0 and <= 1 and double share)
        {
            yield return ($"Herd immunity{When(model)}", $"{NumberText.Rounded(100 * share, 3)}%");
        }

        foreach (((string text, Expr measure), double value) in result.Request.Measures.Zip(result.Measures))
        {
            yield return (text, RunText.Measure(measure, value));
        }
    }
}
