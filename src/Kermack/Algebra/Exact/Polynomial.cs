using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>A sparse polynomial with integer coefficients, its terms in falling lexicographic order.</summary>
internal sealed class Polynomial(Ring ring, Term[] terms) : IEquatable<Polynomial>
{
    private int[]? _degrees;
    private int[]? _variables;

    public Ring Ring { get; } = ring;

    public Term[] Terms { get; } = terms;

    public bool IsZero => Terms.Length == 0;

    public bool IsConstant => IsZero || Terms[0].Powers.Length == 0;

    public bool IsOne => !IsZero && IsConstant && Terms[0].Coefficient.IsOne;

    /// <summary>The first coefficient, which is a constant's value.</summary>
    public BigInteger Lead => IsZero ? BigInteger.Zero : Terms[0].Coefficient;

    /// <summary>The sign that all coefficients share, else 0.</summary>
    public int SharedSign => Array.TrueForAll(Terms, term => term.Coefficient.Sign == Lead.Sign) ? Lead.Sign : 0;

    public int[] Variables => _variables ??= FindVariables();

    public long Weight
    {
        get
        {
            long weight = 0;
            foreach (Term term in Terms)
            {
                weight += term.Weight;
            }

            return weight;
        }
    }

    private int[] Degrees => _degrees ??= FindDegrees();

    public static Polynomial operator +(Polynomial left, Polynomial right)
    {
        if (left.IsZero || right.IsZero)
        {
            return left.IsZero ? right : left;
        }

        Term[] a = left.Terms,
            b = right.Terms;
        left.Ring.Budget.Spend(1 + ((a.Length + b.Length) >> 2));
        List<Term> sum = new(a.Length + b.Length);
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            int order =
                i == a.Length ? -1
                : j == b.Length ? 1
                : a[i].Compare(b[j]);
            Term next =
                order > 0 ? a[i++]
                : order < 0 ? b[j++]
                : new(a[i].Coefficient + b[j++].Coefficient, a[i++].Powers);
            if (!next.Coefficient.IsZero)
            {
                sum.Add(next);
            }
        }

        return new(left.Ring, [.. sum]);
    }

    public static Polynomial operator -(Polynomial value) => value.Map(term => new(-term.Coefficient, term.Powers));

    public static Polynomial operator -(Polynomial left, Polynomial right) => left + -right;

    public static Polynomial operator *(Polynomial left, Polynomial right) =>
        left.IsZero || right.IsOne ? left
        : right.IsZero || left.IsOne ? right
        : left.Terms.Length < right.Terms.Length ? right.Times(left.Terms)
        : left.Times(right.Terms);

    public static Polynomial operator *(BigInteger left, Polynomial right) => right.Ring.Constant(left) * right;

    /// <summary>A quotient that is known to be exact.</summary>
    public static Polynomial operator /(Polynomial left, Polynomial right) =>
        left.Over(right) ?? throw new InvalidOperationException("The division leaves a remainder.");

    public int Degree(int variable) => variable < Degrees.Length ? Degrees[variable] : 0;

    public Polynomial Pow(int exponent)
    {
        Polynomial result = Ring.One;
        for (int i = 0; i < exponent; i++)
        {
            result *= this;
        }

        return result;
    }

    /// <summary>The exact quotient, or null.</summary>
    public Polynomial? Over(Polynomial divisor)
    {
        if (IsZero || divisor.IsOne)
        {
            return this;
        }

        if (Terms[^1].Over(divisor.Terms[^1]) is null)
        {
            return null;
        }

        foreach (int variable in divisor.Variables)
        {
            if (divisor.Degree(variable) > Degree(variable))
            {
                return null;
            }
        }

        if (divisor.Terms.Length == 1)
        {
            Polynomial each = Map(term => term.Over(divisor.Terms[0]));
            return each.Terms.Length == Terms.Length ? each : null;
        }

        List<Term> quotient = [];
        for (Polynomial rest = this; !rest.IsZero;)
        {
            if (rest.Terms[0].Over(divisor.Terms[0]) is not { } next)
            {
                return null;
            }

            quotient.Add(next);
            rest += divisor.Times([new Term(-next.Coefficient, next.Powers)]);
        }

        return new(Ring, [.. quotient]);
    }

    /// <summary>The remainder in one variable of this times some power of the divisor's leading coefficient.</summary>
    public Polynomial PseudoRemainder(Polynomial divisor, int variable)
    {
        int degree = divisor.Degree(variable);
        Polynomial lead = divisor.Coefficient(variable, degree),
            rest = this;
        while (!rest.IsZero && rest.Degree(variable) >= degree)
        {
            int top = rest.Degree(variable);
            rest = (lead * rest) - (rest.Coefficient(variable, top) * Ring.Variable(variable, top - degree) * divisor);
        }

        return rest;
    }

    public Polynomial Coefficient(int variable, int power) =>
        Map(term => term.Power(variable) == power ? term.WithPower(variable, 0) : null);

    /// <summary>The coefficients of a variable's powers, from the constant up.</summary>
    public Polynomial[] Coefficients(int variable)
    {
        var coefficients = new Polynomial[Degree(variable) + 1];
        for (int power = 0; power < coefficients.Length; power++)
        {
            coefficients[power] = Coefficient(variable, power);
        }

        return coefficients;
    }

    public Polynomial Derivative(int variable) =>
        Map(term =>
            term.Power(variable) is > 0 and int power ? new(term.Coefficient * power, term.WithPower(variable, power - 1).Powers) : null
        );

    /// <summary>The value at variable = top/bottom, times bottom to the polynomial's degree in the variable.</summary>
    public Polynomial Substitute(int variable, Polynomial top, Polynomial bottom)
    {
        if (Degree(variable) == 0)
        {
            return this;
        }

        Polynomial[] coefficients = Coefficients(variable);
        Polynomial result = coefficients[^1],
            scale = Ring.One;
        for (int power = coefficients.Length - 2; power >= 0; power--)
        {
            scale *= bottom;
            result = (result * top) + (coefficients[power] * scale);
        }

        return result;
    }

    /// <summary>The largest term that divides every term, with the sign of the first.</summary>
    public Polynomial CommonTerm()
    {
        Ring.Budget.Spend(Weight * Terms[0].Weight);
        Term common = Terms[0];
        foreach (Term term in Terms)
        {
            common = common.Gcd(term);
        }

        return new(Ring, [new(common.Coefficient * Lead.Sign, common.Powers)]);
    }

    /// <summary>Changes or drops each term. The change must keep their order.</summary>
    public Polynomial Map(Func<Term, Term?> change)
    {
        Ring.Budget.Spend(1 + Terms.Length);
        List<Term> changed = [];
        foreach (Term term in Terms)
        {
            if (change(term) is { } kept)
            {
                changed.Add(kept);
            }
        }

        return new(Ring, [.. changed]);
    }

    public bool Equals(Polynomial? other)
    {
        bool same = other?.Terms.Length == Terms.Length;
        for (int i = 0; same && i < Terms.Length; i++)
        {
            same = Terms[i].Compare(other!.Terms[i]) == 0 && Terms[i].Coefficient == other.Terms[i].Coefficient;
        }

        return same;
    }

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode()
    {
        int hash = Terms.Length;
        foreach (Term term in Terms)
        {
            hash = (hash * 31) + term.Coefficient.GetHashCode();
            foreach (byte power in term.Powers)
            {
                hash = (hash * 7) + power;
            }
        }

        return hash;
    }

    // Halving the factor makes the sum of the partial products a merge sort.
    private Polynomial Times(ReadOnlySpan<Term> factor)
    {
        if (factor.Length > 1)
        {
            return Times(factor[..(factor.Length / 2)]) + Times(factor[(factor.Length / 2)..]);
        }

        Ring.Budget.Spend((Weight * factor[0].Weight) - Terms.Length);
        return Map(factor[0].Times);
    }

    private int[] FindDegrees()
    {
        int[] degrees = new int[Ring.Count];
        foreach (Term term in Terms)
        {
            for (int i = 0; i < term.Powers.Length; i++)
            {
                degrees[i] = Math.Max(degrees[i], term.Powers[i]);
            }
        }

        return degrees;
    }

    private int[] FindVariables()
    {
        List<int> found = [];
        for (int i = 0; i < Degrees.Length; i++)
        {
            if (Degrees[i] > 0)
            {
                found.Add(i);
            }
        }

        return [.. found];
    }
}
