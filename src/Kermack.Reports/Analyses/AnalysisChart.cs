using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Language.Binding;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Analyses;

/// <summary>The run with its threshold and its equilibrium marked, and the effective number beneath.</summary>
internal static class AnalysisChart
{
    public static Chart Of(ModelAnalysis analysis, string title, AnalysedRun run)
    {
        Model model = analysis.Model;
        Curves curves = run.Curves;
        Chart chart = RunCharts.Of(title, run.Trajectory, curves, accurate: null);
        List<Layer> rules = [];
        double threshold = analysis.Invasion?.Threshold.Value ?? double.NaN;
        if (threshold <= 2 * curves.Values.Max(values => values.Max()))
        {
            string name = model.Infection.Susceptible[0];
            rules.Add(
                new HorizontalRule(threshold, $"threshold {Label(name, threshold)}") { Colour = curves.Names.ToList().IndexOf(name) }
            );
        }

        foreach ((int at, string name) in analysis.Course?.Verdict == Verdict.Settles ? curves.Names.Index() : [])
        {
            if (analysis.Course!.Run.Value(Expr.Symbol(name)) is > 0 and var level && !Quantity.Agree(level, threshold))
            {
                rules.Add(new HorizontalRule(level, $"equilibrium {Label(name, level)}") { Colour = at });
            }
        }

        return chart with
        {
            Layers = [.. rules, .. chart.Layers],
            Note =
                analysis.Invasion?.Number.Value is double number && double.IsFinite(number)
                    ? $"R₀ = {NumberText.Rounded(number, 4)}"
                    : null,
            Below = run.Effective is { } effective ? Effective(effective) : null,
        };
    }

    private static string Label(string name, double value) => $"{Greek.Display(name)} = {NumberText.Rounded(value, 4)}";

    private static Chart Effective(TimeSeries series) =>
        new("", "", "Effective number", [new HorizontalRule(1) { Colour = -1 }, new Line(series.Times, series.Column(0)) { Colour = -1 }]);
}
