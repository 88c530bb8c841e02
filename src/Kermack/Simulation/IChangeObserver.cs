namespace Kermack.Simulation;

/// <summary>Sees, and may alter, the state on both sides of each switch and event after the start.</summary>
internal interface IChangeObserver
{
    void Before(double time, double[] state, Field field);

    void After(double time, double[] state, Field field);
}
