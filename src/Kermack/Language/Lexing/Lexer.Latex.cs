using System.Text;
using Kermack.Algebra;
using Kermack.Diagnostics;

namespace Kermack.Language.Lexing;

// LaTeX: its signs become the ordinary tokens, and its layout is dropped.
internal sealed partial class Lexer
{
    private readonly Stack<Brace> _braces = [];
    private int _environments;
    private int _denominatorAt = -1;

    private enum Brace
    {
        Ordinary,

        /// <summary>Around a font command's argument, or around a whole that needs no bracket, as Wikipedia sets them.</summary>
        Silent,

        /// <summary>Around the first argument of <c>\frac</c>.</summary>
        Numerator,

        /// <summary>Around the argument of <c>\dot</c>.</summary>
        Dotted,
    }

    private static bool IsFont(string command) =>
        command
            is "mathrm"
                or "text"
                or "textrm"
                or "mathit"
                or "textit"
                or "mathbf"
                or "mathcal"
                or "mathsf"
                or "boldsymbol"
                or "operatorname"
                or "mbox";

    private static string? GreekName(string command) =>
        Greek.IsName(command) ? command
        : command.StartsWith("var", StringComparison.Ordinal) && Greek.IsName(command[3..]) ? command[3..]
        : null;

    // Elsewhere "a > 1 & b < 2" would lose its "and", and read as a product.
    private bool IsAlignmentMark() =>
        _environments > 0
        || Last is null or { IsOperator: true } or { Kind: TokenKind.LineEnd or TokenKind.Gap }
        || ("=+\\\n" + Dashes).Contains(NextAfterBlanks(_at));

    private (TokenKind Kind, string Text)? Bracket(char letter)
    {
        if (letter == '{')
        {
            bool isArgument = Last?.Kind is TokenKind.Fraction or TokenKind.Caret or TokenKind.Root || _tokens.Count == _denominatorAt;
            _braces.Push(
                Last?.Kind == TokenKind.Fraction ? Brace.Numerator
                : !isArgument && OpensWhole() ? Brace.Silent
                : Brace.Ordinary
            );
            if (_braces.Peek() == Brace.Silent)
            {
                return null;
            }
        }
        else if (letter == '}' && _braces.TryPop(out Brace brace))
        {
            _denominatorAt = brace == Brace.Numerator ? _tokens.Count + 1 : _denominatorAt;
            if (brace is Brace.Silent or Brace.Dotted)
            {
                return brace == Brace.Dotted ? (TokenKind.Prime, "'") : null;
            }
        }

        return (letter is '(' or '[' or '{' ? TokenKind.Open : TokenKind.Close, letter.ToString());
    }

    // Whether the brace just read is empty, or holds nothing but what one of these commands makes.
    private bool OpensWhole()
    {
        ReadOnlySpan<char> rest = _text.AsSpan(_at).TrimStart();
        string command = rest is ['\\', ..]
            ? string.Concat(rest[1..Math.Min(rest.Length, 16)].ToArray().TakeWhile(char.IsAsciiLetter))
            : "";
        if (rest is ['}', ..] || command is "displaystyle" or "textstyle" or "begin")
        {
            return true;
        }

        int arguments = SignOf(command)?.Kind == TokenKind.Fraction ? 2
            : command == "dot" || IsFont(command) ? 1
            : 0,
            depth = 0;
        for (int at = command.Length + 1; at < Math.Min(rest.Length, 4000) && (arguments > 0 || command == "rm"); at++)
        {
            depth +=
                rest[at] == '{' ? 1
                : rest[at] == '}' ? -1
                : 0;
            if (depth < 0 || rest[at] == '\n')
            {
                return command == "rm" && at < 8;
            }

            if (depth == 0 && rest[at] == '}' && --arguments == 0)
            {
                return rest[(at + 1)..].TrimStart() is ['}', ..];
            }
        }

        return false;
    }

    private void Command()
    {
        int start = _at++;
        string command = TakeWhile(char.IsAsciiLetter);
        if (command.Length == 0 && Peek() != '\n')
        {
            command = _text[_at++].ToString();
        }

        if (GreekName(command) is { } name)
        {
            Add(TokenKind.Word, name, start, Append(new StringBuilder(), name));
        }
        else if (SignOf(command) is var (kind, text))
        {
            Add(kind, text, start);
            if (kind == TokenKind.Fraction && char.IsAsciiDigit(Peek()))
            {
                // \frac12 takes one digit for each part.
                for (int part = 0; part < 2 && char.IsAsciiDigit(Peek()); part++)
                {
                    Add(TokenKind.Number, _text[_at++].ToString(), _at - 1);
                }
            }
        }
        else if (!Layout(command, start))
        {
            string? begins = Enumerable
                .Range(2, Math.Clamp(command.Length - 2, 0, 8))
                .Select(length => command[..length])
                .LastOrDefault(Greek.IsName);
            Fail(
                start,
                $"The LaTeX command \\{Printable.Shortened(command)} is not supported.",
                begins is not null ? $"Put a space after the letter: \\{begins} {Printable.Shortened(command[begins.Length..])}"
                    : command == "sum" ? "Write a sum over groups as sum(j, ...)."
                    : "Write the same thing without it; an accent can become a subscript (S_bar)."
            );
        }
    }

    private static (TokenKind Kind, string Text)? SignOf(string command) =>
        command switch
        {
            "frac" or "dfrac" or "tfrac" or "cfrac" or "nicefrac" => (TokenKind.Fraction, "frac"),
            "sqrt" => (TokenKind.Root, "√"),
            "cdot" or "times" or "ast" => (TokenKind.Times, "*"),
            "div" => (TokenKind.Slash, "/"),
            "prime" => (TokenKind.Prime, "'"),
            "equiv" => (TokenKind.Equals, "="),
            "le" or "leq" or "leqslant" => (TokenKind.Comparison, "<="),
            "ge" or "geq" or "geqslant" => (TokenKind.Comparison, ">="),
            "lt" or "gt" => (TokenKind.Comparison, command == "lt" ? "<" : ">"),
            "ne" or "neq" => (TokenKind.Comparison, "!="),
            "land" or "wedge" => (TokenKind.Word, "and"),
            "lor" or "vee" => (TokenKind.Word, "or"),
            "lnot" or "neg" => (TokenKind.Word, "not"),
            "to" or "rightarrow" or "longrightarrow" => (TokenKind.Arrow, "->"),
            "partial" => (TokenKind.Word, "d"),
            "vert" or "lvert" or "rvert" => (TokenKind.Bar, "|"),
            "quad" or "qquad" or "hfill" or "eqno" or "(" or ")" or "[" or "]" => (TokenKind.Gap, " "),
            _ => Functions.Find(command) is not null ? (TokenKind.Word, command) : null,
        };

    private bool Layout(string command, int start)
    {
        switch (command)
        {
            case "\\" or "newline" or "cr":
                if (Peek() == '[' && (char.IsAsciiDigit(Peek(1)) || Peek(1) is '.' or '-'))
                {
                    TakeWhile(letter => letter is not (']' or '\n'));
                    Skip("]");
                }

                Add(TokenKind.LineEnd, "\\", start);
                return true;
            case "," or ";" or ":" or " " or "" or "displaystyle" or "textstyle" or "nonumber" or "notag" or "rm" or "it" or "bf":
                _spaces++;
                return true;
            case "!":
                return true;
            case "left" or "right" or "big" or "Big" or "bigg" or "Bigg" or "bigl" or "bigr" or "Bigl" or "Bigr" or "biggl" or "biggr":
                Skip(".");
                return true;
            case "{" or "lbrace":
                // A brace that gathers a system of equations is no bracket.
                if (!_text.AsSpan(_at).TrimStart(" \n{").StartsWith(@"\begin"))
                {
                    Add(TokenKind.Open, "(", start);
                }

                return true;
            case "}" or "rbrace":
                if (_tokens.FindLast(token => token.Text != "\n")?.Is(TokenKind.LineEnd, "end") != true)
                {
                    Add(TokenKind.Close, ")", start);
                }

                return true;
            case "tag" or "label" or "hspace" or "vspace" or "phantom":
                Skip("*");
                _spaces++;
                return Argument() is not null;
            case "begin" or "end":
                return Environment(command, start);
            case "dot":
                TakeWhile(letter => letter == ' ');
                if (Skip("{"))
                {
                    _braces.Push(Brace.Dotted);
                }
                else if (char.IsAsciiLetter(Peek()))
                {
                    Add(TokenKind.Word, _text[_at++].ToString(), start);
                    Add(TokenKind.Prime, "'", _at);
                }
                else
                {
                    return false;
                }

                return true;
            default:
                TakeWhile(letter => letter == ' ' && IsFont(command));
                bool isFont = IsFont(command) && Skip("{");
                if (isFont)
                {
                    _braces.Push(Brace.Silent);
                }

                return isFont;
        }
    }

    private bool Environment(string command, int start)
    {
        string? name = Argument();
        _environments = Math.Max(0, _environments + (command == "begin" ? 1 : -1));
        if (command == "begin" && name is "array" or "alignat" or "alignat*" or "alignedat")
        {
            Argument();
        }

        if (command == "begin" && _tokens.FindLast(token => token.Kind != TokenKind.Gap) is { Kind: TokenKind.Equals })
        {
            int end = _text.IndexOf(@"\end", _at, StringComparison.Ordinal);
            _at = end < 0 ? _at : end;
            Fail(start, "A value given by cases is not read from LaTeX.", "Write it as if(t < 30, a, b).");
        }
        else
        {
            Add(TokenKind.LineEnd, command, start);
        }

        return name is not null;
    }

    // The text between a pair of braces on one line, or null.
    private string? Argument()
    {
        TakeWhile(letter => letter == ' ');
        int depth = 0;
        string text =
            Peek() == '{'
                ? TakeWhile(letter =>
                    letter != '\n'
                    && (
                        depth +=
                            letter == '{' ? 1
                            : letter == '}' ? -1
                            : 0
                    ) > 0
                )
                : "";
        return text.Length > 0 && Skip("}") ? text[1..] : null;
    }

    // _{h,1} gives "h_1", _\alpha gives "alpha", and fonts are dropped. Null where it holds more than names and numbers.
    private string? LatexSubscript()
    {
        string? inside = Skip("\\")
            ? TakeWhile(char.IsAsciiLetter) is var command && IsFont(command)
                ? Argument()
                : "\\" + command
            : Argument();
        List<Token> pieces = inside is null || inside.Length > 200 ? [] : Tokens(new SourceText(_source.Name, inside))[..^1];
        return
            pieces.Count > 0
            && pieces.TrueForAll(piece =>
                piece.Kind is TokenKind.Word or TokenKind.Comma or TokenKind.Number && !piece.Text.Contains('.') || piece.Text is "{" or "}"
            )
            ? string.Concat(pieces.Select(piece => piece.Kind == TokenKind.Comma ? "_" : piece.Text.Trim('{', '}')))
            : null;
    }
}
