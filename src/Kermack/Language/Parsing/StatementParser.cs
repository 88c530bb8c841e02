using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary>Reads the tokens of one statement.</summary>
/// <param name="source">The text that they come from.</param>
/// <param name="problems">Takes the errors after which a statement can still declare its names. Others are thrown.</param>
internal sealed class StatementParser(SourceText source, Problems problems)
{
    public Statement Parse(List<Token> tokens)
    {
        Span span = SpanOf(tokens);
        if (!StatementSplitter.StartsWithKeyword(tokens, 0))
        {
            return tokens.Exists(token => token.Kind == TokenKind.Arrow) ? Flow(tokens, span) : Equation(tokens, span);
        }

        (Token keyword, List<Token> rest) = (tokens[0], tokens[1..]);
        if (rest.Count == 0)
        {
            throw source.Error(span, Code.Syntax, $"Something must follow '{keyword.Text}'.", $"Write it as in: {Example(keyword.Text)}");
        }

        return keyword.Text switch
        {
            "title" => new TitleStatement(rest is [{ Kind: TokenKind.Text } quoted] ? quoted.Text : source[SpanOf(rest)], span),
            "until" => new UntilStatement(Commas.JoinThousands(rest, source), span),
            "start" => Dates.Parse(source[SpanOf(rest)]) is { } date ? new StartStatement(date, span) : throw Misshapen(keyword, span),
            "parameters" => new ParametersStatement(Names(keyword, rest), span),
            "infected" => new InfectedStatement(Names(keyword, rest), span),
            "infections" => new InfectionsStatement(Expressions(Commas.JoinThousands(rest, source), TokenKind.Comma, keyword.Span), span),
            "fit" => DataStatements.Fit(rest, source, span),
            "observe" => DataStatements.Observe(rest, source, span),
            "index" => Index(keyword, rest, span),
            "scenario" => Scenario(keyword, rest, span),
            _ => Event(tokens),
        };
    }

    /// <summary>Assignments separated by commas or semicolons.</summary>
    public List<AssignmentSyntax> Assignments(List<Token> tokens, Span beside) =>
        [
            .. Cut(Commas.JoinThousands(tokens, source), token => token.Kind is TokenKind.Comma or TokenKind.Semicolon)
                .Select(piece => Assignment(piece, beside)),
        ];

    /// <summary>The pieces between separators that stand outside brackets.</summary>
    public static List<List<Token>> Cut(List<Token> tokens, Func<Token, bool> separates)
    {
        List<List<Token>> pieces =
        [
            [],
        ];
        int depth = 0;
        foreach (Token token in tokens)
        {
            depth = Math.Max(
                0,
                depth
                    + (
                        token.Kind == TokenKind.Open ? 1
                        : token.Kind == TokenKind.Close ? -1
                        : 0
                    )
            );
            if (depth == 0 && separates(token))
            {
                pieces.Add([]);
            }
            else
            {
                pieces[^1].Add(token);
            }
        }

        return pieces;
    }

    private static Span SpanOf(List<Token> tokens) => tokens[0].Span.To(tokens[^1].Span);

    private static string Example(string keyword) =>
        keyword switch
        {
            "title" => "title \"Measles\"",
            "until" => "until 365 days",
            "start" => "start 2020-03-01",
            "parameters" => "parameters beta, gamma",
            "infected" => "infected E, I",
            "infections" => "infections beta*S*I/N",
            "index" => "index i, j in young, old",
            "scenario" => "scenario quarantine: beta = beta/2",
            "fit" => DataStatements.FitExample,
            "observe" => DataStatements.ObserveExample,
            "at" => "at 30: beta = beta/2",
            "every" => "every 365 from 100: S = 0.2*S",
            _ => "when I > 5000: beta = beta/2",
        };

    private InputException Misshapen(Token keyword, Span span) =>
        source.Error(span, Code.Syntax, $"This '{keyword.Text}' statement cannot be read.", $"Write it as in: {Example(keyword.Text)}");

    private List<Syntax> Expressions(List<Token> tokens, TokenKind separator, Span beside) =>
        [.. Cut(tokens, token => token.Kind == separator).Select(piece => ExpressionParser.Parse(piece, source, beside))];

    private Syntax Value(List<Token> tokens, Span beside) =>
        problems.Try(() => ExpressionParser.Parse(Commas.JoinThousands(tokens, source), source, beside)) ?? new BrokenSyntax(beside);

    private Target Name(List<Token> tokens, string mend) =>
        Target.From(ExpressionParser.Parse(tokens, source, default)) is { Primes: 0 } target
            ? target
            : throw source.Error(SpanOf(tokens), Code.Syntax, $"'{source.Quote(SpanOf(tokens))}' is not a name.", mend);

    private List<Target> Names(Token keyword, List<Token> tokens) =>
        [
            .. Cut(tokens, token => token.Kind == TokenKind.Comma)
                .Select(piece =>
                    piece.Count > 0 ? Name(piece, $"List names, as in: {Example(keyword.Text)}") : throw Misshapen(keyword, SpanOf(tokens))
                ),
        ];

    private EquationStatement Equation(List<Token> tokens, Span span)
    {
        List<List<Token>> sides = Cut(tokens, token => token.Kind == TokenKind.Equals);
        if (sides.Count > 1)
        {
            Span sign = tokens[sides[0].Count].Span;
            return new EquationStatement(
                [ExpressionParser.Parse(sides[0], source, sign), .. sides.Skip(1).Select(side => Value(side, sign))],
                span
            );
        }

        if (tokens.Find(token => token.Fault is not null) is { } bad)
        {
            throw new InputException([bad.Fault!]);
        }

        string[] keywords = ["title", "until", "parameters", "infected", "scenario", "index", "every", "when", "start", "observe"];
        if (tokens.Count > 1 && Spelling.Nearest(tokens[0].Text, keywords) is { } keyword)
        {
            throw source.Error(
                tokens[0].Span,
                Code.Syntax,
                $"'{tokens[0].Text}' is no keyword.",
                $"Did you mean {keyword}? As in: {Example(keyword)}"
            );
        }

        throw ExpressionParser.Parse(tokens, source, span) is ComparisonSyntax
            ? source.Error(
                span,
                Code.MisplacedComparison,
                "A comparison stands outside a condition.",
                "Give a value with = and a rate with dS/dt =, or put # before a remark."
            )
            : source.Error(
                span,
                Code.Syntax,
                $"'{source.Quote(span)}' is neither an equation nor a flow.",
                "Write name = value, S' = rate or S -> I @ rate. A comment starts with #."
            );
    }

    private FlowStatement Flow(List<Token> tokens, Span span)
    {
        const string Shape = "Write one flow as in: S -> I @ beta*S*I/N";
        int at = tokens.FindIndex(token => token.Kind == TokenKind.At) is >= 0 and int found ? found : tokens.Count;
        List<List<Token>> named = Cut(tokens[..at], token => token.Kind == TokenKind.Colon);
        List<List<Token>> ends = Cut(named[^1], token => token.Kind == TokenKind.Arrow);
        Target? End(List<Token> end) => end is [] or [{ Kind: TokenKind.Number, Text: "0" }] ? null : Name(end, Shape);

        // A count is a number or a bracket before the name, as in 2 I, 2*I or (1 - p)*I.
        (Target, bool, Syntax?) Term(List<Token> term, bool isTaken)
        {
            int name =
                term.Count > 0 && term[0].Kind == TokenKind.Open ? term.FindLastIndex(token => token.Is(TokenKind.Close, ")")) + 1
                : term is [{ Kind: TokenKind.Number }, ..] ? 1
                : 0;
            List<Token> rest = term[name..] is [{ Kind: TokenKind.Times }, .. var after] ? after : term[name..];
            return rest.Count > 0
                ? (Name(rest, Shape), isTaken, name == 0 ? null : ExpressionParser.Parse(term[..name], source, span))
                : throw source.Error(span, Code.Syntax, "A term of the flow has no compartment.", Shape);
        }

        bool isReaction = ends.Exists(end =>
            end is [{ Kind: TokenKind.Number or TokenKind.Open }, _, ..] || Cut(end, token => token.Kind == TokenKind.Plus).Count > 1
        );
        if (named.Count > 2 || ends.Count != 2 || (!isReaction && (End(ends[0]) ?? End(ends[1])) is null))
        {
            throw source.Error(span, Code.Syntax, "A flow has one arrow, with a compartment on at least one side.", Shape);
        }

        if (at == tokens.Count)
        {
            problems.Add(
                source.Error(
                    span,
                    Code.Syntax,
                    "The flow has no rate.",
                    $"Add it after @, in people per unit of time: {source.Quote(span)} @ rate"
                )
            );
        }

        Syntax rate = at == tokens.Count ? new BrokenSyntax(span) : Value(tokens[(at + 1)..], tokens[at].Span);
        Target? own = named.Count == 2 ? End(named[0]) : null;
        return !isReaction
            ? new FlowStatement(own, End(ends[0]), End(ends[1]), rate, span)
            : new FlowStatement(own, null, null, rate, span)
            {
                Terms =
                [
                    .. ends.SelectMany(
                        (end, side) =>
                            end is [] or [{ Text: "0" }]
                                ? []
                                : Cut(end, token => token.Kind == TokenKind.Plus).Select(term => Term(term, side == 0))
                    ),
                ],
            };
    }

    private IndexStatement Index(Token keyword, List<Token> rest, Span span)
    {
        int at = rest.FindIndex(token => token.Is(TokenKind.Word, "in"));
        if (
            at < 1
            || Names(keyword, rest[..at]) is var names && names.Exists(name => name.Indices is not null || name.Arguments is not null)
        )
        {
            throw Misshapen(keyword, span);
        }

        bool isRange = rest.Exists(token => token.Kind == TokenKind.Range);
        List<Syntax> labels = Expressions(rest[(at + 1)..], isRange ? TokenKind.Range : TokenKind.Comma, rest[at].Span);
        return isRange && labels.Count != 2
            ? throw Misshapen(keyword, span)
            : new IndexStatement([.. names.Select(name => name.Word)], labels, isRange, span);
    }

    private AssignmentSyntax Assignment(List<Token> tokens, Span beside)
    {
        int tilde = tokens.FindIndex(token => token.Kind == TokenKind.Tilde);
        return (tilde < 0 ? Expressions(tokens, TokenKind.Equals, beside) : Expressions(tokens[..tilde], TokenKind.Equals, beside)) switch
        {
            [var left, var value] when tilde < 0 && Target.From(left) is { Primes: 0 } target => new(target, value),
            [var left] when tilde > 0 && Target.From(left) is { Primes: 0 } target => new(
                target,
                null,
                DataStatements.Distribution(tokens[(tilde + 1)..], source, tokens[tilde].Span, DataStatements.DrawExample)
            ),
            _ => throw source.Error(SpanOf(tokens), Code.Syntax, "A change gives one name a new value.", "Write it as in: beta = beta/2"),
        };
    }

    private ScenarioStatement Scenario(Token keyword, List<Token> rest, Span span)
    {
        int colon = rest.FindIndex(token => token.Kind == TokenKind.Colon);
        if (colon < 1 || colon + 1 == rest.Count)
        {
            throw Misshapen(keyword, span);
        }

        string name = colon == 1 && rest[0].Kind == TokenKind.Text ? rest[0].Text : source[SpanOf(rest[..colon])];
        List<Token> body = rest[(colon + 1)..];
        return StatementSplitter.StartsWithKeyword(body, 0) && body[0].Text is "at" or "every" or "when"
            ? new ScenarioStatement(name, [], Event(body), span)
            : new ScenarioStatement(name, Assignments(body, rest[colon].Span), null, span);
    }

    private EventStatement Event(List<Token> tokens)
    {
        (Token keyword, int colon) = (tokens[0], tokens.FindIndex(token => token.Kind == TokenKind.Colon));
        if (colon < 2)
        {
            throw Misshapen(keyword, SpanOf(tokens));
        }

        List<Token> head = tokens[1..colon];
        List<List<Token>> clauses =
            keyword.Text == "when" ? Cut(Commas.JoinThousands(head, source), token => token.Kind == TokenKind.Comma) : [head];
        List<Syntax?> operands = keyword.Text switch
        {
            "at" => [.. Times(head, keyword)],
            "every" => Repetition(Commas.JoinThousands(head, source), keyword),
            _ => [ExpressionParser.Parse(clauses[0], source, keyword.Span)],
        };
        return new EventStatement(
            keyword.Text,
            operands,
            SpanOf(tokens[..colon]),
            Assignments(tokens[(colon + 1)..], tokens[colon].Span),
            SpanOf(tokens)
        )
        {
            Options = EventOptions(clauses[1..], keyword),
        };
    }

    private Dictionary<string, Syntax?> EventOptions(List<List<Token>> clauses, Token keyword)
    {
        Dictionary<string, Syntax?> options = [];
        foreach (List<Token> clause in clauses)
        {
            bool hasValue = clause is [{ Text: "after" or "priority" }, ..];
            string name = hasValue ? clause[0].Text : string.Join(' ', clause.Select(token => token.Text));
            if (
                !(hasValue || name is "not at start" or "if still true" or "values from trigger")
                || !options.TryAdd(name, hasValue ? ExpressionParser.Parse(clause[1..], source, clause[0].Span) : null)
            )
            {
                throw source.Error(
                    clause.Count > 0 ? SpanOf(clause) : keyword.Span,
                    Code.Syntax,
                    "This cannot follow the condition of an event.",
                    "Join conditions with 'and'. After a comma may come, once each: after 7, priority 2, not at start, if still true, values from trigger."
                );
            }
        }

        return options;
    }

    // "at 1,2,3" can only be a list, but "at 2,5" may be 2.5.
    private List<Syntax> Times(List<Token> head, Token keyword)
    {
        int[] tight = [.. Enumerable.Range(0, head.Count).Where(at => Commas.StandsBetweenDigits(head, at))];
        foreach (int at in tight.Where(at => Commas.MayMarkThousands(head, at) || (tight.Length == 1 && head[at + 1].Text.Length == 1)))
        {
            throw Commas.Unclear(head, at, source, inList: true);
        }

        return Expressions(head, TokenKind.Comma, keyword.Span);
    }

    private List<Syntax?> Repetition(List<Token> head, Token keyword)
    {
        List<List<Token>> ends = Cut(head, token => token.Kind == TokenKind.Word && token.Text is "until" or "to");
        List<List<Token>> starts = Cut(ends[0], token => token.Is(TokenKind.Word, "from"));
        Syntax? Piece(List<List<Token>> pieces, int at) =>
            at < pieces.Count ? ExpressionParser.Parse(pieces[at], source, keyword.Span) : null;

        return ends.Count > 2 || starts.Count > 2
            ? throw Misshapen(keyword, SpanOf(head))
            : [Piece(starts, 0), Piece(starts, 1), Piece(ends, 1)];
    }
}
