namespace Kermack.Scheduling;

/// <summary>
/// A value that threads share, made when it is first read. Unlike <see cref="Lazy{T}"/> it keeps no exception, so a request that is
/// cancelled meanwhile does not spoil the model for the next.
/// </summary>
internal sealed class Once<T>(Func<T> make)
{
    private T _value = default!;
    private bool _isMade;
    private object? _gate;

    public T Value => LazyInitializer.EnsureInitialized(ref _value, ref _isMade, ref _gate, make);
}
