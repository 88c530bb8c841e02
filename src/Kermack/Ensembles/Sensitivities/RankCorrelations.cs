using Kermack.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace Kermack.Ensembles.Sensitivities;

/// <summary>
/// Partial rank correlations (Marino et al. 2008, J. Theor. Biol. 254:178), from the points A and B of a <see cref="SaltelliDesign"/>.
/// Ranking needs the values at hand, so only the first points are kept; those of a Sobol sequence cover the space by themselves.
/// </summary>
internal sealed class RankCorrelations(int inputs) : IRowSink
{
    private const int MostPoints = 1 << 16;

    private readonly List<double[]> _points = [];

    /// <summary>Ranks about their mean, ties sharing theirs.</summary>
    public static double[] Ranks(double[] values)
    {
        int[] order = [.. Enumerable.Range(0, values.Length)];
        double[] sorted = [.. values],
            ranks = new double[values.Length];
        Array.Sort(sorted, order);
        for (int from = 0, to = 0; from < sorted.Length; from = to)
        {
            while (to < sorted.Length && sorted[to] == sorted[from])
            {
                to++;
            }

            foreach (int at in order.AsSpan(from..to))
            {
                ranks[at] = (from + to - sorted.Length) / 2.0;
            }
        }

        return ranks;
    }

    public void Take(RunBlock block)
    {
        for (int row = 0; row < block.Count && _points.Count < MostPoints; row++)
        {
            if ((block.First + row) % (inputs + 2) < 2)
            {
                _points.Add([.. block.InputsOf(row), .. block.MeasuresOf(row)]);
            }
        }
    }

    /// <summary>For each input, over the points where the measure has a value. The intervals are Fisher's.</summary>
    public SampledValue?[] Of(int measure)
    {
        double[][] points = [.. _points.Where(point => double.IsFinite(point[inputs + measure]))];
        int freedom = points.Length - inputs - 2;
        if (freedom < 1)
        {
            return new SampledValue?[inputs];
        }

        double[] Ranked(int column) => Ranks(Array.ConvertAll(points, point => point[column]));
        double[][] x = [.. Enumerable.Range(0, inputs).Select(Ranked)];
        double[] y = Ranked(inputs + measure);

        // With b the coefficients of the ranks' regression, an input alone explains b^2 / inverse[i, i] of what the others leave.
        Matrix<double> inverse = Matrix<double>.Build.Dense(inputs, inputs, (i, j) => Vectors.Dot(x[i], x[j])).Inverse();
        Vector<double> slopes = inverse * Vector<double>.Build.Dense(inputs, i => Vectors.Dot(x[i], y));
        double whole = Vectors.Dot(y, y);
        double unexplained = y.Select((rank, row) => Math.Pow(rank - x.Select((column, i) => slopes[i] * column[row]).Sum(), 2)).Sum();
        SampledValue? Partial(int input)
        {
            double own = slopes[input] * slopes[input] / inverse[input, input],
                margin = SobolIndices.NormalPoint / Math.Sqrt(freedom);
            double value = Math.CopySign(Math.Sqrt(own / (own + unexplained)), slopes[input]);
            return own + unexplained > 1e-18 * whole && whole > 0
                ? new SampledValue(value, Math.Tanh(Math.Atanh(value) - margin), Math.Tanh(Math.Atanh(value) + margin))
                : null;
        }

        return [.. Enumerable.Range(0, inputs).Select(Partial)];
    }
}
