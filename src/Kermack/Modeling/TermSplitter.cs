using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>One signed product of an equation.</summary>
/// <param name="IsLoss">Whether it is subtracted.</param>
/// <param name="Above">Its factors, in the order in which they were written.</param>
/// <param name="Below">Its divisors.</param>
internal sealed record Term(bool IsLoss, Expr[] Above, Expr[] Below)
{
    /// <summary>Whether it came from a quotient in which 0/0 is 0.</summary>
    public bool IsShare { get; init; }

    /// <summary>Whether it is a gain only by two minus signs, as the <c>bI</c> of <c>-(a - b)I</c> is.</summary>
    public bool IsRebate { get; init; }

    /// <summary>The product, without its sign.</summary>
    public Expr Size =>
        IsShare && Below.Length > 0 ? Expr.Apply(Op.Share, Gathered(Above), Gathered(Below)) : Gathered(Above) / Gathered(Below);

    public Term Where(Func<Expr, bool> keep) => this with { Above = [.. Above.Where(keep)], Below = [.. Below.Where(keep)] };

    public Term Times(Term other) =>
        new(IsLoss ^ other.IsLoss, [.. Above, .. other.Above], [.. Below, .. other.Below])
        {
            IsShare = IsShare || other.IsShare,
            IsRebate = IsLoss == other.IsLoss && (IsLoss || IsRebate || other.IsRebate),
        };

    /// <summary>With one of its factors taken out.</summary>
    public Term Without(Expr factor) => this with { Above = [.. Above.Where((_, at) => at != Array.IndexOf(Above, factor))] };

    /// <summary>Without what stands both above and below.</summary>
    public Term Cancelled() =>
        Below.Aggregate(this with { Below = [] }, (term, divisor) =>
            term.Above.Contains(divisor) ? term.Without(divisor) : term with { Below = [.. term.Below, divisor] }
        );

    private static Expr Gathered(Expr[] factors) =>
        Expr.Product(factors.CountBy(factor => factor).Select(same => Expr.Power(same.Key, Expr.Number(same.Value))));
}

/// <summary>
/// Multiplies an equation out into terms. What stands for one thing stays whole: a named total (<c>N</c>), a sum over
/// groups, a remainder (<c>1 - p</c>, <c>N - I</c>) and anything that would give too many terms.
/// </summary>
internal sealed class TermSplitter
{
    private const int MostTermsOfProduct = 256;
    private const int MostFactors = 64;

    private readonly ModelLayout _layout;
    private readonly ExprFold<Dependence> _dependence;
    private readonly ExprFold<Term[]> _terms;
    private readonly bool _opensRemainders;

    /// <param name="layout">Tells compartments and formulas.</param>
    /// <param name="opensRemainders">Whether <c>N - I</c> is multiplied out too.</param>
    public TermSplitter(ModelLayout layout, bool opensRemainders)
    {
        (_layout, _dependence, _opensRemainders) = (layout, layout.Dependences(), opensRemainders);
        _terms = new ExprFold<Term[]>((node, _) => Split(node));
    }

    public Term[] TermsOf(Expr equation) => equation.Op == Op.Sum ? [.. equation.Args.SelectMany(term => _terms[term])] : _terms[equation];

    public bool IsVariable(Expr factor) => _dependence[factor] == Dependence.State;

    /// <summary>Whether it is what is left of a whole when compartments are taken away: <c>1 - x</c>, <c>N - I - R</c>.</summary>
    public bool IsRemainder(Expr node) =>
        (_layout.FormulaOf(node) ?? node) is { Op: Op.Sum, Args: var terms }
        && terms.Any(term => term.Op == Op.Negate && IsVariable(term))
        && terms.All(term => term.Op == Op.Negate || !IsVariable(term) || IsTotal(term) || _layout.StateOf(term) >= 0)
        && terms.Any(term => term.Op != Op.Negate);

    /// <summary>Whether it is a plain sum of compartments, or a name for one.</summary>
    public bool IsTotal(Expr node) =>
        (_layout.FormulaOf(node) ?? node) is { Op: Op.Sum or Op.GroupSum, Args: var terms }
        && terms.All(term => term.Op == Op.Symbol && IsVariable(term));

    private static Term[] Whole(Expr node) => [new Term(false, [node], [])];

    private Term[] Split(Expr node)
    {
        Term[]? terms = node.Op switch
        {
            Op.Number => node.IsZero ? []
            : node.IsOne ? [new Term(false, [], [])]
            : null,
            Op.Symbol => _layout.FormulaOf(node) is { } formula && IsVariable(node) && !IsTotal(node) && !StaysWhole(formula)
                ? _terms[formula]
                : null,
            Op.Negate => Array.ConvertAll(_terms[node.Args[0]], term => term with { IsLoss = !term.IsLoss, IsRebate = term.IsLoss }),
            Op.Sum => StaysWhole(node) ? null : TermsOf(node),
            Op.Product => Multiply(node.Args),
            Op.Divide or Op.Share => Divide(node),
            Op.Power when node.Args[1].Literal is 2 or 3 && _layout.StateOf(node.Args[0]) >= 0 =>
            [
                new Term(false, [.. Enumerable.Repeat(node.Args[0], (int)node.Args[1].Value)], []),
            ],
            _ => null,
        };
        return terms is null || terms.Length > MostTermsOfProduct || terms.Any(term => term.Above.Length + term.Below.Length > MostFactors)
            ? Whole(node)
            : terms;
    }

    private bool StaysWhole(Expr node) =>
        node.Op == Op.Sum
        && (IsVariable(node) ? !_opensRemainders && IsRemainder(node) : node.Args[0].IsOne || _dependence[node] == Dependence.Time);

    private Term[] Multiply(Expr[] factors)
    {
        Term[] product = [new Term(false, [], [])];
        foreach (Expr factor in factors.Take(MostFactors + 1))
        {
            Term[] terms = product.Length * _terms[factor].Length > MostTermsOfProduct ? Whole(factor) : _terms[factor];
            product = [.. product.SelectMany(left => terms.Select(left.Times))];
        }

        return factors.Length > MostFactors ? Whole(Expr.Apply(Op.Product, factors)) : product;
    }

    private Term[] Divide(Expr node)
    {
        Term divisor = _terms[node.Args[1]] is [var only] ? only : Whole(node.Args[1])[0];
        var inverse = new Term(divisor.IsLoss, divisor.Below, divisor.Above) { IsShare = node.Op == Op.Share };
        return Array.ConvertAll(_terms[node.Args[0]], term => term.Times(inverse));
    }
}
