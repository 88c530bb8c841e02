using System.Numerics;

namespace Kermack.Algebra.Exact;

/// <summary>Integer row operations, from which scaling symmetries follow (Hubert and Labahn, 2013).</summary>
internal static class Lattices
{
    /// <summary>The rows of the Hermite normal form that are not zero: positive pivots, with smaller non-negative entries above.</summary>
    public static BigInteger[][] HermiteForm(BigInteger[][] matrix)
    {
        BigInteger[][] rows = Array.ConvertAll(matrix, row => row[..]);
        int rank = 0;
        for (int column = 0; rank < rows.Length && column < rows[0].Length; column++)
        {
            for (int i = rank + 1; i < rows.Length; i++)
            {
                while (!rows[i][column].IsZero)
                {
                    Subtract(rows[rank], rows[rank][column] / rows[i][column], rows[i]);
                    (rows[rank], rows[i]) = (rows[i], rows[rank]);
                }
            }

            BigInteger[] pivot = rows[rank];
            if (pivot[column].IsZero)
            {
                continue;
            }

            Subtract(pivot, pivot[column].Sign < 0 ? 2 : 0, pivot);
            for (int i = 0; i < rank; i++)
            {
                BigInteger quotient = BigInteger.DivRem(rows[i][column], pivot[column], out BigInteger rest);
                Subtract(rows[i], rest.Sign < 0 ? quotient - 1 : quotient, pivot);
            }

            rank++;
        }

        return rows[..rank];
    }

    /// <summary>A basis, in Hermite form, of all integer vectors v with A v = 0.</summary>
    public static BigInteger[][] Kernel(BigInteger[][] matrix, int columns)
    {
        // Row operations on [A^T | I] record on the right the combinations that vanish on the left.
        var joined = new BigInteger[columns][];
        for (int j = 0; j < columns; j++)
        {
            joined[j] = new BigInteger[matrix.Length + columns];
            joined[j][matrix.Length + j] = 1;
            for (int i = 0; i < matrix.Length; i++)
            {
                joined[j][i] = matrix[i][j];
            }
        }

        int left = matrix.Length;
        return [.. HermiteForm(joined).Where(row => Array.TrueForAll(row[..left], x => x.IsZero)).Select(row => row[left..])];
    }

    private static void Subtract(BigInteger[] row, BigInteger multiple, BigInteger[] other)
    {
        for (int j = 0; j < row.Length; j++)
        {
            row[j] -= multiple * other[j];
        }
    }
}
