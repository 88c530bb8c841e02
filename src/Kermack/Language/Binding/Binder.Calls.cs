using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

// Functions: the built-in ones, the model's own, and measures.
internal sealed partial class Binder
{
    /// <summary>Calls of one argument that only the statement being bound may hold, and that are left for its user to resolve.</summary>
    public string[] OwnCalls { get; set; } = [];

    private IEnumerable<string> BuiltInNames =>
        Functions
            .Names.Concat(["sum", "read", "series"])
            .Concat(IsMeasure ? [.. MeasureNames.Written, "amount", "concentration"] : OwnCalls);

    private bool IsBuiltIn(string name) => BuiltInNames.Contains(name);

    // R0() is the measure even in a model that has its own R0.
    private bool AsksForR0(List<Part> parts, int at) =>
        IsMeasure
        && parts[at] is { Head: TokenSyntax { Token.Text: "R0" or "R_0" }, Primes: 0, Exponent: null }
        && parts.ElementAtOrDefault(at + 1) is { Head: BracketSyntax { Items: [] }, Primes: 0 };

    private Expr Called(string name, List<Part> parts, ref int at)
    {
        Part head = parts[at];
        if (at + 1 == parts.Count || head.Primes > 0)
        {
            throw source.Error(head.Span, Code.WrongArguments, $"{name} is a function, and needs its arguments.", $"Write {name}(...).");
        }

        Expr value;
        if (parts[at + 1].Head is BracketSyntax bracket)
        {
            at++;
            value = Call(name, bracket, head.Span.To(bracket.Span));
            if (parts[at].Primes > 0)
            {
                Span span = head.Span.To(parts[at].Span);
                value = IsMeasure && head.Exponent is null ? RateOf(value, parts[at].Primes, span) : throw MisplacedPrime(span);
            }

            // amount(X) names a curve, so a bracket after it holds a time.
            if (
                name is "amount" or "concentration"
                && !IsKnown(name)
                && parts[at].Exponent is null
                && parts.ElementAtOrDefault(at + 1)?.Head is BracketSyntax { Open: '(', Items: [var moment] }
            )
            {
                value = AtTime(value, moment, parts[++at]);
            }
        }
        else
        {
            if (parts.Count - at - 1 > Limits.Nesting)
            {
                throw Limits.Exceeded(
                    $"The argument of {name} goes on for too long without brackets",
                    $"{NumberText.Count(Limits.Nesting)} parts",
                    $"Write {name}(...).",
                    source.PlaceOf(head.Span)
                );
            }

            // "ln S" is clear; "cos ωt" and "ln S I" differ only by custom.
            var rest = new RunSyntax(parts[(at + 1)..], parts[at + 1].Span.To(parts[^1].Span));
            if (Factors(rest) is { Count: > 1 } factors)
            {
                throw source.Error(
                    rest.Span,
                    Code.AmbiguousReach,
                    $"It is not clear where the argument of {name} ends.",
                    $"Write {name}({Spelt(factors)}) or {name}({Spelt(factors[..1])})*{Spelt(factors[1..])}."
                );
            }

            at = parts.Count - 1;
            value = Call(name, new BracketSyntax('(', [rest], rest.Span), head.Span.To(rest.Span));
        }

        // sin^2(x) is a square, but sin^-1(x) is by custom no reciprocal.
        return head.Exponent is null ? value
            : head.Exponent is SumSyntax or { Bracket.Items: [SumSyntax] }
                ? throw source.Error(
                    head.Span,
                    Code.AmbiguousReach,
                    "Is this an inverse function or a power?",
                    $"Write a{name}(x) or {name}(x)^(-1)."
                )
            : Expr.Apply(Op.Power, value, Value(head.Exponent));
    }

    private Expr Call(string name, BracketSyntax bracket, Span span)
    {
        List<Syntax> items = bracket.Items;
        void Require(bool fits, string wanted)
        {
            if (!fits)
            {
                throw bracket.Doubt
                    ?? (items.Count > 1 && !IsMeasure ? bracket.TightComma?.Invoke() : null)
                    ?? source.Error(
                        span,
                        Code.WrongArguments,
                        $"{name} takes {wanted}, but is given {items.Count}.",
                        "Check its brackets and commas."
                    );
            }
        }

        void RequireExactly(int count) => Require(items.Count == count, count == 1 ? "1 argument" : $"{count} arguments");

        if (scope.Is(name, NameKind.Function))
        {
            UserFunction function = scope.FunctionNamed(name);
            RequireExactly(function.Arity);
            return Applied(function, [.. items.Select(Value)], span);
        }

        switch (name)
        {
            case "sum":
                Require(items.Count >= 2, "an index and a term, as in sum(j, I[j])");
                return GroupSum(items);
            case Observation.New or Observation.Total when OwnCalls.Contains(name) && items.Count == 2 && bracket.Doubt is null:
                return Expr.Call(name, Value(items[0]), Delay(items[1]));
            case "amount" or "concentration":
                RequireExactly(1);
                return OfSpecies(name, Value(items[0]), span);
            case "read":
                Require(items.Count >= 1, "a file and perhaps a column");
                return Templates.Member(
                    Files(span).Table(Quotations(items), TableSets(span), source.PlaceOf(span)),
                    [.. TableIndices],
                    scope
                );
            case "series":
                Require(items.Count >= 2, "a file, a column and perhaps \"linear\"");
                return Files(span).Series(Quotations(items), source.PlaceOf(span));
        }

        if (Functions.Find(name) is not { } op)
        {
            bool takesWindow = IsMeasure && MeasureNames.TakesWindow(name);
            int least = name == MeasureNames.R0 ? 0 : 1;
            Require(
                items.Count == least || (takesWindow && items.Count == 3),
                takesWindow ? "1 argument, or 3 with a window of time"
                    : least == 0 ? "no argument"
                    : "1 argument"
            );
            return Expr.Call(name, [.. items.Select((item, at) => name == MeasureNames.When && at == 0 ? Condition(item) : Value(item))]);
        }

        if (op is Op.Min or Op.Max)
        {
            Require(
                items.Count == 2 || (items.Count > 2 && bracket.Doubt is null),
                IsMeasure ? "2 or more arguments (over time, use peak or trough)" : "2 or more arguments"
            );
            return items.Select(Value).Aggregate((left, right) => Expr.Apply(op, left, right));
        }

        RequireExactly(Functions.Arity(op));
        return Expr.Apply(op, [.. items.Select((item, at) => op == Op.If && at == 0 ? Condition(item) : Value(item))]);
    }

    // The factor of one keeps a column from being taken for the bare name. Without SBML's sizes, both are the value itself.
    private Expr OfSpecies(string aspect, Expr value, Span span) =>
        value is { Op: Op.Call, Name: MeasureNames.At or MeasureNames.Rate }
            ? value.WithArgs([OfSpecies(aspect, value.Args[0], span), .. value.Args[1..]])
        : value.Op == Op.Symbol && scope.Species.TryGetValue(value.Name, out Species? species)
            ? Expr.Apply(Op.Product, Expr.One, aspect == "amount" ? species.Amount : species.Concentration)
        : value.Op == Op.Symbol ? Expr.Apply(Op.Product, Expr.One, value)
        : throw source.Error(
            span,
            Code.WrongArguments,
            $"{aspect} takes the name of a species.",
            $"Write it as in: {aspect}(S) + {aspect}(I)"
        );

    private Expr Applied(UserFunction function, Expr[] arguments, Span span)
    {
        Dictionary<Expr, Expr> values = arguments.Index().ToDictionary(pair => UserFunction.Argument(pair.Index), pair => pair.Item);
        Place place = source.PlaceOf(span);
        return function.Body.Replace(node =>
        {
            // Weighted, since substituting costs several times what writing out a group does.
            scope.Spend(10, place);
            return values.GetValueOrDefault(node);
        });
    }

    private ModelFiles Files(Span span) =>
        scope.Files
        ?? throw source.Error(
            span,
            Code.CannotRead,
            "A file can be named only in the model itself.",
            "Give the table or the series a name there, and use that name."
        );

    private string[] Quotations(List<Syntax> items) =>
        [
            .. items.Select(item =>
                item.Alone is { Kind: TokenKind.Text } quoted
                    ? quoted.Text
                    : throw source.Error(
                        item.Span,
                        Code.WrongArguments,
                        "A file or a column is named in quotation marks.",
                        $"Write \"{source.Quote(item.Span)}\"."
                    )
            ),
        ];
}
