using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Language.Parsing;

namespace Kermack.Questions;

/// <summary>Estimates the values that the model's <c>fit</c> statements name, with intervals and a forecast.</summary>
/// <param name="Model">The model.</param>
public sealed record FitRequest(Model Model) : ModelRequest(Model)
{
    /// <summary>The observations.</summary>
    public DataRequest? Data { get; init; }

    /// <summary>Whether to sample the posterior. Each fitted value then needs a prior or bounds.</summary>
    public bool Bayes { get; init; }

    /// <summary>Predicts for this long after the last row, or up to a date. A scenario applies to this alone.</summary>
    public Amount? Forecast { get; init; }

    /// <summary>The number of searches. By default they go on until several agree.</summary>
    public int? Starts { get; init; }

    /// <summary>The draws that each of the four chains keeps; by default 1,000.</summary>
    public int? Samples { get; init; }

    /// <inheritdoc/>
    public override FitAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            if (Scenario.Any(name => name != "baseline") && Forecast is null)
            {
                throw new InputException(
                    Code.BadCall,
                    "The fit is made on the baseline, and a scenario applies to the forecast.",
                    $"Add {Mention.Forecast.With("T")}. To fit with other values, use {Mention.Set}."
                );
            }

            if (Data?.Columns.Count > 0)
            {
                throw new InputException(Code.BadCall, "A fit takes the columns that its model observes.", $"Leave {Mention.Columns} out.");
            }

            Dataset data = (Data ?? new DataRequest()).Read(work);
            Model model = Changed(Dated(Model, data));
            return Fit(new DataBinding(model, data, Until is null ? null : model.End), work) with { Original = Model };
        });

    /// <summary>The data may supply the date of t = 0, which dates in the options need.</summary>
    internal static Model Dated(Model model, Dataset? data) =>
        model.Parts.StartDate is null && data is { IsDated: true }
            ? Model.From(model.Parts with { StartDate = DataBinding.DayZero(model, data) }, model.Layout)
            : model;

    internal FitAnswer Fit(DataBinding binding, Work work)
    {
        FitOptions options = Fitting(binding.Model, work, Bayes, Starts, Samples);
        double? end =
            (Forecast is not null && Dates.Parse(Forecast.Text) is not null ? 0 : binding.Last)
            + Forecast?.In(binding.Model, Mention.Forecast);
        return new FitAnswer(TitleOf(binding.Model, withScenarios: false), binding, options, end, Scenario);
    }
}
