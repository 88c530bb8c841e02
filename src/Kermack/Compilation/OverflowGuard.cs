using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Compilation;

/// <summary>
/// Keeps quotients and logarithms of sums of exponentials finite. As written, <c>exp(u)/(1 + exp(u))</c> has no value past u = 710,
/// nor has the slope of <c>1/(1 + exp(u))</c>. So where u is positive, the largest power of <c>exp(u)</c> is taken out of each sum.
/// The two forms are the same function, so the choice between them is no switch.
/// </summary>
internal sealed class OverflowGuard
{
    private readonly ModelLayout _layout;

    // The argument of the first exponential that varies, among the terms and factors of an expression.
    private readonly ExprFold<Expr?> _exponent;

    public OverflowGuard(ModelLayout layout, ExprFold<Dependence> dependence)
    {
        _layout = layout;
        _exponent = new ExprFold<Expr?>(
            (node, exponent) =>
                node.Op switch
                {
                    Op.Exp or Op.Cosh => dependence[node] == Dependence.None ? null : node.Args[0],
                    Op.Power when node.Args[0].Literal is double basis and > 0 => dependence[node] == Dependence.None
                        ? null
                        : node.Args[1] * Expr.Number(Math.Log(basis)),
                    Op.Symbol => layout.FormulaOf(node) is { } formula ? exponent[formula] : null,
                    Op.Sum or Op.Product => node.Args.Select(arg => exponent[arg]).FirstOrDefault(found => found is not null),
                    Op.Negate or Op.Power => exponent[node.Args[0]],
                    _ => null,
                }
        );
    }

    /// <summary>The node in a form that does not overflow; most are that already.</summary>
    public Expr Guarded(Expr node) =>
        node.Op is not (Op.Divide or Op.Share or Op.Log or Op.Exp) || _exponent[node.Args[^1]] is not { } exponent ? node
        : node.Op == Op.Exp ? Saturated(exponent, node)
        : WherePositive(exponent, node, WherePositive(-exponent, node, Precise(node)));

    private static Expr Grown(Expr factor, double power, Expr exponent) =>
        power == 0 ? factor : factor * Expr.Apply(Op.Exp, Expr.Number(power) * exponent);

    // Far below zero, rounding turns ln(1 + exp(u)) into stairs that no relative tolerance can follow. Its series is exact there.
    private static Expr Precise(Expr node)
    {
        if (
            node is not { Op: Op.Log, Args: [{ Op: Op.Sum, Args: [var x, var y] }] }
            || (
                x.IsOne ? y
                : y.IsOne ? x
                : null
            )
                is not { Op: Op.Exp } small
        )
        {
            return node;
        }

        Expr series = small * (Expr.One - (small * (Expr.Number(0.5) - (small / Expr.Number(3)))));
        return Expr.If(Expr.Apply(Op.Less, small.Args[0], Expr.Number(-10)), series, node);
    }

    // Gompertz's exp(-a*exp(u)) has reached 0 long before its slope becomes 0 times infinity.
    private Expr Saturated(Expr exponent, Expr node)
    {
        (Expr factor, double power) = Factoring(exponent)[node.Args[0]];
        Expr far = Expr.Number(200);
        return power == 1 ? Expr.If(Expr.Apply(Op.Less, far, exponent), node.WithArgs([Grown(factor, 1, far)]), node) : node;
    }

    private Expr WherePositive(Expr exponent, Expr node, Expr otherwise)
    {
        ExprFold<(Expr Factor, double Power)> factored = Factoring(exponent);

        // Richards's curve has a power that is no plain number.
        Expr? degree = node is { Args: [_, { Op: Op.Power, Args: [{ Literal: null }, { Literal: null } power] }] } ? power : null;
        (Expr last, double lastPower) = factored[degree is null ? node.Args[^1] : node.Args[1].Args[0]];
        if (lastPower <= 0)
        {
            return otherwise;
        }

        (Expr first, double firstPower) = factored[node.Args[0]];
        Expr safe =
            degree is not null
                ? Grown(
                    node.WithArgs([first, Expr.Power(last, degree)]),
                    1,
                    (Expr.Number(firstPower) - (Expr.Number(lastPower) * degree)) * exponent
                )
            : node.Op == Op.Log ? node.WithArgs([last]) + (Expr.Number(lastPower) * exponent)
            : Grown(node.WithArgs([first, last]), firstPower - lastPower, exponent);
        return Expr.If(Expr.Apply(Op.Less, Expr.Zero, exponent), safe, otherwise);
    }

    // Writes an expression as Factor * exp(Power * exponent).
    private ExprFold<(Expr Factor, double Power)> Factoring(Expr exponent) =>
        new(
            (node, factored) =>
            {
                if (_exponent[node] is null)
                {
                    return (node, 0);
                }

                if (_layout.FormulaOf(node) is { } formula)
                {
                    return factored[formula];
                }

                if (node.Op is Op.Exp or Op.Cosh || (node.Op == Op.Power && node.Args[0].Literal is not null))
                {
                    Expr own = _exponent[node]!;
                    return own != exponent && own != -exponent ? (node, 0)
                        : node.Op == Op.Cosh ? ((Expr.One + Grown(Expr.One, -2, exponent)) / Expr.Number(2), 1)
                        : (Expr.One, own == exponent ? 1 : -1);
                }

                (Expr Factor, double Power)[] parts = Array.ConvertAll(node.Args, arg => factored[arg]);
                double most = parts.Max(part => part.Power);
                return node.Op switch
                {
                    Op.Sum => (Expr.Sum(parts.Select(part => Grown(part.Factor, part.Power - most, exponent))), most),
                    Op.Product => (Expr.Product(parts.Select(part => part.Factor)), parts.Sum(part => part.Power)),
                    Op.Negate => (-parts[0].Factor, most),
                    Op.Power when node.Args[1].Literal is double n => (Expr.Power(parts[0].Factor, node.Args[1]), n * parts[0].Power),
                    _ => (node, 0),
                };
            }
        );
}
