using System.Text;

namespace Kermack.Diagnostics;

/// <summary>An error or a warning: where it is, what caused it and how to mend it.</summary>
/// <param name="Code">A stable code such as <c>K101</c>, explained in the manual and by <c>kermack explain</c>.</param>
/// <param name="Message">The cause.</param>
/// <param name="Mend">What to do about it, where there is something to suggest.</param>
/// <param name="Place">The place in the input, where there is one.</param>
public sealed record Diagnostic(string Code, string Message, string? Mend = null, Place? Place = null)
{
    /// <summary>Whether the work went on in spite of it.</summary>
    public bool IsWarning { get; init; }

    /// <summary>The report for a person: <c>FILE:LINE:COLUMN</c>, the cause, the marked line and the mend.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(Place is null ? "" : $"{Place}: ");
        text.Append(IsWarning ? "warning " : "error ").Append(Code).Append(": ").Append(Printable.Text(Message));
        if (Place?.Excerpt() is var (line, marker))
        {
            text.Append("\n    ").Append(line).Append("\n    ").Append(marker);
        }

        return (Mend is null ? text : text.Append("\n  ").Append(Printable.Text(Mend))).ToString();
    }

    internal static Diagnostic OwnFault(Exception fault) =>
        new(
            Diagnostics.Code.InternalFault,
            $"Kermack has met a fault of its own: {fault.GetType().Name}: {fault.Message}",
            "Please report it, with the model and the command."
        );

    internal static Diagnostic Warning(string code, string message, string? mend = null, Place? place = null) =>
        new(code, message, mend, place) { IsWarning = true };
}
