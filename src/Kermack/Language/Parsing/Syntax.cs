using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>An expression as it is written. What its words and brackets mean is settled once the model's names are known.</summary>
internal abstract record Syntax(Span Span)
{
    /// <summary>The one token that it consists of, if that is all it is.</summary>
    public Token? Alone => this is RunSyntax { Parts: [{ Head: TokenSyntax head, Primes: 0, Exponent: null }] } ? head.Token : null;

    public string? Word => Alone is { Kind: TokenKind.Word } word ? word.Text : null;

    /// <summary>The bracket that it consists of, if that is all it is.</summary>
    public BracketSyntax? Bracket => this is RunSyntax { Parts: [{ Head: BracketSyntax head, Primes: 0, Exponent: null }] } ? head : null;

    /// <summary>Whether it is a number, with or without a minus.</summary>
    public bool IsNumber => (this is SumSyntax { Terms: [var only] } ? only.Term : this).Alone?.Kind == TokenKind.Number;
}

/// <summary>A number, a word or a quotation.</summary>
internal sealed record TokenSyntax(Token Token) : Syntax(Token.Span);

internal sealed record BracketSyntax(char Open, List<Syntax> Items, Span Span) : Syntax(Span)
{
    /// <summary>The error for a comma that might mark thousands, for where the number of items does not settle it.</summary>
    public InputException? Doubt { get; init; }

    /// <summary>The error for any comma between digits, for where there turn out to be too many items.</summary>
    public Func<InputException>? TightComma { get; init; }
}

/// <summary>An operation with its own notation: a fraction, a root, bars, <c>and</c>, <c>or</c>, <c>not</c>.</summary>
internal sealed record OperationSyntax(Op Op, List<Syntax> Operands, Span Span) : Syntax(Span);

/// <summary>Things side by side, with no sign between them: <c>2 β S(t) I^2</c>.</summary>
internal sealed record RunSyntax(List<Part> Parts, Span Span) : Syntax(Span);

/// <param name="Head">A token, a bracket or an operation.</param>
/// <param name="Primes">The primes after it.</param>
/// <param name="Exponent">Its exponent, taken as short as it can be.</param>
/// <param name="IsSpaced">Whether a blank comes before it.</param>
/// <param name="Span">All of it.</param>
internal sealed record Part(Syntax Head, int Primes, Syntax? Exponent, bool IsSpaced, Span Span);

internal sealed record ProductSyntax(List<FactorSyntax> Factors, Span Span) : Syntax(Span);

internal sealed record FactorSyntax(bool Divides, Syntax Factor);

internal sealed record SumSyntax(List<TermSyntax> Terms, Span Span) : Syntax(Span);

internal sealed record TermSyntax(bool Subtracts, Syntax Term);

internal sealed record ComparisonSyntax(List<Syntax> Operands, List<Token> Signs, Span Span) : Syntax(Span);
