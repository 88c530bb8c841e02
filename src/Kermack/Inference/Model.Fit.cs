using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;

namespace Kermack;

public sealed partial class Model
{
    /// <summary>Estimates the values that the model's <c>fit</c> statements name, from the columns that its <c>observe</c> statements name.</summary>
    /// <param name="data">The observations.</param>
    /// <param name="options">Measures to estimate, and how to search or sample.</param>
    /// <exception cref="InputException">The table does not suit the model.</exception>
    /// <exception cref="ComputationException">No search converged.</exception>
    public FitResult Fit(Dataset data, FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Fitter.Fit(new DataBinding(this, data, hasParticles: options?.UsesParticles == true).Problem, options ?? new FitOptions());
    }
}
