using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Gradients;
using Kermack.Reports.Charts;
using Kermack.Reports.Fits;
using Kermack.Tables;

namespace Kermack.Web.Routes;

/// <summary>The observed columns beside the model's present curves, so that sliders can find a first guess.</summary>
/// <remarks>A model that does not suit the table is only left out: the table must still be seen, and a fit tells the fault.</remarks>
internal static class DataPreview
{
    // A guess may be wrong by powers of ten, and must not flatten the data.
    private const double MostAboveData = 3;

    /// <summary>Null where the model observes none of the columns.</summary>
    public static Chart? Of(Call call, Dataset data)
    {
        Chart? chart = null;
        try
        {
            HashSet<string> observed = [.. call.Model.Parts.Observations.Select(observation => observation.Column)];
            DataColumn[] columns = [.. data.Columns.Where(column => observed.Contains(column.Name))];
            chart = columns.Length == 0 ? null : new DataReport(data, columns, PageWording.Of).Chart();
            return chart is null ? null : WithGuess(chart, new DataBinding(call.Model, data), call);
        }
        catch (KermackException)
        {
            return chart;
        }
    }

    private static Chart WithGuess(Chart chart, DataBinding binding, Call call)
    {
        Experiment experiment = binding.Problem.Experiments[0];
        double[] guess = [.. binding.Problem.Unknowns.Select(unknown => unknown.Guess)];
        var solver = new ExperimentSolver(
            new CompiledExperiment(experiment, guess.Length, Wanted.None),
            new Likelihood(binding.Problem, call.Options).Options
        );
        solver.Solve(guess);
        double zero = chart.DayZero?.DayNumber ?? 0;
        Line[] curves =
        [
            .. experiment.Series.Zip(solver.Results, (series, rows) =>
                new Line(
                    [.. series.Times.Select(time => binding.DataTime(time) - zero)],
                    [.. series.Times.Select((_, row) => Noise.Expected(series.Kind, rows[2 * row], rows[(2 * row) + 1]))],
                    Stroke.Dashed
                )
                {
                    Label = experiment.Series.Count == 1 ? "first guess" : $"first guess of {series.Name}",
                    Colour = chart.Layers.FirstOrDefault(layer => layer.Label == series.Name)?.Colour ?? -1,
                }
            ),
        ];
        double[] seen = [.. experiment.Series.SelectMany(series => series.Values)];
        double top = MostAboveData * seen.Max();
        return chart with
        {
            Layers = [.. chart.Layers, .. curves],
            YRange = top > 0 && curves.Any(curve => curve.Y.Max() > top) ? new Interval(Math.Min(0, seen.Min()), top) : null,
            Note = "Dashed is the model with the values from which a fit would start. The sliders move it.",
        };
    }
}
