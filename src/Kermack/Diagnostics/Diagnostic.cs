using System.Text;

namespace Kermack.Diagnostics;

/// <summary>An error or a warning: where it is, what caused it and how to mend it.</summary>
/// <param name="Code">A stable code such as <c>K101</c>, explained in the manual and by <c>kermack explain</c>.</param>
/// <param name="Message">The cause.</param>
/// <param name="Mend">What to do about it, where there is something to suggest.</param>
/// <param name="Place">The place in the input, where there is one.</param>
public sealed record Diagnostic(string Code, string Message, string? Mend = null, Place? Place = null)
{
    /// <summary>The cause.</summary>
    public string Message
    {
        get => MarkedText.Worded(MarkedMessage, Wording);
        init => MarkedMessage = value;
    }

    /// <summary>What to do about it, where there is something to suggest.</summary>
    public string? Mend
    {
        get => MarkedText.Worded(MarkedMend, Wording);
        init => MarkedMend = value;
    }

    /// <summary>The place in the input, where there is one.</summary>
    public Place? Place
    {
        get =>
            MarkedText.HasMentions(MarkedPlace?.File)
                ? MarkedPlace with
                {
                    File = MarkedText.Worded(MarkedPlace.File, Wording),
                }
                : MarkedPlace;
        init => MarkedPlace = value;
    }

    /// <summary>Whether the work went on in spite of it.</summary>
    public bool IsWarning { get; init; }

    /// <summary>The options that the place, the cause and the mend name, in that order and without repeats.</summary>
    public IReadOnlyList<Option> Options =>
        [.. new[] { MarkedPlace?.File, MarkedMessage, MarkedMend }.SelectMany(MarkedText.Mentions).Distinct()];

    /// <summary>The cause for quoting in another diagnostic, where its mentions must stay mentions.</summary>
    internal string MarkedMessage { get; private init; } = Message;

    internal string? MarkedMend { get; private init; } = Mend;

    private Place? MarkedPlace { get; init; } = Place;

    private Func<Option, string> Wording { get; init; } = Option.AsProperty;

    /// <summary>The same diagnostic with its <see cref="Options"/> in a front end's own words, in place of those for C#.</summary>
    /// <param name="word">Gives the words for one option.</param>
    public Diagnostic Worded(Func<Option, string> word)
    {
        ArgumentNullException.ThrowIfNull(word);
        return this with { Wording = word };
    }

    /// <summary>Whether the two read alike.</summary>
    public bool Equals(Diagnostic? other) =>
        other is not null
        && (Code, Message, Mend, Place, IsWarning) == (other.Code, other.Message, other.Mend, other.Place, other.IsWarning);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Code, Message, Mend, Place, IsWarning);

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
