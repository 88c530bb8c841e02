namespace Kermack.Ensembles;

/// <summary>The one place where an engine is chosen.</summary>
internal static class Engines
{
    /// <summary>Prepares what all threads share, such as compiled code, and gives the means to make each thread's engine.</summary>
    /// <param name="plan">The runs.</param>
    /// <param name="runs">How many the whole job has, in all its shards.</param>
    /// <exception cref="Diagnostics.InputException">No engine can make such runs.</exception>
    public static Func<IRunEngine> For(RunPlan plan, long runs) => () => new ScalarEngine(plan);
}
