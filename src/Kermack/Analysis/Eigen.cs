using System.Numerics;
using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Symmetricity = MathNet.Numerics.LinearAlgebra.Symmetricity;

namespace Kermack.Analysis;

/// <summary>Eigenvalues of matrices given as arrays of rows, and of operators too large for that.</summary>
internal static class Eigen
{
    // A new direction below this share of the norm is rounding, so Arnoldi's basis is complete.
    private const double Breakdown = 1e-12;

    // A residual below this share of the norm leaves the eigenvalue right to more figures than are printed.
    private const double Converged = 1e-10;

    // The QR algorithm errs by some hundred roundings of the largest entry for each row.
    private const double Rounding = 1e-13;

    // A double eigenvalue splits by the root of the rounding error, which must not pass for a spiral.
    private const double Split = 1e-6;

    private const int BasisSize = 36;
    private const int MostRestarts = 150;

    /// <summary>By falling real part, then falling imaginary part. A part that is only rounding error is zero. Empty if an entry is undefined.</summary>
    public static Complex[] Values(double[][] matrix)
    {
        if (!Array.TrueForAll(matrix, row => Array.TrueForAll(row, double.IsFinite)))
        {
            return [];
        }

        List<Complex> values = [];
        foreach (int[] block in Matrices.Blocks(matrix.Length, (row, column) => matrix[row][column] != 0))
        {
            double[][] part = Array.ConvertAll(block, row => Array.ConvertAll(block, column => matrix[row][column]));
            values.AddRange(
                part.Length == 1 ? [part[0][0]]
                : part.Length == 2 ? OfPair(part)
                : OfBlock(part)
            );
        }

        values.Sort((left, right) => left.Real != right.Real ? right.Real.CompareTo(left.Real) : right.Imaginary.CompareTo(left.Imaginary));
        return [.. values];
    }

    /// <summary>
    /// The rightmost eigenvalue of an operator with no negative entry off its diagonal, which is real (Perron and Frobenius), by
    /// Arnoldi's method with restarts. NaN where it does not converge.
    /// </summary>
    /// <param name="apply">Multiplies its first argument into its second.</param>
    /// <param name="vector">A positive guess, which becomes the eigenvector.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static double Rightmost(Action<double[], double[]> apply, double[] vector, CancellationToken cancellation)
    {
        int most = Math.Min(BasisSize, vector.Length);
        List<double[]> basis = [vector];
        for (int restart = 0; restart < MostRestarts; restart++)
        {
            var hessenberg = new double[most + 1, most];
            (int size, double norm) = (0, 0);
            Normalise(vector);
            do
            {
                cancellation.ThrowIfCancellationRequested();
                if (basis.Count == size + 1)
                {
                    basis.Add(new double[vector.Length]);
                }

                double[] next = basis[size + 1];
                apply(basis[size], next);
                norm = Math.Max(norm, Math.Sqrt(Vectors.UnrolledDot(next, next)));
                for (int pass = 0; pass < 2 * (size + 1); pass++)
                {
                    double overlap = Vectors.UnrolledDot(next, basis[pass % (size + 1)]);
                    hessenberg[pass % (size + 1), size] += overlap;
                    Vectors.Add(next, -overlap, basis[pass % (size + 1)]);
                }

                hessenberg[size + 1, size] = Normalise(next);
                size++;
            } while (size < most && hessenberg[size, size - 1] > Breakdown * norm);

            if (!double.IsFinite(norm))
            {
                break;
            }

            (double value, double[] weights) = RitzPair(hessenberg, size);
            double[] ritz = new double[vector.Length];
            for (int i = 0; i < size; i++)
            {
                Vectors.Add(ritz, weights[i], basis[i]);
            }

            Array.Clear(vector);
            Vectors.Add(vector, ritz.Sum() < 0 ? -1 : 1, ritz);
            if (Math.Abs(hessenberg[size, size - 1] * weights[^1]) <= Converged * norm)
            {
                return value;
            }
        }

        return double.NaN;
    }

    private static Complex[] OfPair(double[][] a)
    {
        (double direct, double cross, double gap) = (a[0][0] * a[1][1], a[0][1] * a[1][0], (a[0][0] - a[1][1]) / 2);
        double half = Folding.Snapped(a[0][0] + a[1][1], Math.Abs(a[0][0]) + Math.Abs(a[1][1])) / 2;
        double square = Folding.Snapped((gap * gap) + cross, (gap * gap) + Math.Abs(cross));
        if (square < 0)
        {
            return [new(half, Math.Sqrt(-square)), new(half, -Math.Sqrt(-square))];
        }

        // The smaller root comes from the determinant, which spares it a cancellation.
        double larger = half + Math.CopySign(Math.Sqrt(square), half);
        return [larger, larger == 0 ? 0 : Folding.Snapped(direct - cross, Math.Abs(direct) + Math.Abs(cross)) / larger];
    }

    // Kept apart, so that the library is loaded only where a block needs it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Complex[] OfBlock(double[][] a)
    {
        Balance(a);
        double noise = Rounding * a.Length * a.Max(row => row.Max(Math.Abs));
        return
        [
            .. Dense
                .Build.DenseOfRowArrays(a)
                .Evd(Symmetricity.Asymmetric)
                .EigenValues.Select(value => new Complex(
                    Math.Abs(value.Real) <= noise ? 0 : value.Real,
                    Math.Abs(value.Imaginary) <= noise + (Split * Math.Abs(value.Real)) ? 0 : value.Imaginary
                )),
        ];
    }

    // Compartments of very different sizes give entries of very different sizes (Parlett and Reinsch 1969).
    private static void Balance(double[][] a)
    {
        for (int pass = 0; pass < 6 * a.Length; pass++)
        {
            (int i, double row, double column) = (pass % a.Length, 0, 0);
            for (int j = 0; j < a.Length; j++)
            {
                (row, column) = j == i ? (row, column) : (row + Math.Abs(a[i][j]), column + Math.Abs(a[j][i]));
            }

            double factor = Math.ScaleB(1, Math.ILogB(row / column) / 2);
            for (int j = 0; j < a.Length; j++)
            {
                a[i][j] /= factor;
                a[j][i] *= factor;
            }
        }
    }

    private static (double Value, double[] Weights) RitzPair(double[,] hessenberg, int size)
    {
        var found = Dense.Build.Dense(size, size, (row, column) => hessenberg[row, column]).Evd(Symmetricity.Asymmetric);
        int best = Enumerable.Range(0, size).MaxBy(at => found.EigenValues[at].Real);
        return (found.EigenValues[best].Real, found.EigenVectors.Column(best).Normalize(2).ToArray());
    }

    private static double Normalise(double[] vector)
    {
        double length = Math.Sqrt(Vectors.UnrolledDot(vector, vector));
        for (int i = 0; i < vector.Length && length > 0; i++)
        {
            vector[i] /= length;
        }

        return length;
    }
}
