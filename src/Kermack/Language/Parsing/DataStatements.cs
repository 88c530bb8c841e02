using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Parsing;

/// <summary><c>lognormal(-1, 0.5)</c>.</summary>
internal sealed record DistributionSyntax(Token Name, List<Syntax> Arguments, Span Span)
{
    /// <summary>The name as it is compared: <c>Log_Normal</c> is <c>lognormal</c>.</summary>
    public string Key => Name.Text.Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();
}

internal sealed record FitItem(Target Target, List<Syntax>? Bounds, DistributionSyntax? Prior);

internal sealed record FitStatement(List<FitItem> Items, Span Span) : Statement(Span);

/// <summary>The <paramref name="Headings"/> are the columns that the arguments name in quotation marks.</summary>
internal sealed record ObserveStatement(string Column, DistributionSyntax Noise, List<string> Headings, Span Span) : Statement(Span);

/// <summary>Reads the tokens that follow <c>fit</c> and <c>observe</c>.</summary>
internal static class DataStatements
{
    public const string FitExample = "fit beta in 0.1..10";
    public const string DrawExample = "every 7: x ~ normal(x, s)";
    public const string ObserveExample = "observe cases ~ poisson(new(infection))";

    /// <summary>Bounds and a prior hold for the bare names before them too, as in <c>fit a, b in 0..1</c>.</summary>
    public static FitStatement Fit(List<Token> tokens, SourceText source, Span span)
    {
        List<FitItem> items = [];
        foreach (
            List<Token> piece in StatementParser.Cut(Commas.JoinThousands(tokens, source), token =>
                token.Kind is TokenKind.Comma or TokenKind.Semicolon
            )
        )
        {
            items.Add(Item(piece, source, span));
            for (int at = items.Count - 2; at >= 0 && items[at] is { Bounds: null, Prior: null }; at--)
            {
                items[at] = items[^1] with { Target = items[at].Target };
            }
        }

        return new FitStatement(items, span);
    }

    public static ObserveStatement Observe(List<Token> tokens, SourceText source, Span span)
    {
        int tilde = tokens.FindIndex(token => token.Kind == TokenKind.Tilde);
        if (tilde < 1)
        {
            throw source.Error(
                span,
                Code.Syntax,
                "An observation is a column of the data, a ~ and a distribution.",
                $"Write it as in: {ObserveExample}"
            );
        }

        (List<Token> noise, List<string> headings) = (tokens[(tilde + 1)..], []);
        for (int at = 0; at < noise.Count; at++)
        {
            if (noise[at].Kind == TokenKind.Text && !Quotations.NamesFileOrGroup(noise, at))
            {
                headings.Add(noise[at].Text);
                noise[at] = noise[at] with { Kind = TokenKind.Word, Text = $"\"{noise[at].Text}\"" };
            }
        }

        string column =
            tokens[0].Kind == TokenKind.Text
                ? tokens[0].Text + source[new Span(tokens[0].Span.End, tokens[tilde - 1].Span.End)]
                : source[tokens[0].Span.To(tokens[tilde - 1].Span)];
        return new ObserveStatement(column, Distribution(noise, source, tokens[tilde].Span, ObserveExample), headings, span);
    }

    private static FitItem Item(List<Token> tokens, SourceText source, Span span)
    {
        static bool StartsClause(Token token) => token.Kind == TokenKind.Tilde || token.Is(TokenKind.Word, "in");
        InputException Misshapen() =>
            source.Error(
                span,
                Code.Syntax,
                "This 'fit' statement cannot be read.",
                $"Write fit beta, {FitExample}, or fit beta ~ lognormal(0, 1). A first guess goes on its own line."
            );

        List<List<Token>> clauses = StatementParser.Cut(tokens, StartsClause);
        if (clauses[0].Count == 0 || Target.From(ExpressionParser.Parse(clauses[0], source, span)) is not { Primes: 0 } target)
        {
            throw Misshapen();
        }

        var item = new FitItem(target, null, null);
        foreach ((Token sign, List<Token> clause) in tokens.Where(StartsClause).Zip(clauses.Skip(1)))
        {
            List<List<Token>> ends = StatementParser.Cut(clause, token => token.Kind == TokenKind.Range);
            item =
                sign.Kind == TokenKind.Tilde && item.Prior is null
                    ? item with
                    {
                        Prior = Distribution(clause, source, sign.Span, "fit beta ~ lognormal(0, 1)"),
                    }
                : sign.Kind != TokenKind.Tilde && item.Bounds is null && ends.Count == 2
                    ? item with
                    {
                        Bounds = ends.ConvertAll(end => ExpressionParser.Parse(end, source, sign.Span)),
                    }
                : throw Misshapen();
        }

        return item;
    }

    public static DistributionSyntax Distribution(List<Token> tokens, SourceText source, Span tilde, string example) =>
        ExpressionParser.Parse(tokens, source, tilde) is var syntax
        && Target.From(syntax) is { Primes: 0, Indices: null, Arguments: { } arguments } call
            ? new DistributionSyntax(call.Word, arguments, call.Span)
            : throw source.Error(syntax.Span, Code.Syntax, "A distribution must follow the ~.", $"Write it as in: {example}");
}
