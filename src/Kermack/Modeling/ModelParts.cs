using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Modeling;

/// <summary>
/// What a reader of any format hands over to make a <see cref="Model"/>. Groups are written out: <c>S[young]</c> is a
/// name like any other, so nothing downstream needs to know of indices.
/// </summary>
internal sealed record ModelParts
{
    public string? Title { get; init; }

    /// <summary>The <c>.epi</c> text that it was read from, if it was.</summary>
    public string? Text { get; init; }

    /// <summary>The parts as that text has them; null where no value has been changed since.</summary>
    public ModelParts? AsWritten { get; init; }

    /// <summary>What goes before advice to add a statement: nothing, unless the model came in a format that has no place for one.</summary>
    public string WhereToAdd =>
        Text is null ? $"First write it as an .epi file: kermack convert MODEL {Option.AsFlag(Mention.Out.Option)} model.epi. " : "";

    public string TimeName { get; init; } = "t";

    public string? TimeUnit { get; init; }

    public Expr Start { get; init; } = Expr.Zero;

    public Expr? End { get; init; }

    /// <summary>The time between rows of output, where the model's format states one.</summary>
    public double? Spacing { get; init; }

    public DateOnly? StartDate { get; init; }

    public IReadOnlyList<Compartment> Compartments { get; init; } = [];

    /// <summary>Parameters and formulas, in the order in which they were written.</summary>
    public IReadOnlyList<Definition> Definitions { get; init; } = [];

    /// <summary>The flows that were written as flows. Their ends have no equation.</summary>
    public IReadOnlyList<Flow> Flows { get; init; } = [];

    /// <summary>Whether some expression names a compartment's rate (<c>R' = -S' - I'</c>), so that rates too may form a cycle.</summary>
    public bool NamesRates { get; init; }

    public IReadOnlyList<Series> Series { get; init; } = [];

    public IReadOnlyList<ModelEvent> Events { get; init; } = [];

    /// <summary>What the events draw, as a fit has found it. Without it each draw takes its median.</summary>
    public DrawPath? Path { get; init; }

    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    public IReadOnlyList<FittedValue> Fitted { get; init; } = [];

    /// <summary>The definitions that were written as splines. Their knots are among the definitions and the fitted values.</summary>
    public IReadOnlyList<Spline> Splines { get; init; } = [];

    public IReadOnlyList<Observation> Observations { get; init; } = [];

    public IReadOnlyList<StatedTotal> Totals { get; init; } = [];

    /// <summary>The infected compartments, where the model states them.</summary>
    public IReadOnlyList<string>? Infected { get; init; }

    /// <summary>The rates, or names of flows, that are new infections, where the model states them.</summary>
    public IReadOnlyList<Expr>? Infections { get; init; }

    public IReadOnlyDictionary<string, GroupSet> Indices { get; init; } = new Dictionary<string, GroupSet>();

    /// <summary>Parameters that fix a number of groups (<c>index k in 1..n</c>), and so cannot change.</summary>
    public IReadOnlyDictionary<string, int> Sizes { get; init; } = new Dictionary<string, int>();

    public IReadOnlyDictionary<string, Family> Families { get; init; } = new Dictionary<string, Family>();

    public IReadOnlyDictionary<string, UserFunction> Functions { get; init; } = new Dictionary<string, UserFunction>();

    /// <summary>The amount and the concentration of each species, in a model from SBML.</summary>
    public IReadOnlyDictionary<string, Species> Species { get; init; } = new Dictionary<string, Species>();

    /// <summary>The names that a run reports unless it is told otherwise, where those are not the compartments.</summary>
    public IReadOnlyList<string>? Outputs { get; init; }

    /// <summary>What pictures call the names that tell a reader nothing, such as <c>species_3</c>.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether measures and changes may spell a name in any case, as XPPAUT files do.</summary>
    public bool IgnoresCase { get; init; }

    /// <summary>Gives the same model with its <see cref="DefinitionKind.Fixed"/> numbers kept as parameters.</summary>
    public Func<Model>? Unfolded { get; init; }

    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>The names that events give new values, once for each assignment.</summary>
    public IEnumerable<string> EventTargets() => Events.SelectMany(change => change.Assignments).Select(assignment => assignment.Target);
}

/// <summary>A state of the model. It has an equation, or else its flows give its rate.</summary>
internal sealed record Compartment(string Name, Expr? Equation, Expr? Initial, Place? Place = null)
{
    /// <summary>The name without its groups.</summary>
    public string Stem
    {
        get => field ?? Family.StemOf(Name);
        init;
    }
}

internal enum DefinitionKind
{
    /// <summary>A parameter where it is constant, else a formula.</summary>
    Written,

    /// <summary>The name of a flow, which stands for its rate.</summary>
    Flow,

    /// <summary>A grouped name without its index, which stands for the sum.</summary>
    GroupTotal,

    /// <summary>A constant that is no parameter: it is not finite, or its reader has written it into the formulas.</summary>
    Fixed,
}

/// <summary>A named value. A parameter declared without a value has none.</summary>
internal sealed record Definition(string Name, Expr? Value, Place? Place = null, DefinitionKind Kind = DefinitionKind.Written)
{
    /// <summary>A formula's stated value at the start, on which initial values may then draw: <c>N(0) = 1000</c>.</summary>
    public Expr? Initial { get; init; }

    /// <summary>The heading of the data's column that gives a parameter its value, as long as it has none.</summary>
    public string? Column { get; init; }
}

/// <summary>People per unit of time from one compartment to another. A birth has no source and a death no target.</summary>
internal sealed record Flow(string? From, string? To, Expr Rate, string? Name = null)
{
    /// <summary>Compartments that only count, and rise by one with each passage.</summary>
    public IReadOnlyList<string> Tallies { get; init; } = [];

    /// <summary>Whether the equations could have been paired in another way.</summary>
    public bool IsAmbiguous { get; init; }

    /// <summary>
    /// What one passage adds to each compartment, for a reaction that is more than one person's move (<c>2 A -> B + C</c>);
    /// otherwise null. <see cref="From"/> and <see cref="To"/> are then its main ends. An amount may be any expression.
    /// </summary>
    public IReadOnlyList<(string Compartment, Expr Amount)>? Stoichiometry { get; init; }

    /// <summary>What one passage adds to each compartment that it touches, tallies included.</summary>
    public IReadOnlyList<(string Compartment, Expr Amount)> Changes =>
        Stoichiometry
        ?? [.. From is null ? [] : new[] { (From, -Expr.One) }, .. Tallies.Prepend(To).OfType<string>().Select(name => (name, Expr.One))];

    public string Arrow => (Stoichiometry is null ? $"{From} -> {To}" : $"{Side(losing: true)} -> {Side(losing: false)}").Trim();

    public string Label => Name ?? Arrow;

    private string Side(bool losing) =>
        string.Join(
            " + ",
            Changes
                .Where(change => (change.Amount.Op == Op.Negate) == losing)
                .Select(change => (losing ? -change.Amount : change.Amount) * Expr.Symbol(change.Compartment))
        );
}

/// <summary>A sum of compartments that the model says is constant: <c>S + I + R = N = 1</c>.</summary>
internal sealed record StatedTotal(Expr Sum, Expr Value, Place? Place);

/// <summary>A function that the model defines. Its body names its arguments by <see cref="Argument"/>.</summary>
internal sealed record UserFunction(int Arity, Expr Body)
{
    public static Expr Argument(int position) => Expr.SymbolOf(SymbolKind.Argument, position);
}

/// <summary>A new value for a name; where <paramref name="IsInitial"/>, for its value at the start.</summary>
internal sealed record Assignment(string Target, Expr Value, bool IsInitial = false, Place? Place = null)
{
    /// <summary>
    /// Multiplies the value, and is always read as the event is carried out: the size of an SBML compartment, which turns a
    /// concentration from the time of the trigger into an amount.
    /// </summary>
    public Expr Factor { get; init; } = Expr.One;

    public bool IsDraw => Value.Op == Op.Draw;

    /// <summary>The sign that the model writes between the target and the value.</summary>
    public string Sign => IsDraw ? "~" : "=";
}

internal sealed record Scenario(string Name, IReadOnlyList<Assignment> Changes, IReadOnlyList<ModelEvent> Events);
