using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Gradients;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Fits;
using Kermack.Tables;

namespace Kermack.Reports.Pages;

/// <summary>The observed columns beside the model's present curves, so that sliders can find a first guess.</summary>
/// <remarks>A model that does not suit the table is only left out: the table must still be seen, and a fit tells the fault.</remarks>
internal static class DataPreview
{
    // A guess may be wrong by powers of ten, and must not flatten the data.
    private const double MostAboveData = 3;

    /// <summary>Null where the model observes none of the columns.</summary>
    public static Chart? Of(Func<Model> model, Dataset data, Func<Option, string> word)
    {
        Chart? chart = null;
        try
        {
            HashSet<string> observed = [.. model().Parts.Observations.Select(observation => observation.Column)];
            DataColumn[] columns = [.. data.Columns.Where(column => observed.Contains(column.Name))];
            chart = columns.Length == 0 ? null : new DataReport(data, columns, word).Chart();
            return chart is null ? null : WithGuess(chart, new DataBinding(model(), data));
        }
        catch (KermackException)
        {
            return chart;
        }
    }

    private static Chart WithGuess(Chart chart, DataBinding binding)
    {
        Experiment experiment = binding.Problem.Experiments[0];
        double zero = chart.DayZero?.DayNumber ?? 0;
        Line[] curves =
        [
            .. experiment.Series.Zip(FittedCurves.AtGuess(binding), (series, curve) =>
                new Line([.. curve.Times.Select(time => binding.DataTime(time) - zero)], curve.Values, Stroke.Dashed)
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
