using Kermack.Diagnostics;

namespace Kermack.Language.Lexing;

internal enum TokenKind
{
    Number,
    Word,
    Text,
    Plus,
    Minus,
    Times,
    Slash,
    Caret,
    Equals,
    Comparison,
    At,
    Arrow,
    Prime,
    Open,
    Close,
    Bar,
    Comma,
    Semicolon,
    Colon,
    FullStop,
    Range,
    Tilde,
    Fraction,
    Root,

    /// <summary>LaTeX's layout (<c>&amp;</c>, <c>\quad</c>, <c>$</c>): it may set off a label or another equation.</summary>
    Gap,
    LineEnd,

    /// <summary>Text that is no token. It carries its error.</summary>
    Bad,
}

/// <param name="Kind">What it is.</param>
/// <param name="Text">Its one spelling: <c>beta_1</c> for <c>β₁</c>, <c>&lt;=</c> for <c>≤</c>.</param>
/// <param name="Span">Where it stands.</param>
/// <param name="Spaces">How much blank comes before it; a tab counts as four.</param>
internal sealed record Token(TokenKind Kind, string Text, Span Span, int Spaces)
{
    /// <summary>For a word, a bit for each position at which it may not be split, being inside a Greek letter's name.</summary>
    public ulong Joints { get; init; }

    public Diagnostic? Fault { get; init; }

    public bool IsOperator => Kind is >= TokenKind.Plus and <= TokenKind.At;

    public bool Is(TokenKind kind, string text) => Kind == kind && Text == text;
}
