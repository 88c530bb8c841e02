using System.Globalization;
using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>An exact fraction in lowest terms, with a positive denominator.</summary>
internal sealed class Rational
{
    public Rational(BigInteger numerator, BigInteger denominator)
    {
        BigInteger common = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (Numerator, Denominator) = (numerator / common, denominator / common);
    }

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    /// <summary>The shortest decimal that reads back as the finite number: 0.1 is 1/10.</summary>
    public static Rational Of(double value)
    {
        if (Math.Abs(value) < 1e15 && double.IsInteger(value))
        {
            return new((long)value, 1);
        }

        string[] parts = NumberText.Exact(value).Split('e');
        int point = parts[0].IndexOf('.');
        int exponent =
            (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - (point < 0 ? 0 : parts[0].Length - point - 1);
        BigInteger digits = long.Parse(parts[0].Replace(".", ""), CultureInfo.InvariantCulture);
        BigInteger scale = BigInteger.Pow(10, Math.Abs(exponent));
        return exponent < 0 ? new(digits, scale) : new(digits * scale, 1);
    }

    /// <summary>The double nearest to a quotient of integers of any size.</summary>
    public static double Quotient(BigInteger numerator, BigInteger denominator)
    {
        BigInteger top = BigInteger.Abs(numerator),
            bottom = BigInteger.Abs(denominator);
        int shift = (int)(62 - (top.GetBitLength() - bottom.GetBitLength()));
        BigInteger whole = BigInteger.DivRem(shift > 0 ? top << shift : top, shift > 0 ? bottom : bottom << -shift, out BigInteger rest);

        // The lowest bit records a remainder, so that the conversion never mistakes it for a tie.
        return numerator.Sign * denominator.Sign * Math.ScaleB((long)whole | (rest.IsZero ? 0L : 1L), -shift);
    }

    public double ToDouble() => Quotient(Numerator, Denominator);
}
