using System.Numerics;
using System.Runtime.CompilerServices;

namespace Kermack.Ensembles.Statistics;

/// <summary>
/// A sum of whole numbers times powers of two, without rounding, so that the order of its terms cannot matter. It is Kulisch's
/// long accumulator, holding only the 64-bit digits in use, each with room for its own carries.
/// </summary>
internal sealed class ExactSum
{
    private Int128[] _digits = [];
    private int _lowest;
    private BigInteger _absorbed;

    public BigInteger Value
    {
        get
        {
            BigInteger value = 0;
            for (int i = _digits.Length - 1; i >= 0; i--)
            {
                value = (value << 64) + _digits[i];
            }

            return (value << (64 * _lowest)) + _absorbed;
        }
    }

    /// <summary>Adds (high * 2^64 + low) * 2^exponent, where the exponent is not negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ulong high, ulong low, int exponent)
    {
        (int digit, int shift) = (exponent >> 6, exponent & 63);
        if (digit < _lowest || digit + 3 > _lowest + _digits.Length)
        {
            Widen(digit);
        }

        // In two steps, since a shift by 64 is a shift by 0.
        Span<Int128> digits = _digits.AsSpan(digit - _lowest, 3);
        digits[0] += low << shift;
        digits[1] += (high << shift) | (low >> 1 >> (63 - shift));
        digits[2] += high >> 1 >> (63 - shift);
    }

    public void Add(BigInteger value) => _absorbed += value;

    private void Widen(int digit)
    {
        _lowest = _digits.Length == 0 ? digit : _lowest;
        int lowest = Math.Min(_lowest, digit);
        var wider = new Int128[Math.Max(_lowest + _digits.Length, digit + 3) - lowest];
        _digits.CopyTo(wider, _lowest - lowest);
        (_digits, _lowest) = (wider, lowest);
    }
}
