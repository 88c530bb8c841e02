namespace Kermack.Questions;

/// <summary>Estimates the values that the model's <c>fit</c> statements name, with intervals and a forecast.</summary>
/// <param name="Model">The model.</param>
public sealed record FitRequest(Model Model) : FittingRequest(Model)
{
    /// <inheritdoc/>
    public override FitAnswer Ask(Work? work = null) =>
        Doing(work, work => Fit(Bound(Model, Observations(work)), work) with { Original = Model });
}
