using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Questions;
using Kermack.Questions.Gathering;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;

namespace Kermack.Reports.Fits;

/// <summary>Several fits side by side: as text, a table and a chart.</summary>
internal sealed class RankReport(RankAnswer answer)
{
    // Burnham and Anderson's rule of thumb for AIC, and that of Sivula, Magnusson and Vehtari for leave-one-out.
    private const double SmallAic = 2,
        SmallElpd = 4;

    private FitAnswer Best => answer.Models[0].Fit;

    public string Heading() =>
        Printable.Text(
            $"{answer.Title}\nFitted to {NumberText.Count(Best.Fit.Problem.Rows)} numbers of {Best.Binding.Data.Name}: "
                + $"{Printable.List(Best.Fit.Series.Select(each => each.Series.Name))}\n"
        );

    public string Table()
    {
        static string Fixed(double value, int decimals = 2) =>
            double.IsFinite(value)
                ? (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture)
                : NumberText.Rounded(value);
        string[] Row(RankedFit model) =>
            [
                model.Name,
                .. model.LeaveOneOut is { } left
                    ? new[] { left.Elpd, model.ElpdDifference, model.ElpdDifferenceError, left.EffectiveValues }.Select(value =>
                        Fixed(value)
                    )
                    : [],
                Fixed(model.Values, 0),
                Fixed(model.Fit.Fit.LogLikelihood),
                Fixed(model.Fit.Fit.Aic),
                Fixed(model.AicDifference),
                Fixed(model.AicWeight, 3),
            ];
        string[] leftOut = answer.IsBayes ? ["LOO", "Difference", "SE", "In effect"] : [];
        return TextTable.Format([
            ["", .. leftOut, "Values", "Log-likelihood", "AIC", "Difference", "Weight"],
            .. answer.Models.Select(Row),
        ]);
    }

    public string Verdict()
    {
        bool IsClose(RankedFit model) =>
            !(
                answer.IsBayes
                    ? -model.ElpdDifference >= Math.Max(SmallElpd, 2 * model.ElpdDifferenceError)
                    : model.AicDifference >= SmallAic
            );
        string[] close = [.. answer.Models.Skip(1).Where(IsClose).Select(model => model.Name)];
        return Printable.Text(
            $"{answer.Models[0].Name} is best by {(answer.IsBayes ? "leave-one-out" : "AIC")}"
                + (close.Length > 0 ? $", but the data hardly tell it from {Printable.List(close)}." : ".")
                + (
                    answer.Models.Any(model => model.LeaveOneOut?.Doubtful.Length > 0)
                        ? " Some scores are unreliable: see the warnings.\n"
                        : "\n"
                )
                + (
                    answer.IsBayes
                        ? "LOO adds up the log density of each number given the others, and the highest is best. SE is the error of its difference.\n"
                            + "In effect is how many values the data have set. Of AIC the lowest is best.\n"
                        : "The lowest AIC is best, and the weight is a model's share of the support.\n"
                )
        );
    }

    /// <summary>Each model's own results under its name.</summary>
    public IEnumerable<string> Fits() =>
        answer.Models.SelectMany(model => new[] { $"{model.Name}\n{FitText.Estimates(model.Fit.Fit)}", BandText.Of(model.Fit) });

    public void WriteCsv(Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);
        csv.Header(["model", .. answer.Scores.Select(score => score.Key)]);
        foreach (RankedFit model in answer.Models)
        {
            csv.Text(model.Name);
            csv.Numbers([.. answer.Scores.Select(score => score.Of(model))]);
            csv.EndRow();
        }
    }

    /// <summary>A panel for each series and each curve, in which each model has a colour. Forecasts are the baseline's.</summary>
    public Chart Chart(bool isLog)
    {
        var frame = new FitFrame(Best, isLog, []);
        (double[] Times, double[] Values)[][] fitted = [.. answer.Models.Select(model => FittedCurves.Of(model.Fit.Fit))];

        // The models may differ in their start and their unit of time.
        double[] X(FitAnswer fit, IEnumerable<double> times) =>
            frame.X(times.Select(time => Best.Binding.ModelTime(fit.Binding.DataTime(time))));
        Chart Series(FittedSeries own, int place)
        {
            List<Layer> layers = [];
            foreach ((int rank, RankedFit model) in answer.Models.Index())
            {
                (int each, int colour) = (
                    model.Fit.Fit.Series.FindIndex(other => other.Series.Name == own.Series.Name),
                    FitFrame.ColourOf(rank)
                );
                layers.Add(
                    new Line(X(model.Fit, fitted[rank][each].Times), fitted[rank][each].Values) { Colour = colour, Label = model.Name }
                );
                if (model.Fit.Forecasts is [var baseline, ..] && baseline.Series[each] is var ahead)
                {
                    double[] x = X(model.Fit, [fitted[rank][each].Times[^1], .. ahead.Series.Times]);
                    double[] At(double level) => [fitted[rank][each].Values[^1], .. ahead.Possible(level)];
                    layers.AddRange(
                        new Band(x, At(0.025), At(0.975)) { Colour = colour },
                        new Line(x, At(0.5), Stroke.Dashed) { Colour = colour }
                    );
                }
            }

            layers.AddRange(frame.Observed(own.Series, "Observed"));
            return frame.SeriesPanel(place, layers);
        }

        IEnumerable<Layer> Curve(string name, RankedFit model, int rank)
        {
            CurveBands bands = model.Fit.Curves[0];
            double[] x = X(model.Fit, bands.Times);
            double[] At(double level) => [.. bands.Curves[name].Select(each => CurveLevels.Of(each, level))];
            return
            [
                new Band(x, At(0.025), At(0.975)) { Colour = FitFrame.ColourOf(rank) },
                new Line(x, At(0.5)) { Colour = FitFrame.ColourOf(rank), Label = model.Name },
            ];
        }

        Chart[] series = [.. Best.Fit.Series.Take(FitFrame.MostPanels).Select(Series)];
        Chart[] curves =
        [
            .. Best.CurveColumns.Select(column =>
                frame.CurvePanel(column.Name, [.. answer.Models.SelectMany((model, rank) => Curve(column.Name, model, rank))])
            ),
        ];
        string bandNote = curves.Length + Best.Forecasts.Count > 0 ? " The bands hold 95%." : "";
        return frame.Panels(answer.Title, series, curves, [], $"The key names the best model first.{bandNote}");
    }
}
