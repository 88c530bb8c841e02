using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Ranking;
using Kermack.Questions.Wording;

namespace Kermack.Questions;

/// <summary>Fits several models to one table with the same options, and ranks them: by AIC, or where posteriors are sampled by leave-one-out.</summary>
/// <param name="Model">The first model.</param>
public sealed record RankRequest(Model Model) : FittingRequest(Model)
{
    /// <summary>The other models. All must observe the same numbers.</summary>
    public IReadOnlyList<Model> Rivals
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>What the first model and then each rival are called; by default their titles, or else their numbers.</summary>
    public IReadOnlyList<string> Names
    {
        get;
        init => field = [.. value];
    } = [];

    /// <inheritdoc/>
    public override RankAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            if (Bayes && UsesParticles)
            {
                throw new InputException(
                    Code.BadCall,
                    "A particle filter gives no density for one row given all others, which leave-one-out needs.",
                    $"Leave {Mention.Bayes} out, to rank the models by AIC."
                );
            }

            Model[] models = [Model, .. Rivals];
            string[] names =
                Rivals.Count > 0
                    ? ModelNames.Of(models, Names)
                    : throw new InputException(
                        Code.BadCall,
                        "A ranking needs at least two models.",
                        $"Give the others as {Mention.Of("rivals")}."
                    );
            Dataset data = Observations(work);
            (string Name, DataBinding Binding)[] bound =
            [
                .. names.Zip(models, (name, model) => (name, For(name, () => Bound(model, data)))),
            ];
            Diagnostic[] doubts = [.. SameRows.Check(bound), .. Map || Evaluate ? [AwayFromOptimum] : Array.Empty<Diagnostic>()];

            // A request that is wrong for the last model should not wait for the fits of the others.
            (string Name, Func<FitAnswer> Fit)[] planned = Array.ConvertAll(bound, each =>
                (each.Name, For(each.Name, () => (this with { Title = each.Name }).Planned(each.Binding, Named(each.Name, work))))
            );
            RankedFit Fitted(string name, FitAnswer fit)
            {
                if (Bayes)
                {
                    Named(name, work).Begin("Leaving each row out");
                }

                return new RankedFit(name, fit, Bayes ? LeaveOneOut.Of(fit.Fit) : null);
            }

            return new RankAnswer(
                [.. planned.Zip(models, (each, model) => For(each.Name, () => Fitted(each.Name, each.Fit() with { Original = model })))],
                doubts
            )
            {
                Title = Printable.Text(Title ?? $"{models.Length} models compared"),
            };
        });

    private Diagnostic AwayFromOptimum =>
        Diagnostic.Warning(
            Code.NotAtOptimum,
            $"AIC is meant for each model's greatest likelihood, which {(Map ? Mention.Map : Mention.Evaluate)} does not seek, so the ranking is rough.",
            $"Leave it out, or rank with the priors by {Mention.Bayes}."
        );

    private static Work Named(string name, Work work) =>
        work.Progress is { } tell ? work with { Progress = progress => tell(progress with { Stage = $"{name}: {progress.Stage}" }) } : work;

    // A failure names its model.
    private static T For<T>(string name, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException wrong)
        {
            throw new InputException([.. wrong.Diagnostics.Select(found => RankAnswer.About(name, found))]);
        }
        catch (ComputationException failure) when (RankAnswer.About(name, failure.Diagnostics[0]) is var cause)
        {
            throw new ComputationException(cause.Code, cause.MarkedMessage, cause.MarkedMend);
        }
    }
}
