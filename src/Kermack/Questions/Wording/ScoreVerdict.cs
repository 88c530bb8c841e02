using Kermack.Diagnostics;
using Kermack.Inference.Scoring;
using Kermack.Tables;

namespace Kermack.Questions.Wording;

/// <summary>Says in plain words what scores come to.</summary>
internal static class ScoreVerdict
{
    // A score within this share of the baseline's is called the same.
    private const double Alike = 0.05;

    // The hubs' ensembles hold 80 to 93% in their 95% bands, and less than this is plainly too few.
    private const double LeastCoverage = 0.85;

    // Under a bias of this size, about six forecasts in ten fall on one side.
    private const double Leaning = 0.2;

    public static string Of(ScoreAnswer answer)
    {
        IReadOnlyDictionary<string, Scores> targets = answer.Scores.ByTarget;
        string who =
            answer.Attempts.Count == 0 ? "the forecaster"
            : answer.Cards.Length > 1 ? "the median of the models"
            : "the model";
        int failed = answer.Attempts.Count(each => each.Failure is not null);
        IEnumerable<string> sentences = targets.Select(each =>
            Of(each.Value, targets.Count > 1 ? $"For {Printable.Text(each.Key)}, {who}" : $"T{who[1..]}", answer.Rival ?? "the last value")
        );
        return (
                targets.Count == 0
                    ? "No forecast can be scored yet, since the truth has none of their numbers."
                    : string.Join('\n', sentences)
            )
            + (
                failed == 0
                    ? ""
                    : $" Of {Words.Count(answer.Attempts.Count, "fit")}, {failed} failed, and the last value stands in for them."
            );
    }

    private static string Of(Scores scores, string who, string rival)
    {
        static string Compared(double ratio) =>
            ratio < 1 - Alike ? "better than"
            : ratio > 1 + Alike ? "worse than"
            : "about as well as";
        (double ratio, double ofLogs) = (scores.RelativeWis, scores.RelativeWisLog);
        string skill = double.IsNaN(ratio)
            ? $"{who} cannot be compared with {rival}."
            : $"{who} does {Compared(ratio)} {rival}"
                + (double.IsFinite(ratio) ? FormattableString.Invariant($", with {ratio:0.00} times its error.") : ", which made no error.")
                + (Compared(ofLogs) == Compared(ratio) ? "" : $" On the log scale it does {Compared(ofLogs)} that.");
        string bands = double.IsNaN(scores.Coverage95)
            ? ""
            : FormattableString.Invariant($" Its 95% bands held the truth {100 * scores.Coverage95:0}% of the time")
                + (scores.Coverage95 < LeastCoverage ? ", so they are too narrow." : ".");
        return skill + bands + (Math.Abs(scores.Bias) > Leaning ? $" It tends to be too {(scores.Bias > 0 ? "high" : "low")}." : "");
    }
}
