using Kermack.Diagnostics;
using Kermack.Simulation;

namespace Kermack;

public sealed partial class Model
{
    /// <summary>Solves the model at the default accuracy.</summary>
    /// <param name="until">The end of the run; by default <see cref="End"/>.</param>
    /// <exception cref="InputException">The model lacks a value.</exception>
    /// <exception cref="ComputationException">The solution blows up, or a rate is undefined.</exception>
    public Trajectory Simulate(double? until = null) => Simulate(new SimulationOptions { Until = until });

    /// <summary>Solves the model.</summary>
    /// <param name="options">The end, the method and the accuracy.</param>
    /// <exception cref="InputException">The model lacks a value, or the options do not fit each other.</exception>
    /// <exception cref="ComputationException">The solution blows up, or a rate is undefined.</exception>
    public Trajectory Simulate(SimulationOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return new Trajectory(RunSpan.Checked(this, options));
    }

    /// <summary>The effective number as a function of time, parameters and state, for one thread. The analysis supplies it.</summary>
    internal partial Func<double, double[], double[], double> NewEffectiveNumber(CancellationToken cancellation);
}
