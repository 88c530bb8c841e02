namespace Kermack.Inference.Search;

/// <summary>Arithmetic on a few unknowns. It runs at every step of a search, where a general library would cost more than the model.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public static double Length(double[] vector) => Math.Sqrt(Dot(vector, vector));

    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> vector)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * vector[i];
        }
    }

    /// <summary>start + factor * vector.</summary>
    public static double[] Moved(double[] start, double factor, double[] vector)
    {
        double[] moved = [.. start];
        Add(moved, factor, vector);
        return moved;
    }

    public static double[] Times(double[] matrix, double[] vector)
    {
        double[] product = new double[vector.Length];
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = Dot(vector, matrix.AsSpan(i * vector.Length));
        }

        return product;
    }

    /// <summary>Adds factor * v v' to a matrix.</summary>
    public static void AddSquare(double[] matrix, double factor, double[] vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            Add(matrix.AsSpan(i * vector.Length, vector.Length), factor * vector[i], vector);
        }
    }
}

/// <summary>The lower factor L of a symmetric matrix L L' that is not negative. A singular one is nudged just enough.</summary>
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

    /// <summary>L v.</summary>
    public double[] Times(double[] vector) => Vectors.Times(_lower, vector);

    /// <summary>L' v.</summary>
    public double[] TransposeTimes(double[] vector)
    {
        double[] product = new double[_size];
        for (int i = 0; i < _size; i++)
        {
            Vectors.Add(product, vector[i], _lower.AsSpan(i * _size));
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
