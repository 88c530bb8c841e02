namespace Kermack.Diagnostics;

/// <summary>Work that stopped, with every reason that was found.</summary>
public abstract class KermackException : Exception
{
    private protected KermackException(IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join("\n", diagnostics)) => Diagnostics = diagnostics;

    /// <summary>At least one error, and the warnings that came with it, in the order of the input.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}

/// <summary>The model, the data or the request is wrong. The command's exit status is 2.</summary>
public sealed class InputException : KermackException
{
    internal InputException(IReadOnlyList<Diagnostic> diagnostics)
        : base(diagnostics) { }

    internal InputException(string code, string message, string? mend = null, Place? place = null)
        : base([new Diagnostic(code, message, mend, place)]) { }
}

/// <summary>The input was sound, but the computation failed. The command's exit status is 1.</summary>
public sealed class ComputationException : KermackException
{
    internal ComputationException(string code, string message, string? mend = null, Place? place = null)
        : base([new Diagnostic(code, message, mend, place)]) { }
}
