using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>A sudden change. All its assignments read the values from before it.</summary>
/// <param name="Label">How messages and plots name it: its trigger as written.</param>
/// <param name="Trigger">What sets it off.</param>
/// <param name="Assignments">New values for compartments and parameters.</param>
/// <param name="Place">Where it was written.</param>
internal sealed record ModelEvent(string Label, Trigger Trigger, IReadOnlyList<Assignment> Assignments, Place? Place = null)
{
    /// <summary>The time from the trigger to the change, computed at the trigger.</summary>
    public Expr? Delay { get; init; }

    /// <summary>Among events that are due together the highest goes first. It is computed afresh after each of them.</summary>
    public Expr? Priority { get; init; }

    /// <summary>Whether the new values are computed at the trigger, and not when the change is made.</summary>
    public bool UsesTriggerValues { get; init; }

    /// <summary>For an event that only watches a constraint: what to say if it happens.</summary>
    public string? Complaint { get; init; }

    /// <summary>Whether it takes place as soon as it is triggered, in the written order, whatever happens in between.</summary>
    public bool IsPlain =>
        Delay is null
        && Priority is null
        && !UsesTriggerValues
        && Trigger is not (Trigger.When { Lapses: true } or Trigger.When { SkipsStart: true });

    /// <summary>How many of its assignments are draws.</summary>
    public int DrawCount => Assignments.Count(assignment => assignment.IsDraw);

    /// <summary>All that comes before the colon in the model language.</summary>
    public string Heading(Func<Expr, string> print, bool withOptions = true)
    {
        string? Part(string words, Expr? value) => value is null ? null : $"{words} {print(value)}";
        string?[] parts =
        [
            Trigger switch
            {
                Trigger.When trigger => Part("when", trigger.Condition),
                Trigger.Every every => Part("every", every.Period) + Part(" from", every.From) + Part(" until", every.Until),
                _ => "at " + string.Join(", ", Trigger.Times.Select(print)),
            },
            Part("after", Delay),
            Part("priority", Priority),
            Trigger is Trigger.When { SkipsStart: true } ? "not at start" : null,
            Trigger is Trigger.When { Lapses: true } ? "if still true" : null,
            UsesTriggerValues ? "values from trigger" : null,
        ];
        return string.Join(", ", parts.Take(withOptions ? parts.Length : 2).OfType<string>());
    }
}

internal abstract record Trigger
{
    private Trigger() { }

    /// <summary>The expressions that must be constant between events.</summary>
    public virtual IEnumerable<Expr> Times => [];

    public sealed record At(IReadOnlyList<Expr> Moments) : Trigger
    {
        public override IEnumerable<Expr> Times => Moments;
    }

    /// <summary>Without <paramref name="From"/>, the first time is one period after the start.</summary>
    public sealed record Every(Expr Period, Expr? From, Expr? Until) : Trigger
    {
        public override IEnumerable<Expr> Times => new[] { Period, From, Until }.OfType<Expr>();
    }

    /// <summary>Each time that the condition turns true, and at the start if it holds there.</summary>
    public sealed record When(Expr Condition) : Trigger
    {
        /// <summary>Whether the condition counts as true before the start, so that it must first turn false.</summary>
        public bool SkipsStart { get; init; }

        /// <summary>Whether the event is called off if the condition turns false before its turn comes.</summary>
        public bool Lapses { get; init; }
    }
}
