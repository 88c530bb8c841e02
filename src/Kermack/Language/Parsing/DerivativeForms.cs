using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>Rewrites Leibniz's notation (<c>dS/dt</c>, <c>\frac{dS}{dt}</c>, <c>d/dt S</c>) as <c>S'</c>.</summary>
internal sealed class DerivativeForms(List<Token> tokens)
{
    private int _at;

    /// <summary>The name of time in a statement that begins with a derivative, with its place.</summary>
    public static Token? TimeOf(List<Token> statement)
    {
        var forms = new DerivativeForms(statement);
        return forms.Match(0) is var (_, time) && forms.Take(TokenKind.Equals) ? time : null;
    }

    public static List<Token> Rewrite(List<Token> statement, string timeName)
    {
        var forms = new DerivativeForms(statement);
        List<Token> rewritten = new(statement.Count);
        for (int at = 0; at < statement.Count; at++)
        {
            if (forms.Match(at) is var (subject, time) && time.Text == timeName)
            {
                rewritten.Add(subject[0] with { Spaces = statement[at].Spaces });
                rewritten.Add(new Token(TokenKind.Prime, "'", new Span(subject[0].Span.End, subject[0].Span.End), 0));
                rewritten.AddRange(subject.Skip(1));
                at = forms._at - 1;
            }
            else
            {
                rewritten.Add(statement[at]);
            }
        }

        return rewritten;
    }

    private (List<Token> Subject, Token Time)? Match(int from)
    {
        _at = from;
        bool isFraction = Take(TokenKind.Fraction) && Take(TokenKind.Open);
        if (!AtD())
        {
            return null;
        }

        List<Token>? subject = AfterD() is { } name ? WithBrackets(name) : Subject();

        bool divides = isFraction ? Take(TokenKind.Close) && Take(TokenKind.Open) : Take(TokenKind.Slash);
        if (!divides || !AtD() || AfterD() is not { } time || (isFraction && !Take(TokenKind.Close)))
        {
            return null;
        }

        return (subject ?? Subject()) is { } found ? (found, time) : null;
    }

    // A name, bare or in brackets.
    private List<Token>? Subject()
    {
        bool bracketed = Take(TokenKind.Open);
        List<Token>? subject = Take(TokenKind.Word) ? WithBrackets(tokens[_at - 1]) : null;
        return bracketed && !Take(TokenKind.Close) ? null : subject;
    }

    private bool AtD() => _at < tokens.Count && tokens[_at] is { Kind: TokenKind.Word, Text: ['d', ..] } word && (word.Joints & 2) == 0;

    // The name after the d, in the same word or the next; null for a d alone.
    private Token? AfterD()
    {
        Token word = tokens[_at++];
        return word.Text.Length > 1 ? word with { Text = word.Text[1..], Joints = word.Joints >> 1 }
            : Take(TokenKind.Word) ? tokens[_at - 1]
            : null;
    }

    // With its groups and its (t).
    private List<Token> WithBrackets(Token name)
    {
        List<Token> subject = [name];
        while (
            _at < tokens.Count
            && tokens[_at] is { Kind: TokenKind.Open, Text: not "{" }
            && tokens.FindIndex(_at, Math.Min(32, tokens.Count - _at), token => token.Kind == TokenKind.Close) is >= 0 and int close
        )
        {
            subject.AddRange(tokens[_at..(close + 1)]);
            _at = close + 1;
        }

        return subject;
    }

    private bool Take(TokenKind kind)
    {
        bool found = _at < tokens.Count && tokens[_at].Kind == kind;
        _at += found ? 1 : 0;
        return found;
    }
}
