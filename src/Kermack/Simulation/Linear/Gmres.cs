using Kermack.Algebra;

namespace Kermack.Simulation.Linear;

/// <summary>Solves A x = b from products with A alone (Saad and Schultz 1986), allocating nothing once its basis has grown.</summary>
internal sealed class Gmres(int size)
{
    private const int MostRounds = 40;

    private readonly List<double[]> _basis = [new double[size]];
    private readonly double[,] _hessenberg = new double[MostRounds + 1, MostRounds];
    private readonly double[] _cosines = new double[MostRounds];
    private readonly double[] _sines = new double[MostRounds];
    private readonly double[] _residuals = new double[MostRounds + 1];

    /// <summary>Replaces b by x. False where the residual did not fall to the bound.</summary>
    public bool Solve(Action<double[], double[]> multiply, Span<double> vector, double bound)
    {
        vector.CopyTo(_basis[0]);
        _residuals[0] = Normalise(_basis[0]);
        bound = Math.Max(bound, 1e-14 * _residuals[0]);
        int rounds = 0;
        for (; Math.Abs(_residuals[rounds]) > bound && rounds < MostRounds; rounds++)
        {
            Extend(multiply, rounds);
        }

        bool converged = Math.Abs(_residuals[rounds]) <= bound;
        vector.Clear();
        for (int row = rounds - 1; row >= 0; row--)
        {
            for (int column = row + 1; column < rounds; column++)
            {
                _residuals[row] -= _hessenberg[row, column] * _residuals[column];
            }

            Vectors.Add(vector, _residuals[row] /= _hessenberg[row, row], _basis[row]);
        }

        return converged;
    }

    private static double Normalise(Span<double> vector)
    {
        double length = Vectors.Length(vector);
        foreach (ref double value in vector)
        {
            value = length > 0 ? value / length : 0;
        }

        return length;
    }

    // One Arnoldi step, with Givens rotations that keep the small system triangular.
    private void Extend(Action<double[], double[]> multiply, int round)
    {
        if (_basis.Count == round + 1)
        {
            _basis.Add(new double[size]);
        }

        double[] next = _basis[round + 1];
        multiply(_basis[round], next);
        for (int row = 0; row <= round; row++)
        {
            Vectors.Add(next, -(_hessenberg[row, round] = Vectors.Dot(next, _basis[row])), _basis[row]);
        }

        for (int row = 0; row < round; row++)
        {
            (double upper, double lower) = (_hessenberg[row, round], _hessenberg[row + 1, round]);
            (_hessenberg[row, round], _hessenberg[row + 1, round]) = (
                (_cosines[row] * upper) + (_sines[row] * lower),
                (_cosines[row] * lower) - (_sines[row] * upper)
            );
        }

        double below = Normalise(next),
            length = double.Hypot(_hessenberg[round, round], below);
        (_cosines[round], _sines[round], _hessenberg[round, round]) = (_hessenberg[round, round] / length, below / length, length);
        (_residuals[round + 1], _residuals[round]) = (-_sines[round] * _residuals[round], _cosines[round] * _residuals[round]);
    }
}
