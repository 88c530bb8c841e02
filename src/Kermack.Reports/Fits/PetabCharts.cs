using Kermack.Algebra;
using Kermack.Formats.Petab;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Gradients;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;

namespace Kermack.Reports.Fits;

/// <summary>A PEtab problem's measurements and curves, with a colour for each observable in each run, over the residuals.</summary>
internal static class PetabCharts
{
    public static Chart Of(PetabAnswer report, bool isLog)
    {
        (PetabResult result, Prediction[]? predictions) = (report.Result, report.Bands());
        List<string> names = [.. result.Series.Select(fitted => fitted.Series.Name).Distinct()];
        (List<Layer> bands, List<Layer> marks, List<Layer> residuals) = ([], [], [new HorizontalRule(0) { Colour = -1 }]);

        // Steady states stand to the right of all else.
        double last = result.Simulations.Select(row => row.Measurement.Time).Where(double.IsFinite).Append(0).Max();
        double rest = last > 0 ? 1.15 * last : 1;
        double[] X(double[] times) => Array.ConvertAll(times, time => Math.Min(time, rest));

        // Series of very different sizes can share only a logarithmic axis.
        double[] sizes = [.. result.Series.Select(fitted => fitted.Series.Values.Max())];
        double[] all = [.. result.Simulations.Select(row => row.Measurement.Value)];
        isLog |= all.Min() > 0 && sizes.Max() > 30 * sizes.Min();
        double least = isLog ? all.Where(value => value > 0).DefaultIfEmpty(1).Min() / 2 : double.NegativeInfinity;

        // A sole observable is named on the axis, which leaves the legend's room to the conditions.
        string? sole = result.Simulations.Select(row => row.Measurement.Observable.Id).Distinct().ToArray() is [var only] ? only : null;
        HashSet<string> labelled = [];
        string? Label(string name) =>
            !labelled.Add(name) ? null
            : sole is null ? name
            : name.Replace($"{sole} in ", "", StringComparison.Ordinal);
        var curves = result.Problem.Fit.Experiments.SelectMany(experiment => FittedCurves.Of(result, experiment));
        foreach ((int each, (double[] times, double[] curve)) in curves.Index())
        {
            FittedSeries fitted = result.Series[each];
            (double[] x, int colour, int timed) = (
                X(fitted.Series.Times),
                names.IndexOf(fitted.Series.Name),
                fitted.Series.Times.Count(double.IsFinite)
            );
            if (predictions is not null && timed > 1)
            {
                double[] At(double level) => [.. predictions[each].At(level).Take(timed).Select(value => Math.Max(value, least))];
                bands.Add(
                    new Band(x[..timed], At(0.025), At(0.975)) { Colour = colour, Label = bands.Count == 0 ? "95% prediction" : null }
                );
                bands.Add(new Band(x[..timed], At(0.25), At(0.75)) { Colour = colour, Label = bands.Count == 1 ? "50% prediction" : null });
            }

            int drawn = times.Length > 0 ? timed : 0;
            marks.Add(new Line(times, curve) { Colour = colour });
            marks.Add(new Markers(x[drawn..], fitted.Centres[drawn..], Filled: false) { Colour = colour });
            marks.Add(new Markers(x, fitted.Series.Values) { Colour = colour, Label = Label(fitted.Series.Name) });
            residuals.Add(new Markers(x, fitted.Residuals) { Colour = colour });
        }

        bands.AddRange(
            result.Simulations.Any(row => double.IsInfinity(row.Measurement.Time))
                ? [new VerticalRule(rest, "steady state") { Colour = -1 }]
                : []
        );
        return new Chart(report.Title, RunCharts.TimeLabel(result.Problem.Model), sole ?? "Observed", [.. bands, .. marks])
        {
            LogY = isLog,
            Below = new Chart("", "", "Residual", residuals),
            Note =
                $"Dots are measurements; lines and rings are the model at the {(result.Fit is null ? "nominal values" : "estimates")}. "
                + "Residuals are in standard deviations.",
        };
    }
}
