using System.Numerics;
using Kermack.Stochastic;

namespace Kermack.Ensembles.Sweeps;

/// <summary>Sobol's sequence, scrambled by a random triangular matrix and a digital shift (Matoušek 1998, J. Complexity 14:527).</summary>
internal sealed class SobolSample : UnitSample
{
    private const int IndexBits = 40;

    // The first direction numbers of dimensions 2 to 53, from Joe and Kuo (2008, SIAM J. Sci. Comput. 30:2635), set 6.21201.
    private const string FirstNumbers = """
        1; 1 3; 1 3 1; 1 1 1; 1 1 3 3; 1 3 5 13; 1 1 5 5 17; 1 1 5 5 5; 1 1 7 11 19; 1 1 5 1 1; 1 1 1 3 11; 1 3 5 5 31; 1 3 3 9 7 49;
        1 1 1 15 21 21; 1 3 1 13 27 49; 1 1 1 15 7 5; 1 3 1 15 13 25; 1 1 5 5 19 61; 1 3 7 11 23 15 103; 1 3 7 13 13 15 69;
        1 1 3 13 7 35 63; 1 3 5 9 1 25 53; 1 3 1 13 9 35 107; 1 3 1 5 27 61 31; 1 1 5 11 19 41 61; 1 3 5 3 3 13 69; 1 1 7 13 1 19 1;
        1 3 7 5 13 19 59; 1 1 3 9 25 29 41; 1 3 5 13 23 1 55; 1 3 7 3 13 59 17; 1 3 1 3 5 53 69; 1 1 5 5 23 33 13; 1 1 7 7 1 61 123;
        1 1 7 9 13 61 49; 1 3 3 5 3 55 33; 1 3 1 15 31 13 49 245; 1 3 5 15 31 59 63 97; 1 3 1 11 11 11 77 249; 1 3 1 11 27 43 71 9;
        1 1 7 15 21 11 81 45; 1 3 7 3 25 31 65 79; 1 3 1 1 19 11 3 205; 1 1 5 9 19 21 29 157; 1 3 7 11 1 33 89 185;
        1 3 3 3 15 9 79 71; 1 3 7 11 15 39 119 27; 1 1 3 1 11 31 97 225; 1 1 1 3 23 43 57 177; 1 3 7 7 17 17 37 71;
        1 3 1 5 27 63 123 213; 1 1 3 5 11 43 53 133
        """;

    private readonly ulong[][] _directions;
    private readonly ulong[] _shifts;

    public SobolSample(int dimensions, ulong seed)
    {
        (_directions, _shifts) = (Directions(dimensions), new ulong[dimensions]);
        for (int axis = 0; axis < dimensions; axis++)
        {
            var random = new RandomStream(seed, axis);
            ulong[] columns = new ulong[64];
            for (int bit = 0; bit < 64; bit++)
            {
                columns[bit] = (1UL << bit) | (random.NextBits() & ((1UL << bit) - 1));
            }

            _directions[axis] = Array.ConvertAll(_directions[axis], direction => Combine(columns, direction));
            _shifts[axis] = random.NextBits();
        }
    }

    /// <summary>For each dimension, the binary fraction that each bit of a point's number brings in.</summary>
    public static ulong[][] Directions(int dimensions)
    {
        string[] published = FirstNumbers.Split(';');
        var all = new ulong[dimensions][];
        all[0] = [.. Enumerable.Range(0, IndexBits).Select(bit => 1UL << (63 - bit))];
        for ((int axis, int polynomial) = (1, 3); axis < dimensions; polynomial += 2)
        {
            if (IsPrimitive(polynomial))
            {
                // Any odd numbers below 2, 4, 8, ... make a Sobol sequence; the published ones make better pairs of axes.
                var random = new RandomStream(0, axis);
                ulong[] first =
                    axis <= published.Length
                        ? Array.ConvertAll(published[axis - 1].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), ulong.Parse)
                        : [.. Enumerable.Range(0, int.Log2(polynomial)).Select(bit => (random.NextBits() >> (63 - bit)) | 1)];
                all[axis++] = Continued(first, polynomial);
            }
        }

        return all;
    }

    public override void Fill(long index, Span<double> point)
    {
        for (int axis = 0; axis < point.Length; axis++)
        {
            ulong bits = Combine(_directions[axis], (ulong)index) ^ _shifts[axis];
            point[axis] = BitConverter.UInt64BitsToDouble((bits >> 12) | RandomStream.BitsOfOne) - RandomStream.AlmostOne;
        }
    }

    // A matrix times a vector, over the field of two elements.
    private static ulong Combine(ulong[] columns, ulong vector)
    {
        ulong sum = 0;
        for (; vector != 0; vector &= vector - 1)
        {
            sum ^= columns[BitOperations.TrailingZeroCount(vector)];
        }

        return sum;
    }

    // The recurrence of Bratley and Fox (1988, ACM Trans. Math. Softw. 14:88).
    private static ulong[] Continued(ulong[] first, int polynomial)
    {
        int degree = first.Length;
        ulong[] directions = new ulong[IndexBits];
        for (int bit = 0; bit < IndexBits; bit++)
        {
            directions[bit] = bit < degree ? first[bit] << (63 - bit) : directions[bit - degree] >> degree;
            for (int back = 1; back <= degree && bit >= degree; back++)
            {
                directions[bit] ^= ((polynomial >> (degree - back)) & 1) == 1 ? directions[bit - back] : 0;
            }
        }

        return directions;
    }

    // Whether the powers of x, modulo the polynomial, pass through every remainder but zero before they return to 1.
    private static bool IsPrimitive(int polynomial)
    {
        (int top, int power, int order) = (1 << int.Log2(polynomial), 1, 0);
        do
        {
            power <<= 1;
            power ^= (power & top) != 0 ? polynomial : 0;
            order++;
        } while (power != 1);

        return order == top - 1;
    }
}
