namespace Kermack.Tests.Analysis.Reading;

/// <summary>An expression that keeps its spelling. The product's own would simplify it, and is what is under test.</summary>
internal abstract record Formula
{
    public static implicit operator Formula(decimal value) => new Number(value);

    public static Formula operator +(Formula left, Formula right) => Sum.Of([left, right]);

    public static Formula operator -(Formula left, Formula right) => left + -right;

    public static Formula operator -(Formula operand) => -1 * operand;

    public static Formula operator *(Formula left, Formula right) => Product.Of([left, right]);

    public static Formula operator /(Formula left, Formula right) => left * Inverse.Of(right);

    public double Value(IReadOnlyDictionary<string, double> values) =>
        this switch
        {
            Number number => (double)number.Size,
            Symbol symbol => values[symbol.Name],
            Sum sum => sum.Terms.Sum(term => term.Value(values)),
            Product product => product.Factors.Aggregate(1.0, (result, factor) => result * factor.Value(values)),
            Inverse inverse => 1 / inverse.Divisor.Value(values),
            _ => ((Remainder)this).Inside.Value(values),
        };

    public IEnumerable<string> Names() =>
        this switch
        {
            Symbol symbol => [symbol.Name],
            Sum sum => sum.Terms.SelectMany(term => term.Names()),
            Product product => product.Factors.SelectMany(factor => factor.Names()),
            Inverse inverse => inverse.Divisor.Names(),
            Remainder remainder => remainder.Inside.Names(),
            _ => [],
        };

    public Formula With(IReadOnlyDictionary<string, Formula> meanings) =>
        this switch
        {
            Symbol symbol => meanings.GetValueOrDefault(symbol.Name, symbol),
            Sum sum => Sum.Of(sum.Terms.Select(term => term.With(meanings))),
            Product product => Product.Of(product.Factors.Select(factor => factor.With(meanings))),
            Inverse inverse => Inverse.Of(inverse.Divisor.With(meanings)),
            Remainder remainder => Remainder.Around(remainder.Inside.With(meanings)),
            _ => this,
        };
}

/// <summary>It is a decimal, so that 0.2 + 0.01 is printed as 0.21 and totals stay conserved.</summary>
internal sealed record Number(decimal Size) : Formula;

internal sealed record Symbol(string Name) : Formula;

internal sealed record Sum(Formula[] Terms) : Formula
{
    public static Formula Of(IEnumerable<Formula> terms)
    {
        Formula[] flat = [.. terms.SelectMany(term => term is Sum sum ? sum.Terms : [term])];
        decimal constant = flat.OfType<Number>().Sum(number => number.Size);
        Formula[] others = [.. flat.Where(term => term is not Number)];
        Formula[] kept = constant == 0 && others.Length > 0 ? others : [constant, .. others];
        return kept is [var only] ? only : new Sum(kept);
    }
}

/// <summary>Its numbers are joined into one, which comes first.</summary>
internal sealed record Product(Formula[] Factors) : Formula
{
    public static Formula Of(IEnumerable<Formula> factors)
    {
        Formula[] flat = [.. factors.SelectMany(factor => factor is Product product ? product.Factors : [factor])];
        decimal constant = flat.OfType<Number>().Aggregate(1m, (result, number) => result * number.Size);
        Formula[] others = [.. flat.Where(factor => factor is not Number && constant != 0)];
        Formula[] kept = constant == 1 && others.Length > 0 ? others : [constant, .. others];
        return kept is [var only] ? only : new Product(kept);
    }

    public static (decimal Coefficient, Formula[] Factors) Split(Formula term) =>
        term switch
        {
            Number number => (number.Size, []),
            Product { Factors: [Number number, .. var others] } => (number.Size, others),
            Product product => (1, product.Factors),
            _ => (1, [term]),
        };
}

internal sealed record Inverse(Formula Divisor) : Formula
{
    public static Formula Of(Formula divisor) =>
        divisor switch
        {
            Number { Size: 1 } => divisor,
            Inverse inverse => inverse.Divisor,
            Product product => Product.Of(product.Factors.Select(Of)),
            _ => new Inverse(divisor),
        };
}

/// <summary>A bracket such as 1 - p or 1 - N/K, which a paper keeps whole when it tidies an equation.</summary>
internal sealed record Remainder(Formula Inside) : Formula
{
    public static Formula Of(Formula share) => Around(1 - share);

    public static Formula Around(Formula inside) => inside is Sum ? new Remainder(inside) : inside;
}
