namespace Kermack.Diagnostics;

/// <summary>
/// Stops work to which no token can be passed: reading a model, its lazy properties, and every walk over expressions. The token
/// follows the flow of control into the threads that the work starts. A process that never sets one pays for a single test.
/// </summary>
internal static class Interruption
{
    private static AsyncLocal<CancellationToken>? _token;

    /// <summary>The token at which this flow of control stops.</summary>
    public static CancellationToken Token
    {
        get => _token?.Value ?? default;
        set
        {
            if (value != Token)
            {
                LazyInitializer.EnsureInitialized(ref _token).Value = value;
            }
        }
    }

    public static void Check() => _token?.Value.ThrowIfCancellationRequested();
}
