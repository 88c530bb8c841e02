using Kermack.Diagnostics;

namespace Kermack.Stochastic;

/// <summary>A method of simulation, for one thread.</summary>
internal interface ISimulator
{
    /// <summary>Makes runs until its observers have no more.</summary>
    void Simulate();
}

/// <summary>A method that makes one run at a time.</summary>
internal abstract class SerialSimulator(Realisation run) : ISimulator
{
    protected Realisation Run { get; } = run;

    public void Simulate()
    {
        while (Run.Observer.Begin(Run))
        {
            try
            {
                SimulateOne();
            }
            catch (KermackException failure)
            {
                Run.Observer.Fail(failure);
            }
        }
    }

    protected abstract void SimulateOne();
}
