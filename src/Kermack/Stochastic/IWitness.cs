using Kermack.Diagnostics;

namespace Kermack.Stochastic;

/// <summary>Hands a simulator one run after another, and takes down what happens in each.</summary>
internal interface IWitness
{
    /// <summary>The next time at which it must see the state; minus infinity to see every stretch.</summary>
    double Next { get; }

    /// <summary>Begins the next run, if there is one.</summary>
    bool Begin(Realisation run);

    /// <summary>The run's state holds from its time until another, which is past <see cref="Next"/>, and infinite at the end.</summary>
    void See(Realisation run, double until);

    void Finish(Realisation run);

    void Fail(KermackException failure);
}

/// <summary>A method of simulation, for one thread.</summary>
internal interface ISimulator
{
    /// <summary>Makes runs until its witnesses have no more.</summary>
    void Simulate();
}

/// <summary>A method that makes one run at a time.</summary>
internal abstract class SerialSimulator(Realisation run) : ISimulator
{
    protected Realisation Run { get; } = run;

    public void Simulate()
    {
        while (Run.Witness.Begin(Run))
        {
            try
            {
                SimulateOne();
            }
            catch (KermackException failure)
            {
                Run.Witness.Fail(failure);
            }
        }
    }

    protected abstract void SimulateOne();
}
