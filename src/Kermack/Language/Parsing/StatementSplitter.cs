using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>Cuts the tokens into statements: it joins continued lines, and drops labels and layout.</summary>
internal sealed class StatementSplitter(List<Token> tokens)
{
    private readonly List<List<Token>> _statements = [];
    private List<Token> _current = [];
    private bool _takesLine;
    private bool _hasEquals;
    private int _depth;

    public static string[] Keywords { get; } =
    ["title", "until", "parameters", "infected", "infections", "at", "every", "when", "scenario", "index", "start", "fit", "observe"];

    public static bool IsKeyword(string word) => Array.IndexOf(Keywords, word) >= 0;

    /// <summary>Whether a keyword stands at a position, and is not an ordinary name that happens to be spelt like one.</summary>
    public static bool StartsWithKeyword(List<Token> tokens, int at)
    {
        if (tokens[at].Kind != TokenKind.Word || !IsKeyword(tokens[at].Text))
        {
            return false;
        }

        int next = at + 1;
        while (next < tokens.Count && tokens[next].Kind == TokenKind.Open && next - at < 32)
        {
            next = tokens.FindIndex(next, token => token.Kind is TokenKind.Close or TokenKind.LineEnd) is >= 0 and int close
                ? close + 1
                : tokens.Count;
        }

        TokenKind after = next < tokens.Count ? tokens[next].Kind : TokenKind.LineEnd;
        return !(
            after is TokenKind.Equals or TokenKind.Prime or TokenKind.Arrow
            || (next == at + 1 && after == TokenKind.Colon && tokens[at].Text is "infected" or "infections" or "fit" or "observe")
            || (next == at + 1 && after == TokenKind.Plus)
        );
    }

    public List<List<Token>> Split()
    {
        for (int at = 0; at < tokens.Count; at++)
        {
            Token token = tokens[at];
            if (_current.Count == 0 && StartsWithKeyword(tokens, at))
            {
                _takesLine = true;
                if (token.Text == "title")
                {
                    int end = tokens.FindIndex(at, other => other.Is(TokenKind.LineEnd, "\n"));
                    _current = tokens[at..end];
                    End();
                    at = end;
                    continue;
                }
            }

            if (_depth == 0 && (LabelEnd(at) ?? ItemNumberEnd(at)) is int labelEnd)
            {
                at = labelEnd;
            }
            else if (Ends(at))
            {
                End();
            }
            else if (token.Kind is not (TokenKind.LineEnd or TokenKind.Gap) && !IsPunctuationInChain(at))
            {
                bool followsLayout = at > 0 && tokens[at - 1].Kind is TokenKind.LineEnd or TokenKind.Gap;
                _current.Add(followsLayout ? token with { Spaces = token.Spaces + 1 } : token);
                _depth = Math.Max(
                    0,
                    _depth
                        + (
                            token.Kind == TokenKind.Open ? 1
                            : token.Kind == TokenKind.Close ? -1
                            : 0
                        )
                );
                _hasEquals |= token.Kind == TokenKind.Equals;
            }
        }

        End();
        return _statements;
    }

    private void End()
    {
        while (_current is [.., { Kind: TokenKind.FullStop or TokenKind.Comma or TokenKind.Semicolon }])
        {
            _current.RemoveAt(_current.Count - 1);
        }

        if (_current.Count > 0)
        {
            _statements.Add(_current);
        }

        (_current, _takesLine, _hasEquals, _depth) = ([], false, false, 0);
    }

    private bool Ends(int at)
    {
        Token token = tokens[at];
        bool mayEnd = _depth == 0 && !_takesLine;
        switch (token.Kind)
        {
            case TokenKind.LineEnd when _current.Count == 0 || (at > 0 && tokens[at - 1].Kind == TokenKind.LineEnd):
                // The first of several line ends has decided.
                return false;
            case TokenKind.LineEnd:
                // A bracket left open must not swallow the statements after it.
                return _depth > 0
                    ? StartsStatement(NextContent(at))
                    : !(
                        _current[^1].IsOperator
                        || (_takesLine && _current[^1].Kind == TokenKind.Colon)
                        || OperatorAt(NextContent(at))
                        || (
                            _takesLine
                            && _current[^1].Kind == TokenKind.Comma
                            && _current[0].Text is "parameters" or "index"
                            && !StartsStatement(NextContent(at))
                        )
                    );
            case TokenKind.Comma:
                return mayEnd && !Commas.StandsBetweenDigits(tokens, at) && !IsPunctuationInChain(at);
            case TokenKind.Semicolon or TokenKind.FullStop:
                return mayEnd;
            case TokenKind.Gap:
            case TokenKind.Word when token.Text is "and" or "where" or "with":
                // Equations side by side: "a = 1 \quad b = 2".
                bool isBetween = _hasEquals ? !_current[^1].IsOperator : _current.Count == 0 && token.Kind == TokenKind.Word;
                return mayEnd
                    && isBetween
                    && at + 1 < tokens.Count
                    && tokens[at + 1].Kind is TokenKind.Word or TokenKind.Fraction
                    && StartsStatement(at + 1);
            default:
                return false;
        }
    }

    // "S' = A," followed by a line "= B".
    private bool IsPunctuationInChain(int at) =>
        tokens[at].Kind == TokenKind.Comma
        && NextContent(at + 1) is var next
        && next < tokens.Count
        && tokens[next].Kind == TokenKind.Equals;

    private bool OperatorAt(int at) => at < tokens.Count && tokens[at].IsOperator;

    private int NextContent(int at)
    {
        while (at < tokens.Count && tokens[at].Kind is TokenKind.LineEnd or TokenKind.Gap)
        {
            at++;
        }

        return at;
    }

    private bool StartsStatement(int at)
    {
        if (at >= tokens.Count || StartsWithKeyword(tokens, at))
        {
            return true;
        }

        int depth = 0;
        for (int last = Math.Min(tokens.Count, at + 40); at < last && depth >= 0 && tokens[at].Kind != TokenKind.LineEnd; at++)
        {
            depth +=
                tokens[at].Kind == TokenKind.Open ? 1
                : tokens[at].Kind == TokenKind.Close ? -1
                : 0;
            if (depth == 0 && tokens[at].Kind is TokenKind.Equals or TokenKind.Arrow)
            {
                return true;
            }
        }

        return false;
    }

    // "1.", "2)" or "(3)" before the statement on a line.
    private int? ItemNumberEnd(int at)
    {
        int number = tokens[at].Is(TokenKind.Open, "(") ? at + 1 : at;
        return
            _current.Count == 0
            && (at == 0 || tokens[at - 1].Kind == TokenKind.LineEnd)
            && tokens[number].Kind == TokenKind.Number
            && (tokens[number + 1].Text == ")" || (number == at && tokens[number + 1].Kind == TokenKind.FullStop))
            && tokens[number + 2] is { Spaces: > 0, Kind: TokenKind.Word or TokenKind.Fraction or TokenKind.Gap }
            ? number + 1
            : null;
    }

    // A label is "(2)", "(2.1a)" or "(A.1)", last on its line and set off from the equation by more than a space or two.
    private int? LabelEnd(int at)
    {
        bool isSetOff =
            at == 0
            || tokens[at].Spaces > 2
            || tokens[at - 1].Kind is TokenKind.Gap or TokenKind.LineEnd or TokenKind.Comma or TokenKind.FullStop or TokenKind.Semicolon;
        if (!tokens[at].Is(TokenKind.Open, "(") || !isSetOff || _current is [.., { IsOperator: true }])
        {
            return null;
        }

        int end = at + 1;
        end += tokens[end] is { Kind: TokenKind.Word, Text.Length: 1 } && tokens[end + 1].Text.StartsWith('.') ? 1 : 0;
        int digits = end;
        while (tokens[end].Kind == TokenKind.Number)
        {
            end++;
        }

        bool isNumbered = end > digits;
        end += tokens[end] is { Kind: TokenKind.Word, Text.Length: 1 } ? 1 : 0;
        int after = end + 1;
        while (after < tokens.Count && tokens[after].Kind is TokenKind.Gap or TokenKind.FullStop or TokenKind.Comma)
        {
            after++;
        }

        return isNumbered && tokens[end].Is(TokenKind.Close, ")") && tokens[after].Kind == TokenKind.LineEnd ? end : null;
    }
}
