using Kermack.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace Kermack.Inference.Data;

/// <summary>Least squares with no weight below zero, by the active sets of Lawson and Hanson (1974, chapter 23).</summary>
internal sealed class NonNegativeFit(double[][] columns)
{
    // Added to the diagonal as a share of itself, so that columns which are nearly alike leave the equations solvable.
    private const double Ridge = 1e-14;

    private readonly double[][] _products = Array.ConvertAll(columns, one => Array.ConvertAll(columns, other => Vectors.Dot(one, other)));

    /// <summary>The weights of the columns whose sum comes nearest to the target.</summary>
    public double[] Of(double[] target)
    {
        double[] pulls = Array.ConvertAll(columns, column => Vectors.Dot(column, target)),
            weights = new double[columns.Length];
        List<int> used = [];
        for (int round = 0; round < 3 * columns.Length; round++)
        {
            (double pull, int next) = Enumerable
                .Range(0, columns.Length)
                .Max(at => (used.Contains(at) ? 0 : pulls[at] - Vectors.Dot(_products[at], weights), at));
            if (!(pull > 0))
            {
                break;
            }

            used.Add(next);
            while (!Approach(pulls, used, weights))
            {
                used.RemoveAll(at => !(weights[at] > 0));
            }

            // Only rounding can reject the column that pulled hardest.
            if (!used.Contains(next))
            {
                break;
            }
        }

        return weights;
    }

    // Moves the weights towards the best for the columns in use, until one of them is zero. True if none stopped it.
    private bool Approach(double[] pulls, List<int> used, double[] weights)
    {
        Vector<double> best = CreateMatrix
            .Dense(used.Count, used.Count, (row, column) => _products[used[row]][used[column]] * (row == column ? 1 + Ridge : 1))
            .LU()
            .Solve(CreateVector.Dense(used.Count, row => pulls[used[row]]));
        (double reach, int stop) = used.Select(
                (at, row) => best[row] > 0 ? (1, -1) : (weights[at] == 0 ? 0 : weights[at] / (weights[at] - best[row]), at)
            )
            .Min();
        foreach ((int row, int at) in used.Index())
        {
            weights[at] = at == stop ? 0 : weights[at] + (reach * (best[row] - weights[at]));
        }

        return stop < 0;
    }
}
