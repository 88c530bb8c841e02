using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;

namespace Kermack.Questions;

/// <summary>Estimates the values that the model's <c>fit</c> statements name, with intervals and a forecast.</summary>
/// <param name="Model">The model.</param>
public sealed record FitRequest(Model Model) : FittingRequest(Model)
{
    /// <inheritdoc/>
    public override FitAnswer Ask(Work? work = null) =>
        Doing(work, work => Fit(Bound(Model, Observations(work)), work) with { Original = Model });

    /// <summary>
    /// Readies a fit with particles for parts: its chains where it samples, and else its starts. To join them, ask it again with
    /// <see cref="Work.Parts"/>.
    /// </summary>
    /// <param name="work">Opens the table.</param>
    /// <exception cref="InputException">The request is wrong, or has no particles or no search.</exception>
    public SplitJob Split(Work? work = null) =>
        (work ??= new Work()).Do(() =>
        {
            DataBinding binding = Bound(Model, Observations(work));
            Planned(binding, work);
            FitOptions options = OptionsFor(binding, work);
            return new SplitJob(Fitter.WithParticles(binding.Problem, options).Tasks, options.Seed, (first, count, writer, own) =>
            {
                writer.Take(Fitter.WithParticles(binding.Problem, OptionsFor(binding, own)).Compute((int)first, (int)count));
                return null;
            });
        });
}
