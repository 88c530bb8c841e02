using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>A name with what may cling to it on the left of <c>=</c>: <c>S'</c>, <c>I[young](0)</c>, <c>f(x, y)</c>.</summary>
internal sealed record Target(Token Word, List<Syntax>? Indices, int Primes, List<Syntax>? Arguments, Span Span)
{
    public string Name => Word.Text;

    /// <summary>The syntax as a target, or null where it is more than that.</summary>
    public static Target? From(Syntax syntax)
    {
        if (
            syntax is not RunSyntax { Parts: [{ Head: TokenSyntax { Token.Kind: TokenKind.Word } head }, ..] parts }
            || parts.Exists(part => part.Exponent is not null)
        )
        {
            return null;
        }

        int at = 1;
        List<Syntax>? Bracketed(char open) =>
            at < parts.Count && parts[at].Head is BracketSyntax bracket && bracket.Open == open
                ? ((BracketSyntax)parts[at++].Head).Items
                : null;

        (List<Syntax>? indices, List<Syntax>? arguments) = (Bracketed('['), Bracketed('('));
        return at == parts.Count ? new Target(head.Token, indices, parts.Sum(part => part.Primes), arguments, syntax.Span) : null;
    }
}

internal abstract record Statement(Span Span);

/// <summary>Two or more sides joined by <c>=</c>.</summary>
internal sealed record EquationStatement(List<Syntax> Sides, Span Span) : Statement(Span);

internal sealed record FlowStatement(Target? Name, Target? From, Target? To, Syntax Rate, Span Span) : Statement(Span)
{
    /// <summary>In place of the two ends, the terms of a reaction such as <c>S + I -> 2 I</c>.</summary>
    public List<(Target Compartment, bool IsTaken, Syntax? Count)> Terms { get; init; } = [];

    public IEnumerable<Target> Compartments => new[] { From, To }.OfType<Target>().Concat(Terms.Select(term => term.Compartment));
}

internal sealed record TitleStatement(string Title, Span Span) : Statement(Span);

/// <summary>Whether the last word is a unit or a name is known only once all names are.</summary>
internal sealed record UntilStatement(List<Token> Tokens, Span Span) : Statement(Span);

internal sealed record StartStatement(DateOnly Date, Span Span) : Statement(Span);

internal sealed record ParametersStatement(List<Target> Names, Span Span) : Statement(Span);

internal sealed record InfectedStatement(List<Target> Names, Span Span) : Statement(Span);

internal sealed record InfectionsStatement(List<Syntax> Rates, Span Span) : Statement(Span);

/// <summary>The groups are the <paramref name="Labels"/>, or the ends of a range, or one call of <c>labels</c>.</summary>
internal sealed record IndexStatement(List<Token> Names, List<Syntax> Labels, bool IsRange, Span Span) : Statement(Span);

/// <summary>It has a <paramref name="Value"/> or a <paramref name="Draw"/>.</summary>
internal sealed record AssignmentSyntax(Target Target, Syntax? Value, DistributionSyntax? Draw = null);

/// <summary>The operands are the times of <c>at</c>, the condition of <c>when</c>, or the period, from and until of <c>every</c>.</summary>
internal sealed record EventStatement(string Keyword, List<Syntax?> Operands, Span Trigger, List<AssignmentSyntax> Assignments, Span Span)
    : Statement(Span)
{
    /// <summary>What follows the condition of <c>when</c>: <c>after 7</c>, <c>if still true</c>. Only some have a value.</summary>
    public Dictionary<string, Syntax?> Options { get; init; } = [];
}

internal sealed record ScenarioStatement(string Name, List<AssignmentSyntax> Changes, EventStatement? Event, Span Span) : Statement(Span);

/// <summary>Stands for the right side of a statement that could not be read, so that its left side still declares its names.</summary>
internal sealed record BrokenSyntax(Span Span) : Syntax(Span);
