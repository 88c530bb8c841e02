using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>An integer times powers of variables. The powers end in no zero, so that a ring may gain variables.</summary>
internal sealed class Term(BigInteger coefficient, byte[] powers)
{
    public BigInteger Coefficient { get; } = coefficient;

    public byte[] Powers { get; } =
        powers.Length > 0 && powers[^1] == 0 ? powers[..(powers.AsSpan().LastIndexOfAnyExcept((byte)0) + 1)] : powers;

    /// <summary>The cost of handling the term, about 1 unless it is long.</summary>
    public long Weight => 1 + (Coefficient.GetBitLength() >> 7) + (Powers.Length >> 5);

    public int Power(int variable) => variable < Powers.Length ? Powers[variable] : 0;

    /// <summary>Lexicographic order of the powers.</summary>
    public int Compare(Term other) => Powers.AsSpan().SequenceCompareTo(other.Powers);

    public Term WithPower(int variable, int power)
    {
        byte[] changed = new byte[Math.Max(Powers.Length, variable + 1)];
        Powers.CopyTo(changed, 0);
        changed[variable] = Narrow(power);
        return new(Coefficient, changed);
    }

    public Term Times(Term other)
    {
        byte[] sum = new byte[Math.Max(Powers.Length, other.Powers.Length)];
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = Narrow(Power(i) + other.Power(i));
        }

        return new(Coefficient * other.Coefficient, sum);
    }

    /// <summary>The exact quotient, or null.</summary>
    public Term? Over(Term other)
    {
        if (other.Powers.Length > Powers.Length)
        {
            return null;
        }

        byte[] difference = new byte[Powers.Length];
        for (int i = 0; i < difference.Length; i++)
        {
            if (Powers[i] < other.Power(i))
            {
                return null;
            }

            difference[i] = (byte)(Powers[i] - other.Power(i));
        }

        BigInteger quotient = BigInteger.DivRem(Coefficient, other.Coefficient, out BigInteger rest);
        return rest.IsZero ? new(quotient, difference) : null;
    }

    public Term Gcd(Term other)
    {
        byte[] least = new byte[Math.Min(Powers.Length, other.Powers.Length)];
        for (int i = 0; i < least.Length; i++)
        {
            least[i] = Math.Min(Powers[i], other.Powers[i]);
        }

        return new(BigInteger.GreatestCommonDivisor(Coefficient, other.Coefficient), least);
    }

    private static byte Narrow(int power) => power <= byte.MaxValue ? (byte)power : throw new NoFormulaException();
}
