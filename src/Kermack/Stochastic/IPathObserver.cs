using Kermack.Diagnostics;

namespace Kermack.Stochastic;

/// <summary>Hands a simulator one run after another, and takes down what happens in each.</summary>
internal interface IPathObserver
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
