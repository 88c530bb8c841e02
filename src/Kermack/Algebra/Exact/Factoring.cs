using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>A primitive polynomial with a positive first coefficient, to a power.</summary>
internal sealed record Factor(Polynomial Base, int Power);

/// <summary>An integer times factors.</summary>
internal sealed record Factored(BigInteger Constant, List<Factor> Factors);

/// <summary>
/// Finds repeated factors, those that lack a variable, those of quadratics, rational roots and denominators met before.
/// The factors are square-free, but one of degree three or more in every variable may still be reducible.
/// </summary>
internal static class Factoring
{
    public static Factored Factorize(this Polynomial value)
    {
        if (value.IsConstant)
        {
            return new(value.Lead, []);
        }

        if (value.Ring.Factorizations.TryGetValue(value, out Factored? known))
        {
            return known;
        }

        Polynomial common = value.CommonTerm();
        List<Factor> factors = [];
        foreach (int variable in common.Variables)
        {
            factors.Add(new(value.Ring.Variable(variable), common.Degree(variable)));
        }

        Split(value / common, factors);
        return value.Ring.Factorizations[value] = new(common.Lead, factors);
    }

    /// <summary>The polynomial with a positive first coefficient whose square this is, or null.</summary>
    public static Polynomial? SquareRoot(this Polynomial value)
    {
        if (value.IsZero)
        {
            return value;
        }

        if (SquareRoot(value.Terms[0]) is not { } first || SquareRoot(value.Terms[^1]) is null)
        {
            return null;
        }

        Polynomial root = new(value.Ring, [first]),
            rest = value - (root * root);
        Term twice = new(2 * first.Coefficient, first.Powers);
        while (!rest.IsZero)
        {
            if (rest.Terms[0].Over(twice) is not { } term || root.Terms.Length > 2 * value.Terms.Length)
            {
                return null;
            }

            Polynomial next = new(value.Ring, [term]);
            rest -= next * (root + root + next);
            root += next;
        }

        return root;
    }

    private static Term? SquareRoot(Term term)
    {
        byte[] halves = new byte[term.Powers.Length];
        for (int i = 0; i < halves.Length; i++)
        {
            halves[i] = (byte)(term.Powers[i] / 2);
        }

        BigInteger square = BigInteger.Abs(term.Coefficient),
            root = BigInteger.One << (int)((square.GetBitLength() + 1) / 2);
        while (root * root > square)
        {
            root = (root + (square / root)) >> 1;
        }

        Term candidate = new(root, halves),
            check = candidate.Times(candidate);
        return check.Coefficient == term.Coefficient && check.Compare(term) == 0 ? candidate : null;
    }

    private static void Split(Polynomial value, List<Factor> factors)
    {
        if (value.IsConstant)
        {
            return;
        }

        if (ProperDivisor(value) is { } divisor)
        {
            Split(divisor, factors);
            Split(value / divisor, factors);
            return;
        }

        int at = factors.FindIndex(factor => factor.Base.Equals(value));
        if (at < 0)
        {
            factors.Add(new(value, 1));
        }
        else
        {
            factors[at] = new(value, factors[at].Power + 1);
        }
    }

    private static Polynomial? ProperDivisor(Polynomial value)
    {
        int main = value.Variables[0];
        foreach (int variable in value.Variables)
        {
            main = value.Degree(variable) < value.Degree(main) ? variable : main;
        }

        if (value.Content(main) is { IsConstant: false } content)
        {
            return content;
        }

        if (value.Degree(main) == 1)
        {
            return null;
        }

        if (value.Degree(main) == 2)
        {
            Polynomial[] c = value.Coefficients(main);
            Polynomial? root = ((c[1] * c[1]) - (4 * c[2] * c[0])).SquareRoot();
            return root is null ? null : Primitive(value.Derivative(main) + root, main);
        }

        foreach (int variable in value.Variables)
        {
            if (value.Content(variable) is { IsConstant: false } other)
            {
                return other;
            }
        }

        if (value.Gcd(value.Derivative(main)) is { IsConstant: false } repeated)
        {
            return repeated;
        }

        return value.Variables.Length == 1
            ? RationalRootFactor(value, main)
            : value.Ring.Divisors.Find(known => known.Degree(main) < value.Degree(main) && value.Over(known) is not null);
    }

    // A rational root times the leading coefficient is an integer. Long polynomials are not worth the search.
    private static Polynomial? RationalRootFactor(Polynomial value, int variable)
    {
        if (value.Degree(variable) > 8 || value.Weight > value.Terms.Length)
        {
            return null;
        }

        foreach (Rational root in RealRoots.Of(value, 136 + (int)value.Lead.GetBitLength()))
        {
            BigInteger twice = 2 * root.Numerator * value.Lead / root.Denominator;
            Polynomial line = (value.Lead * value.Ring.Variable(variable)) - value.Ring.Constant((twice + twice.Sign) / 2);
            Polynomial candidate = Primitive(line, variable);
            if (value.Over(candidate) is not null)
            {
                return candidate;
            }
        }

        return null;
    }

    private static Polynomial Primitive(Polynomial value, int variable) => value.Lead.Sign * (value / value.Content(variable));
}
