using Kermack.Modeling;

namespace Kermack.Inference;

/// <summary>How a row is weighed, given its series, its place, its centre and its spread.</summary>
internal delegate NoiseTerm RowCost(ObservedSeries series, int row, double centre, double spread);

/// <summary>
/// Adds up the rows' negative log-likelihoods. A deviation that is left to the data takes its best value at each point, so that the cost
/// of n such rows is n/2 ln(sum of squares) and a constant. It belongs to one thread.
/// </summary>
internal sealed class RowCosts
{
    private readonly FitProblem _problem;
    private readonly double _constant;
    private readonly (int Rows, double Floor)[] _pools = new (int, double)[2];

    public RowCosts(FitProblem problem)
    {
        _problem = problem;
        Terms = [.. problem.Experiments.Select(each => each.Series.Select(series => new NoiseTerm[series.Values.Length]).ToArray())];
        foreach (ObservedSeries series in problem.Series)
        {
            foreach ((int row, double y) in series.Values.Index())
            {
                _constant += series.Constant(row);
                if (series.IsPooled)
                {
                    // Data without noise would have a deviation of zero. It is kept above the solver's own error.
                    ref (int Rows, double Floor) pool = ref _pools[(int)series.Kind];
                    pool = (pool.Rows + 1, pool.Floor + (1e-14 * (series.Kind == NoiseKind.Normal ? (y * y) + 1e-200 : 1)));
                }
            }
        }
    }

    /// <summary>Stands in for the series' own <see cref="ObservedSeries.Term"/>.</summary>
    public RowCost? StandIn { get; set; }

    /// <summary>For each experiment, series and row, its part in the last <see cref="Sum"/>.</summary>
    public NoiseTerm[][][] Terms { get; }

    /// <summary>The best deviation of the normal and of the lognormal series that state none, in the last <see cref="Sum"/>.</summary>
    public double[] Deviations { get; } = new double[2];

    public int PooledRows(NoiseKind kind) => _pools[(int)kind].Rows;

    /// <param name="results">For each experiment, its solver's results.</param>
    /// <param name="width">The numbers that each formula has in them.</param>
    public double Sum(double[][][] results, int width)
    {
        (double cost, double[] squares) = (_constant, new double[2]);
        for (int at = 0; at < Terms.Length; at++)
        {
            for (int each = 0; each < Terms[at].Length; each++)
            {
                (ObservedSeries series, NoiseTerm[] terms, double[] rows) = (
                    _problem.Experiments[at].Series[each],
                    Terms[at][each],
                    results[at][each]
                );
                ref double sum = ref series.IsPooled ? ref squares[(int)series.Kind] : ref cost;
                for (int row = 0; row < terms.Length; row++)
                {
                    (double centre, double spread) = (rows[2 * row * width], series.IsPooled ? 1 : rows[((2 * row) + 1) * width]);
                    terms[row] = StandIn?.Invoke(series, row, centre, spread) ?? series.Term(row, centre, spread);
                    sum += terms[row].Cost;
                }
            }
        }

        for (int kind = 0; kind < squares.Length; kind++)
        {
            if (_pools[kind].Rows > 0)
            {
                double variance = ((2 * squares[kind]) + _pools[kind].Floor) / _pools[kind].Rows;
                Deviations[kind] = Math.Sqrt(variance);
                cost += _pools[kind].Rows * (Math.Log(variance) + 1) / 2;
                Rescale((NoiseKind)kind, variance);
            }
        }

        return double.IsFinite(cost) ? cost : double.PositiveInfinity;
    }

    private void Rescale(NoiseKind kind, double variance)
    {
        foreach ((ObservedSeries series, NoiseTerm[] terms) in _problem.Series.Zip(Terms.SelectMany(each => each)))
        {
            for (int row = 0; row < terms.Length && series.IsPooled && series.Kind == kind; row++)
            {
                terms[row] = new(terms[row].Cost / variance, terms[row].ByCentre / variance, 0, terms[row].CentreInformation / variance);
            }
        }
    }
}
