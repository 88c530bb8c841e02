using Kermack.Diagnostics;
using Kermack.Inference.Scoring;
using Kermack.Questions;
using Kermack.Reports.Charts;
using Kermack.Reports.Fits;

namespace Kermack.Reports.Scoring;

/// <summary>Past forecasts over what happened, with their calibration beneath.</summary>
internal static class ScoreCharts
{
    private const int MostPanels = 12;

    public static Chart Of(ScoreAnswer answer, bool isLog)
    {
        QuantileForecast[][] series =
        [
            .. answer.Cards[^1].Forecasts.GroupBy(each => (each.Target, each.Location), (_, own) => own.ToArray()),
        ];
        int targets = series.DistinctBy(own => own[0].Target).Count();
        QuantileForecast[][] shown =
        [
            .. series
                .GroupBy(own => own[0].Target)
                .SelectMany(same =>
                    same.OrderByDescending(own => own.Average(each => each.Quantiles.Average())).Take(Math.Max(MostPanels / targets, 1))
                )
                .Take(MostPanels),
        ];
        double zero = answer.Truth.IsDated ? Math.Floor(shown.Min(own => own[0].End)) : 0;
        Chart Panel(QuantileForecast[] own)
        {
            History? truth = answer.Truth[own[0].Target, own[0].Location];
            List<Layer> layers = [.. Fans(own, zero)];
            layers.Add(
                new Markers([.. truth?.Times.Select(time => time - zero) ?? []], truth?.Values ?? [])
                {
                    Colour = FitFrame.Ink,
                    Label = "What happened",
                }
            );

            // One wild band would leave the data lying flat.
            double[] sure = [.. truth?.Values ?? [], .. layers.OfType<Line>().SelectMany(line => line.Y)];
            double most = 1.6 * sure.Where(double.IsFinite).DefaultIfEmpty(double.PositiveInfinity).Max();
            Axis axis = Axis.Covering(
                [.. sure, .. layers.OfType<Band>().SelectMany(band => band.Low.Concat(band.High)).Select(edge => Math.Min(edge, most))],
                isLog,
                0.04
            );
            return new Chart(Printable.Text(targets > 1 ? $"{own[0].Location}: {own[0].Target}" : own[0].Location), "", "", layers)
            {
                LogY = isLog,
                YRange = new Interval(axis.Low, axis.High),
            };
        }

        var frame = new Chart(
            answer.Title,
            answer.Truth.IsDated ? "Date" : "Time",
            Printable.List(shown.Select(own => own[0].Target).Distinct()),
            []
        )
        {
            DayZero = answer.Truth.IsDated ? DateOnly.FromDayNumber((int)zero) : null,
            Note =
                "Forecasts that would overlap are not drawn, and a band may go on beyond its axis."
                + (shown.Length < series.Length ? $" These are the largest {shown.Length} of {series.Length} series." : ""),
            Sequel = answer.Scores.Targets > 0 ? Calibration(answer) : null,
        };
        return FitFrame.Faceted(frame, [.. shown.Select(own => new Facet(Panel(own), FitFrame.Across(shown.Length)))]);
    }

    private static IEnumerable<Layer> Fans(QuantileForecast[] all, double zero)
    {
        double reached = double.NegativeInfinity;
        foreach (
            QuantileForecast[] fan in all.OrderBy(each => each.Reference)
                .ThenBy(each => each.End)
                .GroupBy(each => each.Reference, (_, own) => own.ToArray())
        )
        {
            if (fan[0].End <= reached)
            {
                continue;
            }

            // A forecast of one period is drawn as a short bar.
            (double half, QuantileForecast[] drawn) = fan.Length == 1 ? (0.5, new[] { fan[0], fan[0] }) : (0, fan);
            double[] x = [.. drawn.Select((each, at) => each.End - zero + (at == 0 ? -half : half))];
            double[] At(double level) => Array.ConvertAll(drawn, each => each.At(level));
            yield return new Band(x, At(0.025), At(0.975)) { Label = "50% and 95% bands" };
            yield return new Band(x, At(0.25), At(0.75));
            yield return new Line(x, At(0.5)) { Label = "Median" };
            reached = fan[^1].End;
        }
    }

    private static Chart Calibration(ScoreAnswer answer)
    {
        Line Curve(Scorecard card, int at) =>
            card.Scores.Calibration is var points
                ? new Line([.. points.Select(each => each.Level)], [.. points.Select(each => each.Share)], Dots: true)
                {
                    Colour = FitFrame.ColourOf(at),
                    Label = answer.Cards.Length > 1 ? card.Name : null,
                }
                : null!;
        return new Chart(
            "Calibration",
            "Level of the quantile",
            "Share of truths below it",
            [new Line([0, 1], [0, 1], Stroke.Dashed) { Colour = -1 }, .. Enumerable.Reverse(answer.Cards).Select(Curve)]
        )
        {
            Note = "Sound forecasts follow the dashed line. A flatter curve means too narrow bands, and a higher one too high forecasts.",
        };
    }
}
