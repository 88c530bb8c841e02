namespace Kermack.Simulation.Methods;

/// <summary>Weights for the slopes of the stages, with the zeros left out.</summary>
internal sealed class Weights
{
    public Weights(params double[] all)
    {
        (List<int> stages, List<double> values) = ([], []);
        for (int stage = 0; stage < all.Length; stage++)
        {
            if (all[stage] != 0)
            {
                stages.Add(stage);
                values.Add(all[stage]);
            }
        }

        (All, Stages, Values) = (all, [.. stages], [.. values]);
    }

    public double[] All { get; }

    public int[] Stages { get; }

    public double[] Values { get; }
}

/// <summary>
/// An explicit Runge-Kutta method. Stage i is taken at t + Nodes[i]*h and y + h*Rows[i]·k. The new state is itself a stage,
/// number <paramref name="Result"/>, so that its slope serves the interpolant and the next step.
/// </summary>
internal sealed record Tableau(double[] Nodes, Weights[] Rows, int Result)
{
    public static readonly Tableau Euler = new([0, 1], [new(), new(1)], 1);

    public static readonly Tableau Heun = new([0, 1, 1], [new(), new(1), new(0.5, 0.5)], 2);

    /// <summary>Kutta (1901).</summary>
    public static readonly Tableau Rk4 = new(
        [0, 0.5, 0.5, 1, 1],
        [new(), new(0.5), new(0, 0.5), new(0, 0, 1), new(1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6)],
        4
    );

    public static Tableau Of(Method fixedStep) =>
        fixedStep == Method.Euler ? Euler
        : fixedStep == Method.Heun ? Heun
        : Rk4;
}
