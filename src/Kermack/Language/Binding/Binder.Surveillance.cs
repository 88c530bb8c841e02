using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;
using Kermack.Modeling;

namespace Kermack.Language.Binding;

// Splines, reporting delays and weekdays. Each stays a call, for those who know the data to write out. Their names mean this only where
// the model's own names cannot spell them.
internal sealed partial class Binder
{
    private const string DelayExample = "new(infection, after gamma(mean 18, sd 8))";

    private static readonly Dictionary<string, string[]> DelayArguments = new()
    {
        ["gamma"] = ["mean", "sd"],
        ["lognormal"] = ["mean", "sd"],
        ["weibull"] = ["mean", "sd"],
        ["erlang"] = ["mean", "stages"],
        ["exponential"] = ["mean"],
    };

    /// <summary>The whole right side of a definition as a spline; null where it is none.</summary>
    public Expr? AsSpline(Syntax syntax)
    {
        if (Target.From(syntax) is not { Name: Spline.Call, Indices: null, Primes: 0, Arguments: { } items } call || IsOwn(call.Word))
        {
            return null;
        }

        string mend = $"Write it as in {Spline.Example}, or with 'knots 8' in place of 'every 28'. Then 'from' and 'until' may follow.";
        if (items.Count == 0 || (items[0].Bracket?.Open != '[' && items.Count == 1) || Introduced(items[0]) is ("every" or "knots", _))
        {
            throw source.Error(
                syntax.Span,
                Code.BadSpline,
                "A spline needs a first guess, and then the spacing or the number of its knots.",
                mend
            );
        }

        return Expr.Call(
            Spline.Call,
            [
                ListIn(items[0]) ?? Definition(items[0]),
                .. WordedArguments(items[1..], ["every", "knots", "from", "until"], Code.BadSpline, mend),
            ]
        );
    }

    // "every 28" is parsed as a product, and "from -5" as a difference, so the word is taken off the front of whatever it begins.
    private static (string Word, Syntax Value)? Introduced(Syntax syntax) =>
        syntax switch
        {
            RunSyntax
            {
                Parts: [{ Head: TokenSyntax { Token: { Kind: TokenKind.Word } word }, Primes: 0, Exponent: null }, var next, ..] parts
            } => (word.Text, new RunSyntax(parts[1..], next.Span.To(syntax.Span))),
            ProductSyntax product when Introduced(product.Factors[0].Factor) is var (word, rest) => (
                word,
                product with
                {
                    Factors = [new(false, rest), .. product.Factors[1..]],
                }
            ),
            SumSyntax { Terms: [(false, { Word: { } word }), _, ..] } sum => (word, sum with { Terms = sum.Terms[1..] }),
            SumSyntax { Terms: [(false, var first), ..] } sum when Introduced(first) is var (word, rest) => (
                word,
                sum with
                {
                    Terms = [new(false, rest), .. sum.Terms[1..]],
                }
            ),
            _ => null,
        };

    private static string? WhereItStands(string name) =>
        name switch
        {
            Spline.Call => $"A spline is the whole right side of a definition, as in: {Spline.Example}",
            Observation.Weekday => "It stands in an observation, as in: observe cases ~ poisson(weekday()*new(infection))",
            _ => null,
        };

    private bool IsOwn(Token word) => IsKnown(word.Text) || CanSplit(word);

    private bool AsksForWeekday(List<Part> parts, int at) =>
        OwnCalls.Contains(Observation.New)
        && parts[at] is { Head: TokenSyntax { Token: { Text: Observation.Weekday } word }, Primes: 0, Exponent: null }
        && parts.ElementAtOrDefault(at + 1) is { Head: BracketSyntax { Items: [] }, Primes: 0 }
        && !IsOwn(word);

    private Expr Delay(Syntax syntax)
    {
        string mend = $"Write it as in {DelayExample}, or with daily shares: new(infection, after [0.1, 0.6, 0.3])";
        Syntax? delay = Introduced(syntax) is (Observation.After, var rest) ? rest : null;
        if (delay is not null && ListIn(delay) is { } shares)
        {
            return Expr.Worded(Observation.After, shares);
        }

        if (
            delay is null
            || Target.From(delay) is not { Indices: null, Primes: 0, Arguments: { } items } call
            || new DistributionSyntax(call.Word, items, call.Span).Key is var family && !DelayArguments.ContainsKey(family)
        )
        {
            throw source.Error(
                syntax.Span,
                Code.BadReportingDelay,
                $"A delay is the word 'after', and then a list or one of {Printable.List(DelayArguments.Keys, "or")}.",
                mend
            );
        }

        string[] words = DelayArguments[family];
        mend =
            $"Name each of its numbers, as in: {family}({string.Join(", ", words.Zip(["10", "4"], (word, value) => $"{word} {value}"))})";
        Expr[] arguments = WordedArguments(items, words, Code.BadReportingDelay, mend);
        return arguments.Length == words.Length
            ? Expr.Worded(Observation.After, Expr.Call(family, arguments))
            : throw source.Error(call.Span, Code.BadReportingDelay, $"{family} needs its {Printable.List(words)}.", mend);
    }

    private Expr? ListIn(Syntax syntax) =>
        syntax.Bracket is { Open: '[', Items.Count: > 0 } list
            ? Expr.List([.. (list.Doubt is { } doubt ? throw doubt : list.Items).Select(Definition)])
            : null;

    // They come out in the order of the words.
    private Expr[] WordedArguments(List<Syntax> items, string[] words, string code, string mend)
    {
        Dictionary<string, Expr> given = [];
        foreach (Syntax item in items)
        {
            if (Introduced(item) is not var (word, rest) || !words.Contains(word) || !given.TryAdd(word, Definition(rest)))
            {
                throw source.Error(
                    item.Span,
                    code,
                    $"Each argument here is {Printable.List(words.Select(each => $"'{each}'"), "or")} with its value, and comes once.",
                    mend
                );
            }
        }

        return [.. words.Where(given.ContainsKey).Select(word => Expr.Worded(word, given[word]))];
    }
}
