using Kermack.Algebra;
using Kermack.Analysis;
using Kermack.Language.Binding;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Reports.Analyses;

/// <summary>The run with its threshold and its equilibrium marked, and the effective number beneath.</summary>
internal static class AnalysisChart
{
    public static Chart Of(ModelAnalysis analysis, string title, RunSpan run)
    {
        Model model = analysis.Model;
        var curves = new Curves(run, Shown.Totals(model));
        var trajectory = new Trajectory(run, [curves]);
        Chart chart = RunCharts.Of(title, trajectory, curves, accurate: null);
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
            Below = double.IsFinite(analysis.Invasion?.AtStart ?? double.NaN) ? Effective(trajectory) : null,
        };
    }

    private static string Label(string name, double value) => $"{Greek.Display(name)} = {NumberText.Rounded(value, 4)}";

    // Few points for a large model, where each is an iteration.
    private static Chart Effective(Trajectory trajectory)
    {
        RunSpan run = trajectory.Run;
        double gap = Math.Max(Math.Abs(run.End - run.Start), double.Epsilon) / (run.Model.Compartments.Count > 1000 ? 40 : 600);
        var series = new TimeSeries(run, new Grid(run.Start, run.End, gap), [(MeasureNames.Effective, Expr.Call(MeasureNames.Effective))]);
        trajectory.Scan(series.Filler);
        return new Chart(
            "",
            "",
            "Effective number",
            [new HorizontalRule(1) { Colour = -1 }, new Line(series.Times, series.Column(0)) { Colour = -1 }]
        );
    }
}
