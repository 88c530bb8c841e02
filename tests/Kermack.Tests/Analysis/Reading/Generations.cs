namespace Kermack.Tests.Analysis.Reading;

/// <summary>
/// R0 and the growth rate from F and V. R0 is below r exactly when V - F/r is a nonsingular M-matrix, and the growth rate is
/// below s exactly when V - F + s is one. So bisection finds both, and repeated or equal eigenvalues do it no harm.
/// </summary>
internal sealed class Generations(double[][] f, double[][] v)
{
    // Both answers of every model lie well inside this bound, and this many halvings of it reach rounding error.
    private const double Bound = 1e4;
    private const int Halvings = 80;

    public double R0 => Least(0, r => (row, column) => v[row][column] - (f[row][column] / r));

    public double Growth => Least(-Bound, s => (row, column) => v[row][column] - f[row][column] + (row == column ? s : 0));

    private double Least(double low, Func<double, Func<int, int, double>> matrixAt)
    {
        double high = Bound;
        for (int step = 0; step < Halvings; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = HasPositivePivots(matrixAt(middle)) ? (low, middle) : (middle, high);
        }

        return high;
    }

    private bool HasPositivePivots(Func<int, int, double> entry)
    {
        double[][] rows = [.. v.Select((cells, row) => cells.Select((_, column) => entry(row, column)).ToArray())];
        for (int at = 0; at < rows.Length; at++)
        {
            if (rows[at][at] <= 0)
            {
                return false;
            }

            foreach (double[] row in rows[(at + 1)..])
            {
                double multiple = row[at] / rows[at][at];
                for (int column = at; column < row.Length; column++)
                {
                    row[column] -= multiple * rows[at][column];
                }
            }
        }

        return true;
    }
}
