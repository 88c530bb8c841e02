using Kermack.Diagnostics;
using Kermack.Inference.Data;

namespace Kermack.Questions;

/// <summary>Estimates the values that the model's <c>fit</c> statements name, with intervals and a forecast.</summary>
/// <param name="Model">The model.</param>
public sealed record FitRequest(Model Model) : FittingRequest(Model)
{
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
}
