using System.Runtime.CompilerServices;

namespace Kermack.Stochastic;

/// <summary>
/// The random numbers of one run: xoshiro256++ (Blackman and Vigna 2021, ACM Trans. Math. Softw. 47:36). It is a mutable
/// struct, so pass it by reference. <see cref="RandomLanes{T, TLanes}"/> gives the same numbers side by side.
/// </summary>
internal struct RandomStream
{
    /// <summary>The bits of 1.0. With 52 random bits beneath them they make a number from 1 to 2.</summary>
    public const ulong BitsOfOne = 0x3FF0000000000000;

    /// <summary>1 - 2^-53. Taking it from such a number gives the middle of one of 2^52 equal cells, so never 0 or 1.</summary>
    public const double AlmostOne = 1 - (1.0 / (1L << 53));

    private const ulong Golden = 0x9E3779B97F4A7C15;

    public ulong A,
        B,
        C,
        D;

    /// <summary>The stream of one run. No two pairs of seed and run share a state, and neighbours' states are unrelated.</summary>
    public RandomStream(ulong seed, long run)
    {
        // A Feistel network: each pair of successive words is a one-to-one function of the seed and the run.
        ulong first = (ulong)run + Mix(seed + Golden);
        ulong second = seed + Mix(first + unchecked(2 * Golden));
        A = first + Mix(second + unchecked(3 * Golden));
        B = second + Mix(A + unchecked(4 * Golden));
        C = A + Mix(B + unchecked(5 * Golden));
        D = B + Mix(C + unchecked(6 * Golden));
    }

    /// <summary>A seed for a job that was given none, short enough to type again.</summary>
    public static ulong NewSeed() => (ulong)Random.Shared.Next(1, 1_000_000_000);

    /// <summary>Another seed, whose streams are unrelated to this one's: for a second use of chance within the same runs.</summary>
    public static ulong Branch(ulong seed, int purpose) => new RandomStream(seed, ~(long)purpose).NextBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        (ulong result, ulong shifted) = (ulong.RotateLeft(A + D, 23) + A, B << 17);
        C ^= A;
        D ^= B;
        B ^= C;
        A ^= D;
        C ^= shifted;
        D = ulong.RotateLeft(D, 45);
        return result;
    }

    /// <summary>Uniform, strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => BitConverter.UInt64BitsToDouble((NextBits() >> 12) | BitsOfOne) - AlmostOne;

    /// <summary>Uniform on 0 to count - 1, without bias (Lemire 2019, ACM Trans. Model. Comput. Simul. 29:3).</summary>
    public long NextBelow(long count)
    {
        ulong range = (ulong)count;
        ulong high = Math.BigMul(NextBits(), range, out ulong low);
        while (low < range && low < (0 - range) % range)
        {
            high = Math.BigMul(NextBits(), range, out low);
        }

        return (long)high;
    }

    /// <summary>Standard normal (Box and Muller 1958).</summary>
    public double NextNormal() => Math.Sqrt(-2 * Math.Log(NextUniform())) * double.CosPi(2 * NextUniform());

    // The finaliser of SplitMix64 (Steele, Lea and Flood 2014), with Stafford's constants.
    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
