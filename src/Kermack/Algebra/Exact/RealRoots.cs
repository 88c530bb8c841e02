using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>Real roots by Descartes' rule of signs with bisection (Collins and Akritas, 1976), in exact arithmetic.</summary>
internal static class RealRoots
{
    /// <summary>The real roots of a square-free polynomial in one variable, rising, each to so many significant bits.</summary>
    public static List<Rational> Of(Polynomial value, int bits)
    {
        int variable = value.Variables[0],
            degree = value.Degree(variable);
        long longest = 0;
        foreach (Term term in value.Terms)
        {
            longest = Math.Max(longest, term.Coefficient.GetBitLength());
        }

        // By Cauchy's bound the roots are smaller than 2^reach; the scaled polynomial has those of one sign in (0, 1).
        int reach = (int)(longest - BigInteger.Abs(value.Lead).GetBitLength()) + 2;
        List<Rational> roots = value.Terms[^1].Powers.Length > 0 ? [new(0, 1)] : [];
        for (int sign = -1; sign <= 1; sign += 2)
        {
            var scaled = new BigInteger[degree + 1];
            foreach (Term term in value.Terms)
            {
                int power = term.Power(variable);
                scaled[power] = (term.Coefficient * (power % 2 == 0 ? 1 : sign)) << (reach * power);
            }

            foreach (Rational root in InUnitInterval(scaled, bits, value.Ring.Budget))
            {
                roots.Add(new((sign * root.Numerator) << reach, root.Denominator));
            }
        }

        roots.Sort((a, b) => (a.Numerator * b.Denominator).CompareTo(b.Numerator * a.Denominator));
        return roots;
    }

    private static List<Rational> InUnitInterval(BigInteger[] whole, int bits, WorkBudget budget)
    {
        List<Rational> roots = [];
        Stack<Piece> pending = new();
        pending.Push(new(whole, 0, 0));
        while (pending.TryPop(out Piece? piece))
        {
            BigInteger[] c = piece.Coefficients;
            budget.Spend(c.Length * c.Length * (1 + (c[^1].GetBitLength() >> 11)));
            int changes = SignChanges(c);
            if (changes == 1)
            {
                roots.Add(Refine(piece, bits, budget));
            }
            else if (changes > 1)
            {
                var left = new BigInteger[c.Length];
                for (int i = 0; i < c.Length; i++)
                {
                    left[i] = c[i] << (c.Length - 1 - i);
                }

                BigInteger[] right = Shifted(left, reversed: false);
                if (right[0].IsZero)
                {
                    roots.Add(new((2 * piece.Start) + 1, BigInteger.One << (piece.Depth + 1)));
                }

                pending.Push(new(left, 2 * piece.Start, piece.Depth + 1));
                pending.Push(new(right, (2 * piece.Start) + 1, piece.Depth + 1));
            }
        }

        return roots;
    }

    private static Rational Refine(Piece piece, int bits, WorkBudget budget)
    {
        BigInteger[] c = piece.Coefficients;
        int signAtStart = c[0].IsZero ? c[1].Sign : c[0].Sign,
            depth = 0;
        BigInteger low = 0;
        for (bool exact = false; !exact && ((piece.Start << depth) + low).GetBitLength() < bits;)
        {
            budget.Spend(c.Length * (1 + (c[^1].GetBitLength() >> 9)));
            depth++;
            BigInteger middle = (2 * low) + 1,
                value = 0;
            for (int i = c.Length - 1; i >= 0; i--)
            {
                value = (value * middle) + (c[i] << (depth * (c.Length - 1 - i)));
            }

            exact = value.IsZero;
            low = value.Sign == -signAtStart ? middle - 1 : middle;
        }

        return new((piece.Start << depth) + low, BigInteger.One << (piece.Depth + depth));
    }

    // Roots of p in (0, 1) are the positive roots of (x + 1)^n p(1/(x + 1)).
    private static int SignChanges(BigInteger[] coefficients)
    {
        int changes = 0,
            last = 0;
        foreach (BigInteger coefficient in Shifted(coefficients, reversed: true))
        {
            changes += coefficient.Sign * last < 0 ? 1 : 0;
            last = coefficient.IsZero ? last : coefficient.Sign;
        }

        return changes;
    }

    private static BigInteger[] Shifted(BigInteger[] coefficients, bool reversed)
    {
        var c = new BigInteger[coefficients.Length];
        for (int i = 0; i < c.Length; i++)
        {
            c[i] = coefficients[reversed ? c.Length - 1 - i : i];
        }

        for (int i = 0; i < c.Length; i++)
        {
            for (int j = c.Length - 2; j >= i; j--)
            {
                c[j] += c[j + 1];
            }
        }

        return c;
    }

    // The interval from Start/2^Depth to (Start + 1)/2^Depth, stretched to (0, 1).
    private sealed record Piece(BigInteger[] Coefficients, BigInteger Start, int Depth);
}
