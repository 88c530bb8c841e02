using Kermack.Algebra;

namespace Kermack.Inference.Search;

/// <summary>
/// The lower factor L of a symmetric matrix L L' that is not negative. A singular one is nudged just enough. Math.NET refuses such a
/// matrix, which is what a fit has whenever the data leave an unknown open.
/// </summary>
internal sealed class Cholesky
{
    private const double Nudge = 1e-12;

    private readonly double[] _lower;
    private readonly int _size;

    /// <param name="matrix">Row after row.</param>
    /// <param name="shift">Added to the diagonal.</param>
    public Cholesky(double[] matrix, double shift = 0)
    {
        (_lower, _size) = (new double[matrix.Length], (int)Math.Sqrt(matrix.Length));
        for (int i = 0; i < _size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double entry = matrix[(i * _size) + j],
                    rest = entry - Vectors.Dot(_lower.AsSpan(i * _size, j), _lower.AsSpan(j * _size));
                _lower[(i * _size) + j] =
                    j < i ? rest / _lower[(j * _size) + j] : Math.Sqrt(Math.Max(rest + shift, 0) + (Nudge * Math.Abs(entry)) + 1e-40);
            }
        }
    }

    /// <summary>The logarithm of L's determinant.</summary>
    public double LogDeterminant => Enumerable.Range(0, _size).Sum(i => Math.Log(_lower[i * (_size + 1)]));

    /// <summary>L v. Entries past the size of L stay as they are.</summary>
    public double[] Times(double[] vector)
    {
        double[] product = [.. vector];
        for (int i = 0; i < _size; i++)
        {
            product[i] = Vectors.Dot(vector.AsSpan(0, i + 1), _lower.AsSpan(i * _size));
        }

        return product;
    }

    /// <summary>L' v, likewise.</summary>
    public double[] TransposeTimes(double[] vector)
    {
        double[] product = [.. vector];
        Array.Clear(product, 0, _size);
        for (int i = 0; i < _size; i++)
        {
            Vectors.Add(product.AsSpan(0, i + 1), vector[i], _lower.AsSpan(i * _size));
        }

        return product;
    }

    /// <summary>Solves L x = v.</summary>
    public double[] Forward(double[] vector)
    {
        double[] x = new double[_size];
        for (int i = 0; i < _size; i++)
        {
            x[i] = (vector[i] - Vectors.Dot(x.AsSpan(0, i), _lower.AsSpan(i * _size))) / _lower[(i * _size) + i];
        }

        return x;
    }

    /// <summary>Solves L L' x = v.</summary>
    public double[] Solve(double[] vector)
    {
        double[] x = Forward(vector);
        for (int i = _size - 1; i >= 0; i--)
        {
            x[i] /= _lower[(i * _size) + i];
            Vectors.Add(x.AsSpan(0, i), -x[i], _lower.AsSpan(i * _size));
        }

        return x;
    }

    public double[] Inverse()
    {
        double[] inverse = new double[_lower.Length];
        for (int i = 0; i < _size; i++)
        {
            double[] unit = new double[_size];
            unit[i] = 1;
            Solve(unit).CopyTo(inverse, i * _size);
        }

        return inverse;
    }
}
