using System.Text.Json;
using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Questions.Json;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Pages;

/// <summary>One run, with its peak and threshold marked; or with a fixed step, beside the accurate curves.</summary>
internal sealed class RunPage(RunAnswer answer)
{
    private const int MostValues = 2_000_000,
        MostCompartmentsAnalysed = 300;

    private readonly RunResult _result = answer.Result;
    private readonly Invasion? _invasion = answer.Result.Request.Run
        is { Options.IsFixedStep: false, Model.Compartments.Count: <= MostCompartmentsAnalysed }
        ? answer.Invasion()
        : null;

    public static RunOutputs Outputs(RunOutputs usual)
    {
        if ((usual.Grid.Gaps + 1.0) * usual.Columns.Count is > MostValues and var count)
        {
            throw Limits.Exceeded(
                $"The run would have {NumberText.Count(count)} values",
                $"{NumberText.Count(MostValues)} in the workbench",
                "Take a longer step or fewer groups, or use the command."
            );
        }

        bool isFixed = usual.Run.Options.IsFixedStep;
        return usual with { WantsCurves = true, WantsSummary = !isFixed, WantsWorkedSteps = isFixed };
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("text", string.Join('\n', RunText.Summaries(_result), RunText.Events(_result), RunText.Deviations(_result)));
        json.WriteObjects("figures", Figures(_result, _invasion), figure =>
        {
            json.WriteString("label", figure.Label);
            json.WriteString("value", figure.Value);
        });
    }

    // Where rates change during a run, R0 and the threshold belong to those of the start.
    private static string When(Model model) =>
        model.Parts.Events.Count > 0 || model.Layout.Series.Count > 0 || (model.Layout.Ops & Expr.Time.Ops) != 0 ? " at first" : "";

    // The highest peak of the infectious, or else of the other infected. A greatest value at either end of the run is no peak.
    private static (int Index, Summary Item)? Peak(RunResult result)
    {
        Model model = result.Request.Run.Model;
        ExprFold<Expr> inline = model.Layout.Inliner();
        HashSet<string> infected = [.. model.Infection.Infected.Select(Family.StemOf)],
            infectious = [.. model.Infection.NewInfections.SelectMany(flow => inline[flow.Rate].Symbols()).Select(Family.StemOf)];
        (int Index, Summary Item)[] peaks =
        [
            .. result
                .Summaries.Index()
                .Where(each =>
                    infected.Contains(Family.StemOf(each.Item.Name))
                    && each.Item.Peak > (1 + 1e-6) * Math.Max(each.Item.Start, each.Item.End)
                ),
        ];
        return peaks.Length == 0 ? null : peaks.MaxBy(each => (infectious.Contains(Family.StemOf(each.Item.Name)), each.Item.Peak));
    }

    // The marks come after the lower panel, whose scale the threshold would spoil.
    public Chart Marked(Chart chart)
    {
        static Chart With(Chart chart, Layer mark) => chart with { Layers = [.. chart.Layers, mark] };
        (Model model, Curves curves) = (_result.Request.Run.Model, _result.Curves!);
        if (Peak(_result) is var (colour, peak))
        {
            string text = $"peak {model.LabelOf(peak.Name)} = {NumberText.Rounded(peak.Peak, 4)}";
            var mark = new Markers([peak.PeakTime], [peak.Peak], Text: text) { Colour = colour };
            bool Shows(Chart panel) => panel.Layers.Any(layer => layer is Line && layer.Colour == colour);
            chart =
                chart.Below is { } below && Shows(below) ? chart with { Below = With(below, mark) }
                : chart.Panels.Any(Shows)
                    ? chart with
                    {
                        Panels = [.. chart.Panels.Select(panel => Shows(panel) ? With(panel, mark) : panel)],
                    }
                : With(chart, mark);
        }

        if (
            _invasion?.Threshold.Value is > 0 and double threshold
            && curves.Names.ToList().IndexOf(model.Infection.Susceptible[0]) is >= 0 and int at
            && threshold <= 2 * curves.Values[at].Max()
        )
        {
            string text = $"threshold {model.LabelOf(curves.Names[at])} = {NumberText.Rounded(threshold, 4)}{When(model)}";
            chart = With(chart, new HorizontalRule(threshold, text) { Colour = at });
        }

        return chart;
    }

    private static IEnumerable<(string Label, string Value)> Figures(RunResult result, Invasion? invasion)
    {
        Model model = result.Request.Run.Model;
        if (invasion?.Number.Value is double number && double.IsFinite(number))
        {
            yield return ($"R₀{When(model)}", NumberText.Rounded(number, 4));
        }

        if (Peak(result) is var (_, peak))
        {
            yield return ($"Peak of {model.LabelOf(peak.Name)}", NumberText.Rounded(peak.Peak));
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
