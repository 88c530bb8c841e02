using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Scoring;
using Kermack.Questions;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Reports.Scoring;

namespace Kermack.Reports.Views;

/// <summary>Shows scores. The file of a backtest has its forecasts, and that of a score has the scores of each forecast.</summary>
internal sealed class ScoreView(Request request, Inquiry inquiry) : View(inquiry)
{
    public override ScoreAnswer Answer { get; } = inquiry.Ask<ScoreAnswer>(request);

    private bool HasFileForEachModel => Answer.Cards.Length > 1 && Display.File?.Labelled is not null;

    private protected override IEnumerable<string> Sections() => [Heading(), .. Answer.Scores.ByTarget.SelectMany(Tables), Brief()];

    private protected override string Brief() => Answer.Verdict + "\n";

    private protected override Chart Chart() => ScoreCharts.Of(Answer, Display.Log);

    private protected override void WriteFiles()
    {
        base.WriteFiles();
        foreach (Scorecard card in HasFileForEachModel ? Answer.Cards[..^1] : [])
        {
            FileTarget file = Display.File!.Labelled!(card.Name);
            file.Write(stream => HubTable.Write(card.Forecasts, Answer.Truth.IsDated, stream, file));
        }
    }

    private protected override void WriteFile(Stream stream, FileTarget file)
    {
        if (Answer.Attempts.Count > 0)
        {
            HubTable.Write(Answer.Cards[^1].Forecasts, Answer.Truth.IsDated, stream, file);
            return;
        }

        using var csv = new CsvRows(stream, file.Separator);
        csv.Header([
            "target",
            "location",
            "reference_date",
            "horizon",
            "truth",
            .. ScoreAnswer.Named(Answer.Scores).Skip(1).Select(each => each.Key),
        ]);
        foreach (ScoredForecast outcome in Answer.Scores.Outcomes)
        {
            QuantileForecast forecast = outcome.Forecast;
            Array.ForEach(
                [forecast.Target, forecast.Location, Kermack.Tables.TimeTable.Text(forecast.Reference, Answer.Truth.IsDated)],
                csv.Text
            );
            csv.Numbers([forecast.Horizon, outcome.Truth, .. ScoreAnswer.Named(new Scores([outcome])).Skip(1).Select(each => each.Value)]);
            csv.EndRow();
        }
    }

    private static string Table(string heading, IEnumerable<(string Name, Scores Scores)> rows)
    {
        static string Cell(double value, string format) =>
            double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "";
        static string[] Row((string Name, Scores Scores) each) =>
            [
                each.Name,
                NumberText.Count(each.Scores.Targets),
                NumberText.Rounded(each.Scores.Wis, 4),
                Cell(each.Scores.RelativeWis, "0.00"),
                Cell(each.Scores.WisLog, "0.000"),
                Cell(each.Scores.RelativeWisLog, "0.00"),
                Cell(each.Scores.Coverage50, "0%"),
                Cell(each.Scores.Coverage95, "0%"),
                Cell(each.Scores.Bias, "+0.00;-0.00;0.00"),
            ];
        return TextTable.Format([
            [heading, "Scored", "WIS", "Relative", "Log WIS", "Relative", "In 50%", "In 95%", "Bias"],
            .. rows.Select(Row),
        ]);
    }

    private string Heading()
    {
        int unscored = Answer.Cards[^1].Forecasts.Length - Answer.Scores.Targets;
        return $"{Answer.Title}\n"
            + (Answer.Attempts.Count > 0 ? $"{Kermack.Tables.Words.Count(Answer.Attempts.Count, "fit")}. " : "")
            + $"WIS is the weighted interval score, and lower is better. Relative is its ratio to that of {Answer.Rival ?? "the last value"}.\n"
            + (unscored > 0 ? $"The truth is not known for {NumberText.Count(unscored)} of the numbers that are forecast.\n" : "")
            + (HasFileForEachModel ? "The file has the median. Each model has its own, with its name at the end of the file's.\n" : "");
    }

    private IEnumerable<string> Tables(KeyValuePair<string, Scores> target)
    {
        Scores scores = target.Value;
        yield return Printable.Text($"Scores of {target.Key}")
            + "\n"
            + (scores.ByLocation.Count > 1 ? Table("Place", scores.ByLocation.Select(each => (each.Key, each.Value))) + "\n" : "")
            + Table(
                "Horizon",
                [.. scores.ByHorizon.Select(each => (each.Key.ToString(CultureInfo.InvariantCulture), each.Value)), ("all", scores)]
            );
        yield return Answer.Cards.Length > 1
            ? Table(
                "Model",
                Answer.Cards.Select(card => (card.Name, new Scores(card.Scores.Outcomes.Where(each => each.Forecast.Target == target.Key))))
            )
            : "";
    }
}
