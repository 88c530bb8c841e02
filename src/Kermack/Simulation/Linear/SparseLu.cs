namespace Kermack.Simulation.Linear;

/// <summary>
/// LU factors with the pivots on the diagonal, as is usual in stiff chemical kinetics (Sandu and others 1996). The matrices
/// here have a strong diagonal, and where one has not, the step fails and a shorter one restores it. Exchanging rows
/// would also mix the rounding of large compartments into tiny ones.
/// </summary>
internal sealed class SparseLu(EliminationPlan plan)
{
    private readonly int[] _placeInRow = [.. Enumerable.Repeat(-1, plan.Order.Length)];
    private readonly double[] _permuted = new double[plan.Order.Length];

    /// <summary>The matrix, by <see cref="EliminationPlan.PlaceOf"/>, until <see cref="Factor"/> turns it into its factors.</summary>
    public double[] Values { get; } = new double[plan.Columns.Length];

    public void Factor()
    {
        (int[] starts, int[] columns, int[] diagonals, double[] values) = (plan.RowStarts, plan.Columns, plan.Diagonals, Values);
        for (int row = 0; row < diagonals.Length; row++)
        {
            for (int at = starts[row]; at < starts[row + 1]; at++)
            {
                _placeInRow[columns[at]] = at;
            }

            for (int at = starts[row]; at < diagonals[row]; at++)
            {
                int pivot = columns[at];
                double factor = values[at] /= values[diagonals[pivot]];
                for (int above = diagonals[pivot] + 1; above < starts[pivot + 1] && factor != 0; above++)
                {
                    // Places left from earlier rows lie before this row's start.
                    if (_placeInRow[columns[above]] is var place && place >= starts[row])
                    {
                        values[place] -= factor * values[above];
                    }
                }
            }
        }
    }

    public void Solve(Span<double> vector)
    {
        (int[] starts, int[] columns, int[] diagonals, double[] values) = (plan.RowStarts, plan.Columns, plan.Diagonals, Values);
        double[] x = _permuted;
        for (int row = 0; row < x.Length; row++)
        {
            double sum = vector[plan.Order[row]];
            for (int at = starts[row]; at < diagonals[row]; at++)
            {
                sum -= values[at] * x[columns[at]];
            }

            x[row] = sum;
        }

        for (int row = x.Length - 1; row >= 0; row--)
        {
            double sum = x[row];
            for (int at = diagonals[row] + 1; at < starts[row + 1]; at++)
            {
                sum -= values[at] * x[columns[at]];
            }

            vector[plan.Order[row]] = x[row] = sum / values[diagonals[row]];
        }
    }
}
