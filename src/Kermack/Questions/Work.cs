using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Parts;
using Kermack.Files;
using Kermack.Scheduling;

namespace Kermack.Questions;

/// <summary>How far long work has come.</summary>
/// <param name="Stage">What is being done, in words.</param>
/// <param name="Done">The runs that are done.</param>
/// <param name="Total">The runs in all; 0 where the end cannot be foreseen.</param>
public sealed record Progress(string Stage, long Done = 0, long Total = 0);

/// <summary>How a request is carried out. No number in its answer depends on this.</summary>
public sealed record Work
{
    /// <summary>Stops the work with an <see cref="OperationCanceledException"/>. The model can be used again afterwards.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Told of each stage, and a few times a second of the runs that are done. It is called on the asking thread.</summary>
    public Action<Progress>? Progress { get; init; }

    /// <summary>
    /// Runs the helpers of the asking thread; by default the thread pool. That thread never waits for a helper that has not begun, so
    /// it does all the work itself if the scheduler has no thread to give.
    /// </summary>
    public TaskScheduler? Scheduler { get; init; }

    /// <summary>Opens the files that a request names. Without it a request may name none.</summary>
    public IFileResolver? Files { get; init; }

    /// <summary>The runs of a <see cref="JobRequest"/>, or the starts or chains of a <see cref="FitRequest"/>, where they were computed in parts. They are joined, and not computed again.</summary>
    public PartSet? Parts { get; init; }

    /// <summary>Sees each run of a <see cref="JobRequest"/> in order. The answer then keeps no rows.</summary>
    public RunReader? OnRun { get; init; }

    /// <summary>Takes the runs of a job in place of the answer's rows.</summary>
    internal Func<Job, IRowSink[]>? Sinks { get; init; }

    /// <summary>A function from what a question usually gathers to what a report needs, so that one pass over the runs serves it.</summary>
    internal Delegate? Tuning { get; init; }

    /// <summary>Makes other calls of the library, such as <see cref="Model.Parse"/>, under this cancellation and this scheduler.</summary>
    /// <typeparam name="T">What they give.</typeparam>
    /// <param name="calls">The calls.</param>
    public T Do<T>(Func<T> calls)
    {
        ArgumentNullException.ThrowIfNull(calls);
        Cancellation.ThrowIfCancellationRequested();
        (CancellationToken token, TaskScheduler? scheduler) = (Interruption.Token, Workers.Scheduler);
        (Interruption.Token, Workers.Scheduler) = (Cancellation.CanBeCanceled ? Cancellation : token, Scheduler ?? scheduler);
        try
        {
            return calls();
        }
        finally
        {
            (Interruption.Token, Workers.Scheduler) = (token, scheduler);
        }
    }

    internal T Tuned<T>(T usual) => Tuning is Func<T, T> tune ? tune(usual) : usual;

    internal void Begin(string stage) => Progress?.Invoke(new Progress(stage));

    internal IFileResolver FilesFor(string path) =>
        Files
        ?? throw new InputException(Code.CannotRead, $"Cannot read {path}, since no files may be opened.", "Give the work its Files.");
}
