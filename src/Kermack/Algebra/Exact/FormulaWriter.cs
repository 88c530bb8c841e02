using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>Writes a rational function as the shortest of a few forms: factored, multiplied out, or split into a sum of routes.</summary>
internal sealed class FormulaWriter(Ring ring)
{
    private const int MostTermsToSplit = 64;

    private readonly Dictionary<RationalFunction, Expr> _written = [];

    /// <summary>How much there is to read. A name counts more than a number, so that 1 - 1/x beats (x - 1)/x.</summary>
    public static long Length(Expr expr)
    {
        // An atom is the same in every form, so it counts as one name whatever it holds.
        if (
            expr.Op is not (Op.Sum or Op.Negate or Op.Product or Op.Divide)
            && !(expr.Op == Op.Power && expr.Args[1].Literal is double n and <= Ring.HighestPower and > 0 && double.IsInteger(n))
        )
        {
            return expr.Op == Op.Number ? 2 : 4;
        }

        long total = expr.Op is Op.Sum or Op.Divide ? 1 : 0;
        foreach (Expr arg in expr.Args)
        {
            total += Length(arg);
        }

        return total;
    }

    public static Expr Shorter(Expr first, Expr second) => Length(second) < Length(first) ? second : first;

    /// <summary>One flat sum, with its positive terms first.</summary>
    public static Expr Sum(IEnumerable<Expr> parts)
    {
        List<Expr> terms = [];
        foreach (Expr part in parts)
        {
            terms.AddRange(part.Op == Op.Sum ? part.Args : [part]);
        }

        return Expr.Sum([.. terms.FindAll(term => term.Op != Op.Negate), .. terms.FindAll(term => term.Op == Op.Negate)]);
    }

    public Expr Write(RationalFunction value)
    {
        if (_written.TryGetValue(value, out Expr? known))
        {
            return known;
        }

        Expr best = Product(value, WriteFactor, null);
        if (value.Top.Terms.Length > 1 && value.Bottom.IsConstant)
        {
            best = Shorter(Expanded(value.Top, value.Bottom.Lead), best);
        }

        if (Routes(value) is { } routes)
        {
            best = Shorter(best, routes);
        }

        return _written[value] = best;

        // An irreducible polynomial is its own only factor, and must not be handed back.
        Expr WriteFactor(Polynomial factor) => IsWhole(factor, value) ? Expanded(factor) : Write(factor);
    }

    private static bool IsWhole(Polynomial factor, RationalFunction value) =>
        value.Bottom.IsOne && value.Top.Terms.Length == factor.Terms.Length && (factor.Equals(value.Top) || factor.Equals(-value.Top));

    // Parts the longest factor into the terms with and without one variable, whichever variable leaves the least to read.
    private Expr? Routes(RationalFunction value)
    {
        Polynomial? longest = null;
        foreach (Factor factor in value.Top.Factorize().Factors)
        {
            longest = factor.Power == 1 && factor.Base.Terms.Length > (longest?.Terms.Length ?? 1) ? factor.Base : longest;
        }

        if (longest is null || longest.Terms.Length > MostTermsToSplit || IsSumOfNames(longest))
        {
            return null;
        }

        Polynomial outer = value.Top / longest;
        (longest, outer) = outer.Lead.Sign < 0 && longest.SharedSign == 0 ? (-longest, -outer) : (longest, outer);

        // Beside q - 1, a sum of mostly losses is the usual one of gains beside 1 - q.
        if (
            longest.Terms.Sum(term => term.Coefficient.Sign) < 0
            && outer.Factorize().Factors.Count(factor => IsOneTakenAway(factor.Base) && factor.Power % 2 == 1) % 2 == 1
        )
        {
            (longest, outer) = (-longest, -outer);
        }

        RationalFunction[]? best = null;
        long shortest = long.MaxValue;
        foreach (int variable in Array.FindAll(longest.Variables, variable => longest.Degree(variable) == 1))
        {
            Polynomial with = longest.Map(term => term.Power(variable) > 0 ? term : null);
            RationalFunction a = RationalFunction.Of(with, value.Bottom),
                b = RationalFunction.Of(longest - with, value.Bottom);
            Polynomial shared = a.Bottom.Gcd(b.Bottom);
            RationalFunction[] parts = [a * shared, b * shared, RationalFunction.Of(outer, shared)];
            long length = Length(Expr.Apply(Op.Sum, Array.ConvertAll(parts, part => Product(part, Expanded, null))));
            bool fits = shared.IsConstant || MayNest(parts[0], parts[1]);
            (best, shortest) = fits && length < shortest ? (parts, length) : (best, shortest);
        }

        return best is null ? null : Product(best[2], factor => Write(factor), Sum([Write(best[0]), Write(best[1])]));
    }

    private static bool IsOneTakenAway(Polynomial sum) => sum.Terms[^1] is { Powers: [], Coefficient.Sign: < 0 };

    // Fractions above a fraction bar read well only as routes that add up, or as the one ratio in N - k/b.
    private static bool MayNest(RationalFunction first, RationalFunction second)
    {
        Polynomial below = first.Bottom * second.Bottom;
        return first.Top.SharedSign * second.Top.SharedSign >= 0
            ? first.Bottom.IsConstant == second.Bottom.IsConstant || below.Terms.Length > 1
            : below.IsConstant || (first.Size + second.Size <= 5 && below is { Terms.Length: 1, Variables.Length: 1 });
    }

    // Such a sum, as in beta - gamma - mu, is read as a balance of rates and stays whole.
    private static bool IsSumOfNames(Polynomial sum) =>
        sum.Terms.Length > 2
        && Array.TrueForAll(sum.Terms, term =>
            term.Powers.Length > 0 && term.Powers.AsSpan().IndexOfAnyExcept((byte)0) == term.Powers.Length - 1
        );

    private Expr Product(RationalFunction value, Func<Polynomial, Expr> writeSum, Expr? extra)
    {
        Factored top = value.Top.Factorize(),
            bottom = value.Bottom.Factorize();
        List<Factor> factors = [.. Ordered(top), .. Ordered(bottom)];
        int sign = top.Constant.Sign;

        // 1 - p is preferred to p - 1, and then one difference takes up a minus sign.
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < factors.Count; i++)
            {
                (Polynomial sum, int power) = factors[i];
                bool turn = pass == 0 ? IsOneTakenAway(sum) : sign < 0 && power % 2 == 1;
                if (turn && sum.SharedSign == 0)
                {
                    factors[i] = new(-sum, power);
                    sign *= power % 2 == 1 ? -1 : 1;
                }
            }
        }

        List<Expr> written = factors.ConvertAll(factor =>
            Expr.Power(factor.Base.Terms.Length == 1 ? Expanded(factor.Base) : writeSum(factor.Base), Expr.Number(factor.Power))
        );
        int count = top.Factors.Count;
        Rational number = new(sign * BigInteger.Abs(top.Constant), bottom.Constant);
        return Quotient(number, [.. written[..count], extra ?? Expr.One], written[count..]);
    }

    private static List<Factor> Ordered(Factored factored)
    {
        List<Factor> factors = [.. factored.Factors];
        factors.Sort(
            (a, b) =>
                (a.Base.Terms.Length == 1) != (b.Base.Terms.Length == 1)
                    ? a.Base.Terms.Length - b.Base.Terms.Length
                    : b.Base.Terms[0].Compare(a.Base.Terms[0])
        );
        return factors;
    }

    private Expr Expanded(Polynomial value) => Expanded(value, 1);

    private Expr Expanded(Polynomial value, BigInteger divisor)
    {
        ring.Budget.Spend(4 * value.Weight);
        List<Expr> terms = [];
        foreach (Term term in value.Terms)
        {
            List<Expr> factors = [];
            for (int i = 0; i < term.Powers.Length; i++)
            {
                if (term.Powers[i] > 0)
                {
                    factors.Add(Expr.Power(ring.Atom(i), Expr.Number(term.Powers[i])));
                }
            }

            terms.Insert(term.Powers.Length == 0 ? 0 : terms.Count, Quotient(new(term.Coefficient, divisor), factors, []));
        }

        return Sum(terms);
    }

    // x/2 and 2*x/3 stay fractions; 7*x/20 is written 0.35*x, and integers too long for a double are divided out.
    private static Expr Quotient(Rational number, List<Expr> above, List<Expr> below)
    {
        BigInteger top = BigInteger.Abs(number.Numerator),
            bottom = number.Denominator;
        bool asDecimal =
            top.GetBitLength() > 53
            || bottom.GetBitLength() > 53
            || ((1_000_000_000_000_000 % bottom).IsZero && (!top.IsOne || bottom > 100));
        double factor = asDecimal ? Math.Abs(number.ToDouble()) : (double)top;
        if (!top.IsZero && !double.IsNormal(factor))
        {
            throw new NoFormulaException();
        }

        Expr result = Expr.Product([Expr.Number(factor), .. above]) / Expr.Product([Expr.Number(asDecimal ? 1 : (double)bottom), .. below]);
        return number.Numerator.Sign < 0 ? -result : result;
    }
}
