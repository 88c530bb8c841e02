using Kermack.Diagnostics;

namespace Kermack.Ensembles;

/// <summary>
/// Computes the runs of a <see cref="RunPlan"/>, a block at a time. Each thread has its own. A run's results must depend on
/// nothing but the plan, its number and its inputs: not on its neighbours, since threads and shards cut blocks where they like.
/// </summary>
internal interface IRunEngine
{
    /// <summary>Computes as many consecutive runs as there are places in <paramref name="failures"/>: from one to some thousands.</summary>
    /// <param name="first">The number of the first run, counted from 0 over the whole job. It selects the random stream.</param>
    /// <param name="inputs">The varied values, run after run, in the order of <see cref="RunPlan.Inputs"/>.</param>
    /// <param name="results">
    /// Takes <see cref="RunPlan.Width"/> numbers for each run, run after run. An undefined one is NaN. Those of a failed run are ignored.
    /// </param>
    /// <param name="failures">Comes as nulls, and takes the reason for each run that failed, or a warning for one that is doubtful.</param>
    /// <exception cref="OperationCanceledException">The options' token was cancelled.</exception>
    /// <exception cref="InputException">The plan itself is wrong, whatever the run.</exception>
    void Compute(long first, ReadOnlySpan<double> inputs, Span<double> results, Span<Diagnostic?> failures);
}
