namespace Kermack.Simulation.Methods;

/// <summary>Decides when to change between the explicit method and the stiff one.</summary>
internal sealed class StiffnessWatch
{
    // Dop853 is stable up to a step of about 6 divided by the fastest rate, and at tight tolerances it labours from about 2.
    public const double Laboured = 2;
    private const double Comfortable = 3;

    // With fewer steps to go, a change does not repay making the Jacobian.
    private const int WorthwhileSteps = 300;

    private int _evidence;
    private int _needed = 12;

    /// <summary>Takes an accepted step, and tells whether the other method should take the next.</summary>
    /// <param name="isStiff">Whether the stiff method took it.</param>
    /// <param name="stiffness">The step times the fastest rate.</param>
    /// <param name="stepsLeft">How many more such steps would end the run.</param>
    public bool CallsForChange(bool isStiff, double stiffness, double stepsLeft)
    {
        bool isAgainst = isStiff ? stiffness < Comfortable : stiffness > Laboured && stepsLeft > WorthwhileSteps;
        _evidence =
            isAgainst ? _evidence + 1
            : isStiff ? 0
            : Math.Max(0, _evidence - 1);
        if (_evidence < _needed)
        {
            return false;
        }

        // Each return asks for more evidence next time, so that a borderline model does not change back and forth.
        (_evidence, _needed) = (0, isStiff ? Math.Min(_needed + 4, 100) : _needed);
        return true;
    }
}
