namespace Kermack.Algebra.Exact;

/// <summary>A quotient of polynomials in lowest terms, the denominator's first coefficient positive.</summary>
internal sealed record RationalFunction
{
    private RationalFunction(Polynomial top, Polynomial bottom) => (Top, Bottom) = bottom.Lead.Sign < 0 ? (-top, -bottom) : (top, bottom);

    public Polynomial Top { get; }

    public Polynomial Bottom { get; }

    public Ring Ring => Top.Ring;

    public bool IsZero => Top.IsZero;

    public bool IsConstant => Top.IsConstant && Bottom.IsConstant;

    public int Size => Top.Terms.Length + Bottom.Terms.Length;

    public static implicit operator RationalFunction(Polynomial value) => new(value, value.Ring.One);

    public static RationalFunction Of(Polynomial top, Polynomial bottom)
    {
        Polynomial common = bottom.IsZero ? throw new NoFormulaException() : top.Gcd(bottom);
        return new(top / common, bottom / common);
    }

    // Only what the denominators share can cancel (Knuth, The Art of Computer Programming, 4.5.1).
    public static RationalFunction operator +(RationalFunction left, RationalFunction right)
    {
        if (left.IsZero || right.IsZero)
        {
            return left.IsZero ? right : left;
        }

        Polynomial shared = left.Bottom.Gcd(right.Bottom),
            a = left.Bottom / shared,
            b = right.Bottom / shared;
        RationalFunction sum = Of((left.Top * b) + (right.Top * a), shared);
        return sum.IsZero ? sum : new(sum.Top, sum.Bottom * a * b);
    }

    public static RationalFunction operator -(RationalFunction value) => new(-value.Top, value.Bottom);

    public static RationalFunction operator -(RationalFunction left, RationalFunction right) => left + -right;

    public static RationalFunction operator *(RationalFunction left, RationalFunction right)
    {
        if (left.IsZero || right.IsZero)
        {
            return left.IsZero ? left : right;
        }

        RationalFunction a = Of(left.Top, right.Bottom),
            b = Of(right.Top, left.Bottom);
        return new(a.Top * b.Top, a.Bottom * b.Bottom);
    }

    public static RationalFunction operator /(RationalFunction left, RationalFunction right) => left * right.Pow(-1);

    public RationalFunction Pow(int exponent) =>
        exponent >= 0 ? new(Top.Pow(exponent), Bottom.Pow(exponent))
        : IsZero ? throw new NoFormulaException()
        : new(Bottom.Pow(-exponent), Top.Pow(-exponent));

    public bool Has(int variable) => Top.Degree(variable) > 0 || Bottom.Degree(variable) > 0;

    public RationalFunction Substitute(int variable, RationalFunction value) =>
        !Has(variable)
            ? this
            : Of(Top.Substitute(variable, value.Top, value.Bottom), Bottom.Substitute(variable, value.Top, value.Bottom))
                * ((RationalFunction)value.Bottom).Pow(Bottom.Degree(variable) - Top.Degree(variable));

    public double ToDouble() => Rational.Quotient(Top.Lead, Bottom.Lead);
}
