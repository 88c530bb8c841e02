using System.Globalization;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Inference.Scoring;
using Kermack.Questions.Json;
using Kermack.Questions.Wording;
using Kermack.Tables;

namespace Kermack.Questions;

/// <summary>Forecasts, scored on what then happened.</summary>
public sealed record ScoreAnswer : Answer
{
    internal ScoreAnswer(Scorecard[] cards, Truth truth, IEnumerable<Diagnostic> warnings) =>
        (Cards, Truth, Warnings) = (cards, truth, [.. warnings, .. truth.Gaps(cards[^1].Forecasts)]);

    /// <summary>Those of the forecasts. Where several models were tested, they are those of the median of their quantiles.</summary>
    public Scores Scores => Cards[^1].Scores;

    /// <summary>The scores of each forecaster by its name. Several models are followed by their <c>median</c>.</summary>
    public IReadOnlyDictionary<string, Scores> Models => Cards.ToDictionary(card => card.Name, card => card.Scores);

    /// <summary>What the scores come to, in plain sentences.</summary>
    public string Verdict => ScoreVerdict.Of(this);

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings { get; }

    internal Scorecard[] Cards { get; }

    internal Truth Truth { get; }

    /// <summary>The name of the baseline, unless that is the last value.</summary>
    internal string? Rival { get; init; }

    /// <summary>The fits of a backtest; none where the forecasts were given.</summary>
    internal IReadOnlyList<Attempt> Attempts { get; init; } = [];

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        Write(json, Scores);
        json.WriteNumber("unscored", Cards[^1].Forecasts.Length - Scores.Targets);
        json.WriteString("verdict", Verdict);
        if (Attempts.Count == 0)
        {
            return;
        }

        json.WriteObject("models", () => Array.ForEach(Cards, card => json.WriteObject(card.Name, () => Write(json, card.Scores))));
        json.WriteNumber("fits", Attempts.Count);
        json.WriteObjects("failed", Attempts.Where(each => each.Failure is not null), each =>
        {
            json.WriteString("model", each.Model);
            json.WriteString("location", each.Origin.Location);
            json.WriteString("reference_date", TimeTable.Text(each.Origin.Reference, Truth.IsDated));
            json.WriteString("code", each.Cause!.Code);
            json.WriteString("message", MarkedText.Worded(each.Cause.MarkedMessage, word));
        });
    }

    /// <summary>Each score by the key that it has in JSON and in tables.</summary>
    internal static (string Key, double Value)[] Named(Scores scores) =>
        [
            ("targets", scores.Targets),
            ("wis", scores.Wis),
            ("wis_log", scores.WisLog),
            ("baseline_wis", scores.BaselineWis),
            ("relative_wis", scores.RelativeWis),
            ("relative_wis_log", scores.RelativeWisLog),
            ("coverage50", scores.Coverage50),
            ("coverage95", scores.Coverage95),
            ("bias", scores.Bias),
        ];

    private static void Write(Utf8JsonWriter json, Scores scores, bool withTargets = true)
    {
        void Numbers(string key, Scores own) =>
            json.WriteObject(key, () => Array.ForEach(Named(own), each => json.WriteValue(each.Key, each.Value)));
        Numbers("scores", scores);
        json.WriteObject("by_horizon", () =>
            scores.ByHorizon.ToList().ForEach(each => Numbers(each.Key.ToString(CultureInfo.InvariantCulture), each.Value))
        );
        json.WriteObject("by_location", () => scores.ByLocation.ToList().ForEach(each => Numbers(each.Key, each.Value)));
        if (withTargets)
        {
            json.WriteObject("by_target", () =>
                scores.ByTarget.ToList().ForEach(each => json.WriteObject(each.Key, () => Write(json, each.Value, false)))
            );
        }
    }
}
