using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>A sudden change. All its assignments read the values from before it.</summary>
/// <param name="Label">How messages and plots name it: its trigger as written.</param>
/// <param name="Trigger">What sets it off.</param>
/// <param name="Assignments">New values for compartments and parameters.</param>
/// <param name="Place">Where it was written.</param>
internal sealed record ModelEvent(string Label, Trigger Trigger, IReadOnlyList<Assignment> Assignments, Place? Place = null);

internal abstract record Trigger
{
    private Trigger()
    {
    }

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
    public sealed record When(Expr Condition) : Trigger;
}
