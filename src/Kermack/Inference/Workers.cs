using System.Runtime.ExceptionServices;

namespace Kermack.Inference;

internal static class Workers
{
    /// <summary>Does numbered jobs side by side, each thread with a tool of its own. The results come in order, and so would an error.</summary>
    public static TResult[] Map<TTool, TResult>(int count, int threads, Func<TTool> tool, Func<TTool, int, TResult> job)
    {
        var results = new TResult[count];
        var errors = new ExceptionDispatchInfo?[count];
        (int taken, bool hasFailed) = (-1, false);
        void Work()
        {
            TTool own = tool();
            for (int at; !Volatile.Read(ref hasFailed) && (at = Interlocked.Increment(ref taken)) < count;)
            {
                try
                {
                    results[at] = job(own, at);
                }
                catch (Exception error)
                {
                    (errors[at], hasFailed) = (ExceptionDispatchInfo.Capture(error), true);
                }
            }
        }

        Task[] helpers = [.. Enumerable.Range(0, Math.Max(0, Math.Min(threads, count) - 1)).Select(_ => Task.Run(Work))];
        Work();
        Task.WaitAll(helpers);
        Array.Find(errors, error => error is not null)?.Throw();
        return results;
    }
}
