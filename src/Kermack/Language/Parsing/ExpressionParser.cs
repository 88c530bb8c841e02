using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>Reads the tokens of one expression, by recursive descent.</summary>
internal sealed class ExpressionParser
{
    private readonly List<Token> _tokens;
    private readonly SourceText _source;
    private int _at;
    private int _depth;
    private bool _inBars;

    private ExpressionParser(List<Token> tokens, SourceText source) => (_tokens, _source) = (tokens, source);

    private Token? Next => _at < _tokens.Count ? _tokens[_at] : null;

    /// <param name="tokens">The expression, and nothing else.</param>
    /// <param name="source">The text that they come from.</param>
    /// <param name="beside">The sign to point at if there are no tokens.</param>
    public static Syntax Parse(List<Token> tokens, SourceText source, Span beside)
    {
        if (tokens.Count == 0)
        {
            throw source.Error(
                beside,
                Code.Syntax,
                $"A value is missing beside '{source.Quote(beside)}'.",
                "Write a number, a name or a formula there."
            );
        }

        PastedNumbers.Check(tokens, source);
        var parser = new ExpressionParser(tokens, source);
        Syntax syntax = parser.Logic(Op.Or);
        return parser.Next is null ? syntax : throw parser.Unexpected();
    }

    private Span From(int first) => _tokens[first].Span.To(_tokens[_at - 1].Span);

    private bool Take(TokenKind kind, string? text = null)
    {
        bool found = Next is { } next && next.Kind == kind && (text is null || next.Text == text);
        _at += found ? 1 : 0;
        return found;
    }

    private Syntax Deeper(Func<ExpressionParser, Syntax> rule)
    {
        if (++_depth > Limits.Nesting)
        {
            throw Limits.Exceeded(
                "The expression is nested too deep",
                $"{NumberText.Count(Limits.Nesting)} levels",
                "Give inner parts names of their own.",
                _source.PlaceOf(_tokens[_at - 1].Span)
            );
        }

        Syntax syntax = DeepRecursion.IsNearLimit ? DeepRecursion.Continue(rule, this) : rule(this);
        _depth--;
        return syntax;
    }

    private Syntax Logic(Op op)
    {
        int first = _at;
        Syntax Operand() => op == Op.Or ? Logic(Op.And) : Negation();

        Syntax only = Operand();
        List<Syntax>? operands = null;
        while (Take(TokenKind.Word, op == Op.Or ? "or" : "and"))
        {
            (operands ??= [only]).Add(Operand());
        }

        return operands is null ? only : new OperationSyntax(op, operands, From(first));
    }

    private Syntax Negation()
    {
        int first = _at;
        return Take(TokenKind.Word, "not")
            ? new OperationSyntax(Op.Not, [Deeper(static parser => parser.Negation())], From(first))
            : Comparison();
    }

    private Syntax Comparison()
    {
        int first = _at;
        Syntax only = Sum();
        if (Next?.Kind is not (TokenKind.Comparison or TokenKind.Equals))
        {
            return only;
        }

        (List<Syntax> operands, List<Token> signs) = ([only], []);
        while (Take(TokenKind.Comparison) || Take(TokenKind.Equals))
        {
            signs.Add(_tokens[_at - 1]);
            operands.Add(Sum());
        }

        return new ComparisonSyntax(operands, signs, From(first));
    }

    private Syntax Sum()
    {
        int first = _at;
        List<TermSyntax> terms = [];
        do
        {
            terms.Add(new(Signs(), Product()));
        } while (Next?.Kind is TokenKind.Plus or TokenKind.Minus);

        return terms is [(false, var only)] ? only : new SumSyntax(terms, From(first));
    }

    // Whether the signs come to a minus.
    private bool Signs()
    {
        bool negative = false;
        while (Next?.Kind is TokenKind.Plus or TokenKind.Minus)
        {
            negative ^= _tokens[_at++].Kind == TokenKind.Minus;
        }

        return negative;
    }

    private Syntax Signed(int first, bool negative, Syntax operand) =>
        negative ? new SumSyntax([new(true, operand)], From(first)) : operand;

    private Syntax Product()
    {
        int first = _at;
        Syntax only = Run();
        List<FactorSyntax>? factors = null;
        while (Take(TokenKind.Times) || Take(TokenKind.Slash))
        {
            bool divides = _tokens[_at - 1].Kind == TokenKind.Slash;
            (factors ??= [new(false, only)]).Add(new(divides, Signed(_at, Signs(), Run())));
        }

        return factors is null ? only : new ProductSyntax(factors, From(first));
    }

    private RunSyntax Run()
    {
        int first = _at;
        List<Part> parts = [Part()];
        while (
            Next is { } next
            && (
                next.Kind is TokenKind.Number or TokenKind.Open or TokenKind.Fraction or TokenKind.Root
                || (next.Kind == TokenKind.Word && next.Text is not ("and" or "or" or "not"))
                || (next.Kind == TokenKind.Bar && !_inBars)
            )
        )
        {
            parts.Add(Part());
        }

        return new RunSyntax(parts, From(first));
    }

    private Part Part()
    {
        int first = _at,
            primes = 0;
        Syntax head = Head();
        while (Take(TokenKind.Prime))
        {
            primes++;
        }

        Syntax? exponent = Take(TokenKind.Caret) ? Deeper(static parser => parser.Exponent()) : null;
        return new Part(head, primes, exponent, _tokens[first].Spaces > 0, From(first));
    }

    // One part, with the brackets that cling to a word (x^p[i], 2^sin(t)).
    private Syntax Exponent()
    {
        int first = _at;
        bool negative = Signs();
        int start = _at;
        List<Part> parts = [Part()];
        while (_tokens[start].Kind == TokenKind.Word && parts[^1].Exponent is null && Next is { Kind: TokenKind.Open, Spaces: 0 })
        {
            parts.Add(Part());
        }

        return Signed(first, negative, new RunSyntax(parts, From(start)));
    }

    private Syntax Head()
    {
        int first = _at;
        if (Take(TokenKind.Number) || Take(TokenKind.Word) || Take(TokenKind.Text))
        {
            return new TokenSyntax(_tokens[first]);
        }

        if (Take(TokenKind.Open))
        {
            return Deeper(static parser => parser.Bracket());
        }

        if (Take(TokenKind.Fraction))
        {
            return new OperationSyntax(Op.Divide, [Argument(), Argument()], From(first));
        }

        if (Take(TokenKind.Root))
        {
            Syntax? degree = Next?.Text == "[" ? Argument() : null;
            return new OperationSyntax(Op.Sqrt, degree is null ? [Argument()] : [Argument(), degree], From(first));
        }

        if (!Take(TokenKind.Bar))
        {
            throw Unexpected();
        }

        _inBars = true;
        Syntax inside = Deeper(static parser => parser.Sum());
        _inBars = false;
        return Take(TokenKind.Bar)
            ? new OperationSyntax(Op.Abs, [inside], From(first))
            : throw _source.Error(
                _tokens[first].Span,
                Code.Syntax,
                "This | is not closed.",
                "Write abs(x) for a size, and 'or' between conditions."
            );
    }

    private RunSyntax Argument()
    {
        Syntax head = Next?.Kind == TokenKind.Open ? Head() : Deeper(static parser => parser.Head());
        return new RunSyntax([new Part(head, 0, null, false, head.Span)], head.Span);
    }

    private BracketSyntax Bracket()
    {
        int first = _at - 1;
        (bool wasInBars, _inBars) = (_inBars, false);
        char open = _tokens[first].Text[0],
            close = open == '(' ? ')'
            : open == '[' ? ']'
            : '}';
        bool isPlain = open != '[' && (first == 0 || _tokens[first - 1].Kind is not (TokenKind.Word or TokenKind.Caret));
        List<Syntax> items = [];
        InputException? doubt = null;
        int tight = -1;
        while (Next is { Kind: not TokenKind.Close } && (items.Count == 0 || Take(TokenKind.Comma)))
        {
            if (items.Count > 0 && Commas.StandsBetweenDigits(_tokens, _at - 1))
            {
                tight = tight < 0 ? _at - 1 : tight;

                // No item of a list is written 000.
                bool isNoList = isPlain || _tokens[_at].Text is ['0', >= '0' and <= '9', ..];
                doubt ??=
                    isNoList || Commas.MayMarkThousands(_tokens, _at - 1) ? Commas.Unclear(_tokens, _at - 1, _source, !isPlain) : null;
                if (isNoList)
                {
                    throw doubt!;
                }
            }

            items.Add(Logic(Op.Or));
        }

        _inBars = wasInBars;
        if (Take(TokenKind.Close, close.ToString()))
        {
            return new BracketSyntax(open, items, From(first))
            {
                Doubt = doubt,
                TightComma = tight < 0 ? null : () => Commas.Unclear(_tokens, tight, _source, inList: false),
            };
        }

        throw Next is null or { Kind: TokenKind.Close }
            ? _source.Error(_tokens[first].Span, Code.Syntax, $"This {open} is not closed.", $"Add the {close} that belongs to it.")
            : Unexpected();
    }

    private InputException Unexpected()
    {
        if (Next is not { } token)
        {
            Span last = _tokens[^1].Span;
            return _source.Error(
                last,
                Code.Syntax,
                $"A value is missing after '{_source.Quote(last)}'.",
                "Finish the expression, or remove the sign."
            );
        }

        return token.Fault is { } fault
            ? new InputException([fault])
            : _source.Error(
                token.Span,
                Code.Syntax,
                $"'{_source.Quote(token.Span)}' was not expected here.",
                token.Kind switch
                {
                    TokenKind.Close when _depth == 0 => "It closes no bracket. Remove it, or add the one that opens.",
                    TokenKind.Slash when _at > 0 && _tokens[_at - 1].Kind == TokenKind.Slash => "A comment starts with #.",
                    TokenKind.At or TokenKind.Arrow => "A flow is written: S -> I @ rate",
                    TokenKind.Colon => "A colon follows the name of a flow or of a scenario, or an event's time. A comment starts with #.",
                    _ => "Look for a missing value or a sign too many before it.",
                }
            );
    }
}
