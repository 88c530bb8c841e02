namespace Kermack.Diagnostics;

/// <summary>
/// Stops work to which no token can be passed: reading a model, its lazy properties, and every walk over expressions. The token
/// follows the flow of control into the threads that the work starts. A process that never sets one pays for a single test.
/// </summary>
internal static class Interruption
{
    private static AsyncLocal<CancellationToken>? _token;

    /// <summary>From here on, this flow of control stops when the token is cancelled. It must share no model with other flows.</summary>
    public static void StopOn(CancellationToken token) => LazyInitializer.EnsureInitialized(ref _token).Value = token;

    public static void Check() => _token?.Value.ThrowIfCancellationRequested();
}
