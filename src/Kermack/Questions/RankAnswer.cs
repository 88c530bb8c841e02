using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Ranking;
using Kermack.Questions.Json;

namespace Kermack.Questions;

/// <summary>One of several models that were fitted to the same numbers.</summary>
public sealed class RankedFit
{
    internal RankedFit(string name, FitAnswer fit, LeaveOneOut? leaveOneOut) => (Name, Fit, LeaveOneOut) = (name, fit, leaveOneOut);

    /// <summary>What the model is called.</summary>
    public string Name { get; }

    /// <summary>Its fit.</summary>
    public FitAnswer Fit { get; }

    /// <summary>How far its AIC lies above the lowest.</summary>
    public double AicDifference { get; internal set; }

    /// <summary>Akaike's weight: its share of the support that all the models have.</summary>
    public double AicWeight { get; internal set; }

    /// <summary>Null unless the posterior was sampled.</summary>
    public LeaveOneOut? LeaveOneOut { get; }

    /// <summary>Its expected log predictive density less the highest, so never above zero. NaN unless the posterior was sampled.</summary>
    public double ElpdDifference { get; internal set; } = double.NaN;

    /// <summary>The standard error of that difference, from the differences row by row.</summary>
    public double ElpdDifferenceError { get; internal set; } = double.NaN;

    /// <summary>The values that AIC counts.</summary>
    internal double Values => Math.Round((Fit.Fit.Aic / 2) + Fit.Fit.LogLikelihood);
}

/// <summary>Several models that were fitted to the same numbers.</summary>
public sealed record RankAnswer : Answer
{
    private readonly Diagnostic[] _doubts;

    internal RankAnswer(RankedFit[] models, Diagnostic[] doubts)
    {
        // What has no score goes last.
        Models = [.. models.OrderByDescending(model => model.LeaveOneOut?.Elpd ?? -model.Fit.Fit.Aic)];
        _doubts = [.. doubts, .. Models.SelectMany(Influential)];
        double lowest = models.Select(model => model.Fit.Fit.Aic).Aggregate(double.MinNumber),
            support = models.Sum(model => Math.Exp((lowest - model.Fit.Fit.Aic) / 2));
        static IEnumerable<double> Rows(RankedFit model) => SameRows.Sorted(model.Fit.Binding, model.LeaveOneOut!.Pointwise);
        foreach (RankedFit model in models)
        {
            model.AicDifference = model.Fit.Fit.Aic - lowest;
            model.AicWeight = Math.Exp(-model.AicDifference / 2) / support;
            if (model.LeaveOneOut is not null)
            {
                double[] differences = [.. Rows(model).Zip(Rows(Models[0]), (own, best) => own - best)];
                (model.ElpdDifference, model.ElpdDifferenceError) = (differences.Sum(), LeaveOneOut.ErrorOfSum(differences));
            }
        }
    }

    /// <summary>The best first: by leave-one-out where the posteriors were sampled, and else by AIC.</summary>
    public IReadOnlyList<RankedFit> Models { get; }

    /// <summary>What should not be taken at face value. A warning names its model, unless all have it.</summary>
    public override IReadOnlyList<Diagnostic> Warnings =>
        [
            .. Models
                .SelectMany(model => model.Fit.Warnings.Distinct().Select(found => (model.Name, Found: found)))
                .GroupBy(each => each.Found, each => each.Name)
                .Select(found => found.Count() == Models.Count ? found.Key : About(Printable.List(found), found.Key)),
            .. _doubts,
        ];

    internal bool IsBayes => Models[0].LeaveOneOut is not null;

    /// <summary>The numbers that JSON and CSV have for each model.</summary>
    internal (string Key, Func<RankedFit, double> Of)[] Scores =>
        [
            ("values", model => model.Values),
            ("log_likelihood", model => model.Fit.Fit.LogLikelihood),
            ("aic", model => model.Fit.Fit.Aic),
            ("aic_difference", model => model.AicDifference),
            ("aic_weight", model => model.AicWeight),
            .. IsBayes ? LeftOutScores : [],
        ];

    private static (string Key, Func<RankedFit, double> Of)[] LeftOutScores =>
        [
            ("elpd_loo", model => model.LeaveOneOut!.Elpd),
            ("elpd_loo_se", model => model.LeaveOneOut!.StandardError),
            ("p_loo", model => model.LeaveOneOut!.EffectiveValues),
            ("elpd_difference", model => model.ElpdDifference),
            ("elpd_difference_se", model => model.ElpdDifferenceError),
            ("high_pareto_k", model => model.LeaveOneOut!.Doubtful.Length),
        ];

    internal static Diagnostic About(string name, Diagnostic found) => found with { Message = $"In {name}: {found.MarkedMessage}" };

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        json.WriteString("ranked_by", IsBayes ? "elpd_loo" : "aic");
        json.WriteNumber("observations", Models[0].Fit.Fit.Problem.Rows);
        json.WriteNumber("seed", Models[0].Fit.Fit.Options.Seed);
        json.WriteObjects("models", Models, model =>
        {
            json.WriteString("name", model.Name);
            Array.ForEach(Scores, score => json.WriteValue(score.Key, score.Of(model)));
            if (model.LeaveOneOut is { } left)
            {
                json.WriteValues("pointwise", left.Pointwise);
                json.WriteValues("pareto_k", left.ParetoK);
            }

            json.WriteObject("fit", () => model.Fit.WriteKeys(json, word));
        });
    }

    private static IEnumerable<Diagnostic> Influential(RankedFit model)
    {
        if (model.LeaveOneOut is { Doubtful: [int worst, ..] doubtful } left)
        {
            var binding = model.Fit.Binding;
            (string column, double time) = SameRows.Of(binding)[worst];
            yield return Diagnostic.Warning(
                Code.InfluentialRows,
                $"The leave-one-out score of {model.Name} is probably too high: Pareto's k is above {NumberText.Rounded(left.GreatestSoundK, 2)} for "
                    + $"{doubtful.Length} of {NumberText.Count(left.ParetoK.Count)} numbers, and is {NumberText.Rounded(left.ParetoK[worst], 2)} for {column} at {binding.TimeText(binding.ModelTime(time))}.",
                "The fit rests heavily on each of those. Check them, allow more scatter (negbin), or fit fewer values."
            );
        }
    }
}
