namespace Kermack.Algebra.Exact;

/// <summary>
/// Greatest common divisors. In models most variables are absent from the divisor; an image modulo a prime proves that cheaply,
/// and the problem then falls to the much smaller coefficients. The primitive remainder sequence is the last resort.
/// </summary>
internal static class PolynomialGcd
{
    private const long Prime = 2_147_483_647;

    /// <summary>The divisor, with a positive first coefficient.</summary>
    public static Polynomial Gcd(this Polynomial a, Polynomial b)
    {
        if (a.IsZero || b.IsZero || a.Equals(b))
        {
            Polynomial other = a.IsZero ? b : a;
            return other.Lead.Sign < 0 ? -other : other;
        }

        if (a.IsOne || b.IsOne)
        {
            return a.Ring.One;
        }

        Polynomial termA = a.CommonTerm(),
            termB = b.CommonTerm(),
            common = new(a.Ring, [termA.Terms[0].Gcd(termB.Terms[0])]);
        return a.Terms.Length == 1 || b.Terms.Length == 1 ? common : common * OfPrimitive(a / termA, b / termB);
    }

    /// <summary>The greatest factor that is free of the variable.</summary>
    public static Polynomial Content(this Polynomial value, int variable) => OfAll(value.Coefficients(variable));

    private static Polynomial OfAll(Polynomial[] values)
    {
        Array.Sort(values, (a, b) => a.Terms.Length - b.Terms.Length);
        Polynomial result = values[0].Ring.Zero;
        foreach (Polynomial value in values)
        {
            result = result.Gcd(value);
        }

        return result;
    }

    private static Polynomial OfPrimitive(Polynomial a, Polynomial b)
    {
        if (a.Terms.Length < b.Terms.Length)
        {
            (a, b) = (b, a);
        }

        int absent = Absent(a, b) ?? Absent(b, a) ?? -1,
            main = b.Variables[0];
        if (absent < 0 && a.Over(b) is not null)
        {
            return b;
        }

        int fewestSteps = int.MaxValue;
        for (int i = 0; absent < 0 && i < b.Variables.Length; i++)
        {
            int variable = b.Variables[i],
                bound = DegreeBound(a, b, variable);
            int steps = Math.Min(a.Degree(variable), b.Degree(variable)) - bound;
            absent = bound == 0 ? variable : -1;
            (main, fewestSteps) = steps < fewestSteps ? (variable, steps) : (main, fewestSteps);
        }

        if (absent >= 0)
        {
            return OfAll([.. a.Coefficients(absent), .. b.Coefficients(absent)]);
        }

        Polynomial contentA = a.Content(main),
            contentB = b.Content(main);
        (a, b) = a.Degree(main) < b.Degree(main) ? (b / contentB, a / contentA) : (a / contentA, b / contentB);
        while (a.PseudoRemainder(b, main) is { IsZero: false } rest)
        {
            (a, b) = (b, rest / rest.Content(main));
        }

        return contentA.Gcd(contentB) * (b.Lead.Sign < 0 ? -b : b);
    }

    private static int? Absent(Polynomial from, Polynomial other)
    {
        foreach (int variable in other.Variables)
        {
            if (from.Degree(variable) == 0)
            {
                return variable;
            }
        }

        return null;
    }

    // While the leading coefficients survive, the divisor's image divides both images and keeps its degree (Brown, 1971).
    private static int DegreeBound(Polynomial a, Polynomial b, int variable)
    {
        long[] x = Image(a, variable),
            y = Image(b, variable);
        int degreeX = x.Length - 1,
            degreeY = y.Length - 1;
        if (x[^1] == 0 || y[^1] == 0)
        {
            return Math.Min(degreeX, degreeY);
        }

        while (degreeY >= 0)
        {
            while (degreeX >= degreeY)
            {
                long lead = x[degreeX];
                for (int i = 0, shift = degreeX - degreeY; i <= degreeX; i++)
                {
                    x[i] = ((x[i] * y[degreeY]) - (i < shift ? 0 : lead * y[i - shift])) % Prime;
                }

                while (degreeX >= 0 && x[degreeX] == 0)
                {
                    degreeX--;
                }
            }

            (x, y, degreeX, degreeY) = (y, x, degreeY, degreeX);
        }

        return degreeX;
    }

    private static long[] Image(Polynomial value, int variable)
    {
        value.Ring.Budget.Spend(value.Weight);
        long[] image = new long[value.Degree(variable) + 1];
        foreach (Term term in value.Terms)
        {
            long product = (long)(term.Coefficient % Prime);
            for (int i = 0; i < term.Powers.Length; i++)
            {
                for (int power = i == variable ? 0 : term.Powers[i]; power > 0; power--)
                {
                    product = product * Point(i) % Prime;
                }
            }

            image[term.Power(variable)] = (image[term.Power(variable)] + product) % Prime;
        }

        return image;
    }

    private static long Point(int variable)
    {
        ulong bits = (ulong)(variable + 1) * 0x9E3779B97F4A7C15;
        return (long)(((bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9) >> 33);
    }
}
