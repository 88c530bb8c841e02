using System.Globalization;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;
using Kermack.Language.Parsing;

namespace Kermack.Language.Binding;

/// <summary>
/// Gives syntax its meaning in a scope. The result is a template: where it has indices, <see cref="Expansion"/> writes it out.
/// This part has sums, products and conditions; the others have juxtaposition and calls.
/// </summary>
internal sealed partial class Binder(Scope scope, SourceText source, Problems problems)
{
    /// <summary>Whether this is a measure, in which conditions are numbers and a name with a bracket is a value at a time.</summary>
    public bool IsMeasure { get; init; }

    /// <summary>A function's arguments, and the indices of the sums around the place being bound.</summary>
    public Dictionary<string, Expr> Locals { get; private set; } = [];

    /// <summary>The free indices of the left side, over which a list or a table on the right runs.</summary>
    public IReadOnlyList<Expr> TableIndices { get; set; } = [];

    /// <summary>The whole right side of a definition, where <c>2E-3</c> can only be a number.</summary>
    public Expr Definition(Syntax syntax) => syntax.Alone is { Kind: TokenKind.Number } number ? Literal(number) : Value(syntax);

    public Expr FunctionBody(Syntax body, Dictionary<string, Expr> arguments)
    {
        (Dictionary<string, Expr> outer, Locals) = (Locals, arguments);
        try
        {
            return Value(body);
        }
        finally
        {
            Locals = outer;
        }
    }

    public Expr Value(Syntax syntax)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(Value, syntax);
        }

        switch (syntax)
        {
            case RunSyntax run:
                return Product([.. Factors(run).Select(factor => factor.Value)]);
            case ProductSyntax product:
                return Product(product);
            case SumSyntax sum:
                Expr[] terms = [.. sum.Terms.Select(term => term.Subtracts ? -Value(term.Term) : Value(term.Term))];
                return terms.Length == 1 ? terms[0] : Expr.Apply(Op.Sum, terms);
            case OperationSyntax { Op: Op.Divide, Operands: [var above, var below] }:
                return Templates.Quotient(Value(above), Value(below));
            case OperationSyntax { Op: Op.Sqrt, Operands: [var radicand, var degree] }:
                return Expr.Apply(Op.Power, Value(radicand), Expr.One / Value(degree));
            case OperationSyntax { Op: Op.Sqrt or Op.Abs } operation:
                return Expr.Apply(operation.Op, Value(operation.Operands[0]));
            case BracketSyntax bracket:
                return Bracketed(bracket);
            case TokenSyntax { Token: var token }:
                return token.Kind == TokenKind.Number
                    ? Literal(token)
                    : throw source.Error(
                        token.Span,
                        Code.Syntax,
                        "A quotation stands where a value is needed.",
                        "Remove the quotation marks."
                    );
            case BrokenSyntax:
                return Expr.One;
            default:
                return IsMeasure
                    ? Condition(syntax)
                    : throw source.Error(
                        syntax.Span,
                        Code.MisplacedComparison,
                        $"The comparison {source.Quote(syntax.Span)} stands outside a condition.",
                        $"If it is a remark, put # before it. For a number that is 1 or 0, write if({source.Quote(syntax.Span)}, 1, 0)."
                    );
        }
    }

    public Expr Condition(Syntax syntax)
    {
        if (DeepRecursion.IsNearLimit)
        {
            return DeepRecursion.Continue(Condition, syntax);
        }

        return syntax switch
        {
            OperationSyntax { Op: Op.Not } not => Expr.Apply(Op.Not, Condition(not.Operands[0])),
            OperationSyntax { Op: Op.And or Op.Or } logic => logic
                .Operands.Select(Condition)
                .Aggregate((left, right) => Expr.Apply(logic.Op, left, right)),
            ComparisonSyntax comparison => Comparison(comparison),
            { Bracket.Items: [var inner] } => Condition(inner),
            _ => Expr.Apply(Op.Not, Expr.Apply(Op.Equal, Value(syntax), Expr.Zero)),
        };
    }

    private static Expr Product(List<Expr> factors) => factors.Count == 1 ? factors[0] : Expr.Apply(Op.Product, [.. factors]);

    private Expr Literal(Token number) =>
        double.TryParse(number.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? Expr.Number(value)
            : throw source.Error(
                number.Span,
                Code.UndefinedValue,
                $"{source.Quote(number.Span)} is too large.",
                "The largest number is about 1.8e308."
            );

    private Expr Comparison(ComparisonSyntax chain)
    {
        if (chain.Signs.Exists(sign => sign.Text[0] == '<') && chain.Signs.Exists(sign => sign.Text[0] == '>'))
        {
            throw source.Error(chain.Span, Code.Syntax, "A chain of comparisons must run one way.", "Join the comparisons with 'and'.");
        }

        Expr[] sides = [.. chain.Operands.Select((operand, at) => LabelBeside(chain, at) ?? Value(operand))];
        return chain
            .Signs.Select(
                (sign, at) =>
                    sign.Text switch
                    {
                        "<" => Expr.Apply(Op.Less, sides[at], sides[at + 1]),
                        "<=" => Expr.Apply(Op.LessOrEqual, sides[at], sides[at + 1]),
                        ">" => Expr.Apply(Op.Less, sides[at + 1], sides[at]),
                        ">=" => Expr.Apply(Op.LessOrEqual, sides[at + 1], sides[at]),
                        "!=" => Expr.Apply(Op.Not, Expr.Apply(Op.Equal, sides[at], sides[at + 1])),
                        _ => Expr.Apply(Op.Equal, sides[at], sides[at + 1]),
                    }
            )
            .Aggregate((left, right) => Expr.Apply(Op.And, left, right));
    }

    // In "i == young" the label stands for the number that the index has there.
    private Expr? LabelBeside(ComparisonSyntax chain, int at) =>
        chain.Operands.Count == 2
        && chain.Operands[1 - at].Word is { } index
        && scope.Indices.TryGetValue(index, out var set)
        && chain.Operands[at].Alone is { Kind: not TokenKind.Number } label
        && !scope.Indices.ContainsKey(label.Text)
        && set.PositionOf(label.Text) is >= 0 and int position
            ? Expr.Number(position + (set.First ?? 1))
            : null;

    private Expr Product(ProductSyntax product)
    {
        (List<Expr> above, List<Expr> shared) = ([], []);
        for (int at = 0; at < product.Factors.Count; at++)
        {
            (bool divides, Syntax syntax) = product.Factors[at];
            (bool negative, Syntax unsigned) = syntax is SumSyntax { Terms: [var only] } ? only : new(false, syntax);

            // Only beside a sign is (t > 30) a number. In 0.3 (t > 30) it may be a remark.
            List<Factor> factors = unsigned.Bracket is { Items: [ComparisonSyntax or OperationSyntax { Op: Op.And or Op.Or or Op.Not }] }
                ? [new Factor(Expr.If(Condition(unsigned), Expr.One, Expr.Zero), unsigned.Span)]
                : Factors((RunSyntax)unsigned);
            if (divides && factors.Count > 1)
            {
                string before = source.Quote(product.Span.To(product.Factors[at - 1].Factor.Span));
                throw source.Error(
                    syntax.Span,
                    Code.AmbiguousReach,
                    $"It is not clear how much of {source.Quote(syntax.Span)} is under the division sign.",
                    $"Write {before}/({Spelt(factors)}) or {before}/{Spelt(factors)}."
                );
            }

            Expr first = negative ? -factors[0].Value : factors[0].Value;
            if (!divides)
            {
                above.AddRange([first, .. factors.Skip(1).Select(factor => factor.Value)]);
            }
            else if (Templates.IsGrouped(first))
            {
                // Kept to the end, so that β/N[i]*S[i] is 0/0 in an empty group and not infinity times zero.
                shared.Add(first);
            }
            else
            {
                above = [Expr.Apply(Op.Divide, Product(above), first)];
            }
        }

        return shared.Count == 0 ? Product(above) : Templates.Quotient(Product(above), Product(shared));
    }

    private string Spelt(IEnumerable<Factor> factors) =>
        Printable.Shortened(string.Join("*", factors.Take(30).Select(factor => factor.Name ?? source.Quote(factor.Span))));

    /// <summary>One factor of a run. A piece of a split word has its name, for it has no text of its own.</summary>
    private sealed record Factor(Expr Value, Span Span, string? Name = null);
}
