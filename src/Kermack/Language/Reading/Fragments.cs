using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Binding;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Reading;

/// <summary>Reads the short texts that are given about a finished model. Each takes the name under which its errors appear.</summary>
internal static class Fragments
{
    /// <summary><c>a = a/2</c>, or several such with commas between.</summary>
    public static List<Assignment> Changes(Model model, string text, string origin) =>
        Read(model, text, origin, isMeasure: false, reading =>
            new ChangeReader(reading.Scope, reading.Binder, reading.Source).Assignments(
                new StatementParser(reading.Source, reading.Problems).Assignments(reading.Tokens, default)
            )
        );

    /// <summary>A measure, or any expression in the model's names, with its calls left for the measures to resolve.</summary>
    public static Expr Measure(Model model, string text, string origin) => Measures(model, text, origin, _ => false)[0].Value;

    /// <summary>The two sides of <c>peak(I) = 10000</c>.</summary>
    public static (Expr Left, Expr Right) Equation(Model model, string text, string origin) =>
        Measures(model, text, origin, token => token.Text is "=" or "==") is [var left, var right]
            ? (left.Value, right.Value)
            : throw new InputException(Code.Syntax, $"{origin} needs an equation with one = in it.", "Write it as in: peak(I) = 10000");

    /// <summary>Expressions with commas between them, each with its text. Here a comma always separates.</summary>
    public static List<(string Text, Expr Value)> List(Model model, string text, string origin) =>
        Measures(model, text, origin, token => token.Kind == TokenKind.Comma, joinsThousands: false);

    /// <summary>As <see cref="List"/>, but an expression with a free index stands for one in each group, as <c>I[i]/N[i] (north)</c>.</summary>
    public static List<(string Text, Expr Value)> Columns(Model model, string text, string origin) =>
        Read(model, text, origin, isMeasure: true, reading =>
        {
            List<(string Text, Expr Value)> columns = [];
            foreach (List<Token> piece in StatementParser.Cut(reading.Tokens, token => token.Kind == TokenKind.Comma))
            {
                Syntax syntax = ExpressionParser.Parse(piece, reading.Source, default);
                (Expr template, string written) = (reading.Binder.Definition(syntax), reading.Source[syntax.Span]);
                Place place = reading.Source.PlaceOf(syntax.Span);
                var expansion = new Expansion(reading.Scope, place);
                if (!template.Uses(Op.Call) || expansion[template].Slots is not [_, ..] slots)
                {
                    columns.Add((written, Expansion.Single(template, reading.Scope, place)));
                    continue;
                }

                expansion.ForEach(slots, null, () =>
                {
                    string groups = string.Join(", ", slots.Select(slot => expansion.Sets[slot].Labels[expansion.Positions[slot]]));
                    columns.AddRange(expansion[template].Build() is { } value ? [($"{written} ({groups})", value)] : []);
                });
            }

            return columns;
        });

    private static List<(string Text, Expr Value)> Measures(
        Model model,
        string text,
        string origin,
        Func<Token, bool> separates,
        bool joinsThousands = true
    ) => Read(model, text, origin, isMeasure: true, reading => StatementParser
                .Cut(reading.Tokens, separates)
                .ConvertAll(piece =>
                {
                    Syntax syntax = ExpressionParser.Parse(
                        joinsThousands ? Commas.JoinThousands(piece, reading.Source) : piece,
                        reading.Source,
                        default
                    );
                    return (
                        reading.Source[syntax.Span],
                        Expansion.Single(reading.Binder.Definition(syntax), reading.Scope, reading.Source.PlaceOf(syntax.Span))
                    );
                }));

    private static T Read<T>(Model model, string text, string origin, bool isMeasure, Func<FragmentReading, T> read)
        where T : class =>
        Problems.Gather(problems =>
        {
            var source = new SourceText(origin, text);
            List<Token> tokens = Lexer.Tokens(source).FindAll(token => token.Kind is not (TokenKind.LineEnd or TokenKind.Gap));
            if (tokens.Count == 0)
            {
                throw new InputException(
                    Code.Syntax,
                    $"{origin} is empty.",
                    isMeasure ? "Write it as in: peak(I)" : "Write it as in: beta=0.5"
                );
            }

            tokens = new Dates(source, model.Parts.StartDate, model.TimeUnit) { IsOption = true }.Rewrite(tokens);
            Scope scope = Scope.Of(model);
            if (model.Parts.IgnoresCase)
            {
                var spellings = new HashSet<string>([.. scope.AllNames, scope.TimeName], StringComparer.OrdinalIgnoreCase);
                bool IsCall(int at) =>
                    tokens.ElementAtOrDefault(at + 1)?.Kind == TokenKind.Open && MeasureNames.Written.Contains(tokens[at].Text);
                tokens =
                [
                    .. tokens.Select(
                        (token, at) =>
                            token.Kind == TokenKind.Word && !IsCall(at) && spellings.TryGetValue(token.Text, out string? spelt)
                                ? token with
                                {
                                    Text = spelt,
                                }
                                : token
                    ),
                ];
            }

            var binder = new Binder(scope, source, problems) { IsMeasure = isMeasure };
            T result = read(new FragmentReading(source, DerivativeForms.Rewrite(tokens, scope.TimeName), scope, binder, problems));
            binder.ReportDelays(model);
            return result;
        });

    private sealed record FragmentReading(SourceText Source, List<Token> Tokens, Scope Scope, Binder Binder, Problems Problems);
}
