using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Kermack.Diagnostics;

/// <summary>
/// Keeps recursion over users' expressions from overflowing the stack, which .NET cannot catch. A recursive method starts
/// with <c>if (DeepRecursion.IsNearLimit) return DeepRecursion.Continue(Method, argument);</c>.
/// </summary>
internal static class DeepRecursion
{
    private const int FreshStackBytes = 64 << 20;

    public static bool IsNearLimit => !RuntimeHelpers.TryEnsureSufficientExecutionStack();

    /// <summary>Makes the call on a fresh stack and waits for it.</summary>
    /// <exception cref="InputException">This is a browser, which has no thread to give.</exception>
    public static TResult Continue<TArgument, TResult>(Func<TArgument, TResult> method, TArgument argument)
    {
        if (OperatingSystem.IsBrowser())
        {
            throw new InputException(
                Code.LimitExceeded,
                "The model's formulas are nested too deeply for a browser.",
                "Download the model and use the command."
            );
        }

        TResult result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(
            () =>
            {
                try
                {
                    result = method(argument);
                }
                catch (Exception exception)
                {
                    failure = ExceptionDispatchInfo.Capture(exception);
                }
            },
            FreshStackBytes
        )
        {
            IsBackground = true,
        };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;
    }
}
