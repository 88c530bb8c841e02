namespace Kermack.Simulation;

/// <summary>Gives one run the normal scores of its draws (<see cref="Modeling.Draws"/>).</summary>
internal interface IDrawSource
{
    /// <summary>Is asked each time that an event with draws takes place, before it changes anything.</summary>
    /// <param name="change">The event's place among the model's.</param>
    /// <param name="time">The time.</param>
    /// <param name="state">The compartments.</param>
    /// <param name="parameters">The parameters.</param>
    /// <param name="scores">Takes one for each of the event's draws, in their order.</param>
    void Fill(int change, double time, double[] state, double[] parameters, Span<double> scores);
}
