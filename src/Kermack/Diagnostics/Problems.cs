namespace Kermack.Diagnostics;

/// <summary>Gathers the errors and warnings of one input, so that all are reported in one go.</summary>
internal sealed class Problems
{
    private const int MostReported = 100;

    private readonly List<Diagnostic> _found = [];
    private readonly HashSet<(string Code, int Line, int Column)> _places = [];

    public bool HasErrors { get; private set; }

    /// <summary>In the order of the input.</summary>
    public IReadOnlyList<Diagnostic> All =>
        [.. _found.OrderBy(found => found.Place?.Line ?? int.MaxValue).ThenBy(found => found.Place?.Column)];

    public void Add(Diagnostic diagnostic)
    {
        if (diagnostic.IsWarning && _found.Count >= MostReported / 2)
        {
            return;
        }

        if (
            diagnostic.Place is not { } place
            || diagnostic.Code == Code.MissingValue
            || _places.Add((diagnostic.Code, place.Line, place.Column))
        )
        {
            _found.Add(diagnostic);
            HasErrors |= !diagnostic.IsWarning;
        }

        if (_found.Count >= MostReported)
        {
            throw new Overflow(new InputException(All));
        }
    }

    public void Add(InputException exception)
    {
        foreach (Diagnostic diagnostic in exception.Diagnostics)
        {
            Add(diagnostic);
        }

        if (exception.Diagnostics.Any(diagnostic => diagnostic.Code == Code.LimitExceeded))
        {
            throw new Overflow(new InputException(All));
        }
    }

    /// <summary>Runs work that gathers problems, and throws them if there is an error among them.</summary>
    /// <exception cref="InputException">With every error found, up to a hundred.</exception>
    public static T Gather<T>(Func<Problems, T?> work)
        where T : class
    {
        var problems = new Problems();
        try
        {
            T? result = problems.Try(() => work(problems));
            return problems.HasErrors || result is null ? throw new InputException(problems.All) : result;
        }
        catch (Overflow overflow)
        {
            throw overflow.Errors;
        }
    }

    /// <summary>The work's result; null where it fails, in which case its errors are kept.</summary>
    public T? Try<T>(Func<T?> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (InputException exception)
        {
            Add(exception);
            return null;
        }
    }

    public void Try(Action work) =>
        Try(() =>
        {
            work();
            return this;
        });

    // Passes through every Try, because there is no point in going on.
    private sealed class Overflow(InputException errors) : Exception
    {
        public InputException Errors => errors;
    }
}
