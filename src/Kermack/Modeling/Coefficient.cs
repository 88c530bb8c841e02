using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>The constant part of a term, multiplied out far enough to see that <c>p*σ</c> and <c>(1 - p)*σ</c> make <c>σ</c>.</summary>
internal sealed class Coefficient
{
    // Past this many monomials a sum is left whole, so a product of sums cannot explode.
    private const int MostMonomials = 64;

    /// <summary>The relative difference within which two coefficients are one: sums of decimals, such as 0.1 + 0.2, are rounded.</summary>
    public const double Rounding = 1e-12;

    private readonly List<Monomial> _monomials = [];

    public bool IsZero => _monomials.Count == 0;

    /// <summary>Whether it is below zero whatever the positive values of its names.</summary>
    public bool IsNegative => !IsZero && _monomials.TrueForAll(monomial => monomial.Number < 0);

    /// <summary>Whether it has no name in it, so that its size alone can tell where it belongs.</summary>
    public bool IsNumber => _monomials is [{ Above: [], Below: [] }];

    /// <param name="expr">A constant expression.</param>
    /// <param name="definitionOf">A derived parameter's definition, to look through; null for any other node.</param>
    /// <param name="depth">How many more levels to look into.</param>
    public static Coefficient Of(Expr expr, Func<Expr, Expr?> definitionOf, int depth = 6)
    {
        Coefficient Inner(Expr part) => Of(part, definitionOf, depth - 1);

        var result = new Coefficient();
        Coefficient? expanded =
            depth == 0 || expr.Args.Length > MostMonomials
                ? null
                : expr.Op switch
                {
                    Op.Number => result.Add(new Monomial(expr.Value, [], [])),
                    Op.Negate => result.Add(Inner(expr.Args[0]), -1),
                    Op.Sum => expr.Args.Aggregate(result, (sum, term) => sum.Add(Inner(term), 1)),
                    Op.Product => expr.Args.Aggregate<Expr, Coefficient?>(Inner(Expr.One), (product, factor) =>
                        product?.Times(Inner(factor))
                    ),
                    Op.Divide or Op.Share => (expr.Args[1].Op == Op.Product ? expr.Args[1].Args : expr.Args[1..]).Aggregate<
                        Expr,
                        Coefficient?
                    >(Inner(expr.Args[0]), (quotient, divisor) => quotient?.Times(Inner(divisor).Inverse(divisor))),
                    _ => definitionOf(expr) is { } definition ? Inner(definition) : null,
                };
        return expanded is { _monomials.Count: <= MostMonomials }
            ? expanded
            : new Coefficient().Add(expr.Op == Op.Number ? new Monomial(expr.Value, [], []) : new Monomial(1, [expr], []));
    }

    /// <summary>Adds a multiple of another coefficient to this one.</summary>
    public Coefficient Add(Coefficient other, double times)
    {
        foreach (Monomial monomial in other._monomials)
        {
            Add(monomial with { Number = monomial.Number * times });
        }

        return this;
    }

    /// <summary>Whether each monomial of a part is here as it stands, with at least its size.</summary>
    public bool Holds(Coefficient part) =>
        part._monomials.TrueForAll(wanted => _monomials.Exists(held => held.IsLike(wanted) && held.Number / wanted.Number > 1 - Rounding));

    /// <summary>Whether each monomial of a part is a multiple of one that is here, as <c>p*σ</c> is of <c>σ</c>.</summary>
    public bool Divides(Coefficient part) => part._monomials.TrueForAll(wanted => _monomials.Exists(held => held.Divides(wanted)));

    /// <summary>The monomials of which a part has multiples.</summary>
    public Coefficient Dividing(Coefficient part) =>
        _monomials.Where(held => part._monomials.Exists(held.Divides)).Aggregate(new Coefficient(), (sum, held) => sum.Add(held));

    public bool IsSame(Coefficient other) => Holds(other) && other.Holds(this);

    public bool Overlaps(Coefficient other) => _monomials.Exists(mine => other._monomials.Exists(mine.IsLike));

    /// <summary>Written with what all monomials share taken out: <c>(1 - p)*σ</c>.</summary>
    public Expr ToExpr()
    {
        Expr[] shared =
            _monomials.Count < 2
                ? []
                : [.. _monomials[0].Above.Distinct().Where(factor => _monomials.TrueForAll(other => other.Above.Contains(factor)))];
        Expr sum = Expr.Sum(
            _monomials
                .OrderBy(monomial => monomial.Number < 0)
                .Select(monomial =>
                    Expr.Product([Expr.Number(Tidy(monomial.Number)), .. Without(monomial.Above, shared)]) / Expr.Product(monomial.Below)
                )
        );
        return Expr.Product([sum, .. shared]);
    }

    // 0.3 - 0.2 is to read 0.1.
    private static double Tidy(double value) =>
        double.Parse(NumberText.Rounded(value, 14), System.Globalization.CultureInfo.InvariantCulture);

    // A divisor stays whole, and must be found again however its terms were ordered.
    private static Expr InOrder(Expr divisor) =>
        divisor.Op is Op.Sum or Op.Product
            ? divisor.WithArgs([
                .. divisor.Args.Select(InOrder).OrderBy(arg => arg.Op == Op.Negate).ThenBy(arg => arg.ToString(), StringComparer.Ordinal),
            ])
            : divisor;

    private static List<Expr> Without(Expr[] factors, Expr[] removed)
    {
        List<Expr> rest = [.. factors];
        Array.ForEach(removed, factor => rest.Remove(factor));
        return rest;
    }

    private Coefficient Add(Monomial added)
    {
        int at = _monomials.FindIndex(added.IsLike);
        double sum = added.Number + (at < 0 ? 0 : _monomials[at].Number);
        if (at >= 0)
        {
            _monomials.RemoveAt(at);
        }

        if (Math.Abs(sum) > Rounding * Math.Abs(added.Number) && double.IsFinite(sum))
        {
            _monomials.Insert(at < 0 ? _monomials.Count : at, added with { Number = sum });
        }

        return this;
    }

    private Coefficient? Times(Coefficient other)
    {
        if (_monomials.Count * other._monomials.Count > MostMonomials)
        {
            return null;
        }

        var product = new Coefficient();
        foreach (Monomial left in _monomials)
        {
            foreach (Monomial right in other._monomials)
            {
                Expr[] above = [.. left.Above, .. right.Above],
                    below = [.. left.Below, .. right.Below];
                product.Add(new Monomial(left.Number * right.Number, [.. Without(above, below)], [.. Without(below, above)]));
            }
        }

        return product;
    }

    private Coefficient Inverse(Expr whole) =>
        new Coefficient().Add(
            _monomials is [var only] ? new Monomial(1 / only.Number, only.Below, only.Above) : new Monomial(1, [], [InOrder(whole)])
        );

    private sealed record Monomial(double Number, Expr[] Above, Expr[] Below)
    {
        public bool IsLike(Monomial other) => Above.Length == other.Above.Length && Below.Length == other.Below.Length && Divides(other);

        public bool Divides(Monomial other) => Without(Above, other.Above).Count == 0 && Without(Below, other.Below).Count == 0;
    }
}
