using System.Numerics;
using System.Runtime.CompilerServices;

namespace Kermack.Ensembles.Statistics;

/// <summary>The mean and the standard deviation of finite numbers, from exact sums, rounded only at the end.</summary>
internal sealed class Moments
{
    // Every double is a whole multiple of 2^-1075, and the sums count in that unit and its square.
    private const int Unit = -1075;

    private readonly ExactSum _positive = new();
    private readonly ExactSum _negative = new();
    private readonly ExactSum _squares = new();

    public long Count { get; private set; }

    public double Mean
    {
        get
        {
            BigInteger sum = Sum;
            (double figures, int exponent) = Quotient(BigInteger.Abs(sum), Math.Max(Count, 1));
            return Count == 0 ? double.NaN : sum.Sign * Math.ScaleB(figures, exponent + Unit);
        }
    }

    /// <summary>With n - 1 as the divisor.</summary>
    public double Deviation
    {
        get
        {
            if (Count < 2)
            {
                return double.NaN;
            }

            (double figures, int exponent) = Quotient((Count * _squares.Value) - BigInteger.Pow(Sum, 2), (BigInteger)Count * (Count - 1));
            return Math.ScaleB(Math.Sqrt(Math.ScaleB(figures, exponent & 1)), (exponent >> 1) + Unit);
        }
    }

    private BigInteger Sum => _positive.Value - _negative.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        Count++;
        if (value != 0)
        {
            ulong bits = BitConverter.DoubleToUInt64Bits(value);
            int exponent = (int)(bits >> 52) & 0x7FF;
            ulong figures = (bits & ((1UL << 52) - 1)) | (exponent == 0 ? 0 : 1UL << 52);
            exponent = Math.Max(exponent, 1);
            (value > 0 ? _positive : _negative).Add(0, figures, exponent);
            _squares.Add(Math.BigMul(figures, figures, out ulong low), low, 2 * exponent);
        }
    }

    public void Absorb(Moments other) => Absorb(other.Count, other.Sum, other._squares.Value);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        WriteWhole(writer, Sum);
        WriteWhole(writer, _squares.Value);
    }

    public void Absorb(BinaryReader reader) => Absorb(reader.ReadInt64(), ReadWhole(reader), ReadWhole(reader));

    private static void WriteWhole(BinaryWriter writer, BigInteger value)
    {
        int zeros = value.IsZero ? 0 : (int)BigInteger.TrailingZeroCount(value);
        byte[] bytes = (value >> zeros).ToByteArray();
        writer.Write((ushort)zeros);
        writer.Write((ushort)bytes.Length);
        writer.Write(bytes);
    }

    private static BigInteger ReadWhole(BinaryReader reader)
    {
        int zeros = reader.ReadUInt16();
        return new BigInteger(reader.ReadBytes(reader.ReadUInt16())) << zeros;
    }

    // A quotient of 61 or 62 bits, its last one set if anything remains, rounds to a double just as the true quotient would.
    private static (double Figures, int Exponent) Quotient(BigInteger top, BigInteger bottom)
    {
        int exponent = (int)(top.GetBitLength() - bottom.GetBitLength()) - 61;
        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(top << Math.Max(-exponent, 0), bottom << Math.Max(exponent, 0));
        return ((long)whole | (rest.IsZero ? 0L : 1L), exponent);
    }

    private void Absorb(long count, BigInteger sum, BigInteger squares)
    {
        Count += count;
        _positive.Add(sum);
        _squares.Add(squares);
    }
}
