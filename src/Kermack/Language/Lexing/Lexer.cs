using System.Globalization;
using System.Text;
using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Language.Lexing;

/// <summary>Turns typed or pasted text into tokens, with one spelling for each thing. LaTeX is in the other part.</summary>
internal sealed partial class Lexer
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵝᵞᵟ";
    private const string Subscripts = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧ";
    private const string Fractions = "½1/2 ⅓1/3 ⅔2/3 ¼1/4 ¾3/4 ⅕1/5 ⅙1/6 ⅐1/7 ⅛1/8";
    private const string Dashes = "-−‐‑‒–—―﹣－";
    private const char DotAbove = '\u0307';

    private readonly SourceText _source;
    private readonly string _text;
    private readonly List<Token> _tokens = [];
    private int _at;
    private int _spaces;

    private Lexer(SourceText source) => (_source, _text) = (source, source.Text);

    private Token? Last => _tokens.Count > 0 ? _tokens[^1] : null;

    public static List<Token> Tokens(SourceText source)
    {
        var lexer = new Lexer(source);
        while (lexer._at < lexer._text.Length)
        {
            Interruption.Check();
            lexer.Next();
        }

        lexer.Add(TokenKind.LineEnd, "\n", lexer._at);
        return lexer._tokens;
    }

    private static string Plain(string letters) => string.Concat(letters.EnumerateRunes().Select(Lookalikes.Plain));

    private char Peek(int ahead = 0) => _at + ahead < _text.Length ? _text[_at + ahead] : '\n';

    private bool Skip(string expected)
    {
        bool found = _text.AsSpan(_at).StartsWith(expected, StringComparison.Ordinal);
        _at += found ? expected.Length : 0;
        return found;
    }

    private string TakeWhile(Func<char, bool> belongs)
    {
        int start = _at;
        while (_at < _text.Length && belongs(_text[_at]))
        {
            _at++;
        }

        return _text[start.._at];
    }

    private char NextAfterBlanks(int from)
    {
        ReadOnlySpan<char> rest = _text.AsSpan(Math.Min(from, _text.Length)).TrimStart(" \t\u00A0");
        return rest.IsEmpty ? '\n' : rest[0];
    }

    private void Add(TokenKind kind, string text, int start, ulong joints = 0)
    {
        _tokens.Add(new Token(kind, text, new Span(start, _at), _spaces) { Joints = joints });
        _spaces = 0;
    }

    private void Fail(int start, string message, string mend, string code = Code.Syntax)
    {
        Add(TokenKind.Bad, "", start);
        _tokens[^1] = _tokens[^1] with { Fault = new Diagnostic(code, message, mend, _source.PlaceOf(new Span(start, _at))) };
    }

    private void Next()
    {
        int start = _at;
        char letter = Peek();
        bool startsLine = Last is null or { Kind: TokenKind.LineEnd };
        if (letter == '#' || (letter == '%' && (startsLine || (_environments > 0 && Last?.Kind != TokenKind.Number))))
        {
            TakeWhile(next => next != '\n');
        }
        else if (
            letter != '\n'
            && (
                char.IsWhiteSpace(letter)
                || letter == '\u001A'
                || (letter == '•' && startsLine)
                || char.GetUnicodeCategory(letter) == UnicodeCategory.Format
            )
        )
        {
            _spaces +=
                letter is '\t' or '\u2003' ? 4
                : char.IsWhiteSpace(letter) ? 1
                : 0;
            _at++;
        }
        else if (char.IsAsciiDigit(letter) || (letter == '.' && char.IsAsciiDigit(Peek(1))))
        {
            Number();
        }
        else if (letter == '\\')
        {
            Command();
        }
        else if (letter is '"' or '“' or '„' or '”' || (letter is '\'' or '‘' && MayStartText()))
        {
            Quoted(letter is '\'' or '‘' ? "'’" : "\"”“");
        }
        else if (letter > '\x7f' && Superscripts.Contains(letter))
        {
            Superscript();
        }
        else if (letter > '\x7f' && Fractions.Contains(letter) && Last?.Kind != TokenKind.Number)
        {
            // After a number it could be a sum or a product, and is refused.
            int at = Fractions.IndexOf(_text[_at++]);
            Enclosed(Fractions.Substring(at + 1, 3), start);
        }
        else if (letter == '_' && Last is null or { IsOperator: true } or { Kind: TokenKind.Open or TokenKind.Comma })
        {
            // Ids from SBML may start like this.
            Add(TokenKind.Word, TakeWhile(next => next == '_' || char.IsAsciiLetterOrDigit(next)), start);
        }
        else if (letter == '_' || (letter > '\x7f' && Subscripts.Contains(letter)))
        {
            Subscript();
        }
        else if (Rune.TryGetRuneAt(_text, _at, out Rune rune) && IsWordLetter(rune))
        {
            Word();
        }
        else if (Sign() is var (kind, text))
        {
            Add(kind, text, start);
        }
    }

    private bool MayStartText() =>
        Last is { Kind: TokenKind.Open or TokenKind.Comma } || (_spaces > 0 && Last?.Text is "title" or "in" or "scenario");

    private (TokenKind Kind, string Text)? Sign()
    {
        int start = _at;
        char letter = _text[_at++];
        switch (letter)
        {
            case '\n':
                return (TokenKind.LineEnd, "\n");
            case '+' or '＋':
                return (TokenKind.Plus, "+");
            case var _ when Dashes.Contains(letter):
                return Skip(">") || Skip("->") ? (TokenKind.Arrow, "->") : (TokenKind.Minus, "-");
            case '→' or '⟶':
                return (TokenKind.Arrow, "->");
            case '*' or '×' or '·' or '⋅' or '∙' or '∗' or '•':
                return letter == '*' && Skip("*") ? (TokenKind.Caret, "^") : (TokenKind.Times, "*");
            case '/' or '÷' or '⁄' or '∕':
                return (TokenKind.Slash, "/");
            case '^' or 'ˆ':
                return Skip(@"\prime") || Skip(@"{\prime}") || Skip("{'}") ? (TokenKind.Prime, "'") : (TokenKind.Caret, "^");
            case '\'' or '′' or '’' or '´' or '‘' or DotAbove:
                return (TokenKind.Prime, "'");
            case '=' or '＝' or '≡':
                return Skip("=") ? (TokenKind.Comparison, "==") : (TokenKind.Equals, "=");
            case '<' or '>':
                return (TokenKind.Comparison, Skip("=") ? letter + "=" : letter.ToString());
            case '≤' or '⩽' or '≥' or '⩾' or '≠':
                return (
                    TokenKind.Comparison,
                    letter is '≤' or '⩽' ? "<="
                    : letter == '≠' ? "!="
                    : ">="
                );
            case '!' when Skip("="):
                return (TokenKind.Comparison, "!=");
            case '(' or '[' or '{' or ')' or ']' or '}':
                return Bracket(letter);
            case '〖' or '〗':
                return Bracket(letter == '〖' ? '(' : ')');
            case '|':
                return Skip("|") ? (TokenKind.Word, "or") : (TokenKind.Bar, "|");
            case '&':
                Skip("&");
                return IsAlignmentMark() ? (TokenKind.Gap, "&") : (TokenKind.Word, "and");
            case '$':
                return (TokenKind.Gap, "$");
            case ',' or ';' or '@' or '~':
                return (
                    letter switch
                    {
                        ',' => TokenKind.Comma,
                        ';' => TokenKind.Semicolon,
                        '@' => TokenKind.At,
                        _ => TokenKind.Tilde,
                    },
                    letter.ToString()
                );
            case ':':
                return Skip("=") ? (TokenKind.Equals, "=") : (TokenKind.Colon, ":");
            case '.' when Skip("."):
                return (TokenKind.Range, "..");
            case '.' when char.IsWhiteSpace(Peek()) || Peek() is '$' or '\\' or '#':
                return (TokenKind.FullStop, ".");
            case '√':
                return (TokenKind.Root, "√");
            case '∂':
                return (TokenKind.Word, "d");
            case '∅':
                return (TokenKind.Number, "0");
        }

        _at += char.IsHighSurrogate(letter) && char.IsLowSurrogate(Peek()) ? 1 : 0;
        string shown = char.IsControl(letter) ? $"The character U+{(int)letter:X4}" : $"'{_text[start.._at]}'";
        Fail(
            start,
            $"{shown} has no meaning in a model.",
            letter switch
            {
                '%' => "Write a percentage as a fraction (0.05), a remainder as mod(a, b), and start a comment with #.",
                '.' => "Write a product with *. A name may hold letters, digits and _.",
                '≈' => "Write = and the value to use.",
                '\uFFFD' => "A letter was lost when the file was saved. Type it again, and save the file as UTF-8.",
                '?' => "If a Greek letter stood here, it was lost when the file was saved. Spell it (beta), or save the file as UTF-8.",
                _ => "Remove it, or put # before it to make the rest of the line a comment.",
            }
        );
        return null;
    }

    private void Number()
    {
        int start = _at;
        string digits = TakeWhile(char.IsAsciiDigit);
        while (
            _text.AsSpan(_at).StartsWith("{,}")
            && digits is [not '0', ..]
            && Enumerable.Range(3, 4).All(i => char.IsAsciiDigit(Peek(i)) == i < 6)
        )
        {
            _at += 3;
            digits += TakeWhile(char.IsAsciiDigit);
        }

        // A point with no digit after it is the number's own only where the sum goes on (1./14); otherwise it ends the sentence.
        if (Peek() == '.' && (char.IsAsciiDigit(Peek(1)) || "+-*/^),]".Contains(NextAfterBlanks(_at + 1)) || (Peek(1) is 'e' or 'E')))
        {
            _at++;
            digits += "." + TakeWhile(char.IsAsciiDigit);
        }

        if (
            Peek() == '.'
            && char.IsAsciiDigit(Peek(1))
            && digits.Length - digits.IndexOf('.') == 4
            && digits[0] is not ('0' or '.')
            && digits.Length <= 7
        )
        {
            digits += TakeWhile(letter => letter == '.' || char.IsAsciiDigit(letter));
            Fail(
                start,
                "A point cannot mark thousands.",
                $"Write {digits.Replace(".", "", StringComparison.Ordinal)}.",
                Code.AmbiguousNumber
            );
            return;
        }

        int sign = Peek(1) == '+' || Dashes.Contains(Peek(1)) ? 1 : 0;
        if (Peek() is 'e' or 'E' && char.IsAsciiDigit(Peek(1 + sign)))
        {
            string mark =
                _text[_at]
                + (
                    sign == 0 ? ""
                    : Peek(1) == '+' ? "+"
                    : "-"
                );
            _at += 1 + sign;
            string exponent = TakeWhile(char.IsAsciiDigit);
            if (Peek() == '.' && char.IsAsciiDigit(Peek(1)))
            {
                _at++;
                exponent += "." + TakeWhile(char.IsAsciiDigit);
                string mend = $"{digits}*{mark[0]} {(sign == 0 ? "*" : mark[1..])} {exponent}";
                Fail(
                    start,
                    $"In {_text[start.._at]}, is {mark[0]} an exponent or a name?",
                    $"For the name write {mend}. An exponent is a whole number, as in {digits}e-3.",
                    Code.AmbiguousNumber
                );
                return;
            }

            digits += mark + exponent;
        }

        Add(TokenKind.Number, digits, start);
    }

    private void Word()
    {
        int start = _at;
        var word = new StringBuilder();
        ulong joints = 0;
        bool dotted = false;
        while (!dotted && _at < _text.Length && Rune.TryGetRuneAt(_text, _at, out Rune rune) && IsWordLetter(rune))
        {
            _at += rune.Utf16SequenceLength;
            foreach (char letter in Lookalikes.Plain(rune))
            {
                dotted |= letter == DotAbove;
                joints |= letter == DotAbove ? 0 : Append(word, Greek.Spell(letter) ?? letter.ToString());
            }
        }

        Add(TokenKind.Word, word.ToString(), start, joints);
        if (dotted)
        {
            Add(TokenKind.Prime, "'", _at);
        }
    }

    private static bool IsWordLetter(Rune rune) =>
        rune.IsAscii
            ? char.IsAsciiLetterOrDigit((char)rune.Value)
            : Rune.IsLetter(rune) && !(rune.IsBmp && (Superscripts + Subscripts + "ˆ").Contains((char)rune.Value));

    // Returns the joints inside the piece.
    private static ulong Append(StringBuilder word, string piece)
    {
        int from = word.Length;
        word.Append(piece);
        return word.Length < 64 ? ((1UL << word.Length) - 1) & ~((2UL << from) - 1) : 0;
    }

    // A subscript joins the word before it, also past a prime: S'_h is S_h'.
    private void Subscript()
    {
        int start = _at;
        int owner = _tokens.Count - (Last?.Kind == TokenKind.Prime ? 2 : 1);

        // Wikipedia puts a blank after a command: \beta _{1}.
        _spaces = owner >= 0 && _text[_tokens[owner].Span.Start] == '\\' ? 0 : _spaces;
        bool isJoined = owner >= 0 && _spaces == 0 && _tokens[owner].Kind == TokenKind.Word;
        string? below =
            !Skip("_") ? Plain(TakeWhile(Subscripts.Contains))
            : Peek() is '{' or '\\' ? LatexSubscript()
            : "";
        if (!isJoined || below is null)
        {
            Fail(start, "A subscript must follow a name, and hold only letters and digits.", "Write it as in I_1 or I_{hv}.");
            return;
        }

        Token head = _tokens[owner];
        ulong joints = head.Joints;
        if (below.Length == 0 && _at < _text.Length && Rune.TryGetRuneAt(_text, _at, out Rune rune) && IsWordLetter(rune))
        {
            int count = _tokens.Count;
            Word();
            (below, joints) = (_tokens[count].Text, joints | (head.Text.Length < 63 ? _tokens[count].Joints << (head.Text.Length + 1) : 0));
            _tokens.RemoveAt(count);
        }

        _tokens[owner] = head with { Text = head.Text + "_" + below, Span = new Span(head.Span.Start, _at), Joints = joints };
    }

    private void Superscript()
    {
        int start = _at;
        string above = Plain(TakeWhile(Superscripts.Contains));
        Add(TokenKind.Caret, "^", start);
        Enclosed(above, start);
    }

    private void Enclosed(string plain, int start)
    {
        Add(TokenKind.Open, "{", start);
        foreach (Token token in Tokens(new SourceText(_source.Name, plain)).SkipLast(1))
        {
            Add(token.Kind, token.Text, start, token.Joints);
        }

        Add(TokenKind.Close, "}", start);
    }

    // A doubled quotation mark stands for itself.
    private void Quoted(string closers)
    {
        int start = _at++;
        string text = TakeWhile(letter => letter != '\n' && !closers.Contains(letter));
        while (Skip("\"\""))
        {
            text += "\"" + TakeWhile(letter => letter != '\n' && !closers.Contains(letter));
        }

        if (Peek() == '\n')
        {
            Fail(start, "The quotation is not closed.", $"Put {closers[0]} at its end.");
            return;
        }

        _at++;
        Add(TokenKind.Text, text, start);
    }
}
