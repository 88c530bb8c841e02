using Kermack.Scheduling;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Kermack.Inference.Ranking;

/// <summary>How well a posterior predicts each number of the data from all the others, by Pareto-smoothed importance sampling.</summary>
public sealed class LeaveOneOut
{
    // More draws than this add little, and each needs a run and a density for every row.
    private const int MostDraws = 8000;

    /// <param name="densities">For each draw, the log density of each row.</param>
    /// <param name="threads">The most threads to use.</param>
    internal LeaveOneOut(double[][] densities, int threads)
    {
        (double Left, double Seen, double Shape)[] rows = Workers.Map(
            densities[0].Length,
            threads,
            () => 0,
            (_, row) =>
            {
                double[] own = Array.ConvertAll(densities, draw => draw[row]);
                (double[] weights, double shape) = ParetoSmoothing.Smoothed(Array.ConvertAll(own, log => -log));
                double left = ParetoSmoothing.LogSum([.. weights.Zip(own, (weight, log) => weight + log)]);
                return (left, ParetoSmoothing.LogSum(own) - Math.Log(own.Length), shape);
            }
        );
        (Pointwise, ParetoK) = ([.. rows.Select(row => row.Left)], [.. rows.Select(row => row.Shape)]);
        EffectiveValues = rows.Sum(row => row.Seen - row.Left);
        GreatestSoundK = Math.Min(0.7, 1 - (1 / Math.Log10(densities.Length)));
    }

    /// <summary>The sum of <see cref="Pointwise"/>, the expected log predictive density. Of models for the same data, the highest is best.</summary>
    public double Elpd => Pointwise.Sum();

    /// <summary>The standard error of <see cref="Elpd"/>, from its scatter between the rows.</summary>
    public double StandardError => ErrorOfSum(Pointwise);

    /// <summary>How many values the model has in effect fitted.</summary>
    public double EffectiveValues { get; }

    /// <summary>The log density of each number of the data, given the others: series after series, in the order of the rows.</summary>
    public IReadOnlyList<double> Pointwise { get; }

    /// <summary>For each number, how much the posterior rests on it. Above 0.7, or less with few draws, its density cannot be trusted.</summary>
    public IReadOnlyList<double> ParetoK { get; }

    /// <summary>The limit of Vehtari, Simpson, Gelman, Yao and Gabry (2024, J. Mach. Learn. Res. 25:72) for this many draws.</summary>
    internal double GreatestSoundK { get; }

    /// <summary>The places of the numbers whose k is too high, the worst first.</summary>
    internal int[] Doubtful =>
        [.. ParetoK.Index().Where(row => !(row.Item <= GreatestSoundK)).OrderByDescending(row => row.Item).Select(row => row.Index)];

    internal static double ErrorOfSum(IReadOnlyList<double> terms) => Math.Sqrt(terms.Count * terms.Variance());

    /// <param name="fit">One whose posterior was sampled.</param>
    internal static LeaveOneOut Of(FitResult fit)
    {
        double[][] draws = [.. fit.Chains!.SelectMany(chain => chain.Draws)];
        int count = Math.Min(draws.Length, MostDraws);
        return new LeaveOneOut(
            Workers.Map(count, fit.Options.Threads, fit.Likelihood.ForThread, (own, at) =>
                Densities(own, draws[(long)at * draws.Length / count])
            ),
            fit.Options.Threads
        );
    }

    private static double[] Densities(Likelihood likelihood, double[] values)
    {
        List<FittedSeries> all = likelihood.Fitted(values);

        // With a deviation of 1, a row costs half its squared error.
        static double Square(FittedSeries fitted, int row) => 2 * fitted.Series.Term(row, fitted.Centres[row], 1).Cost;
        var pools = all.Where(fitted => fitted.Series.IsPooled)
            .SelectMany(fitted => fitted.Centres.Select((_, row) => (fitted.Series.Kind, Square: Square(fitted, row))))
            .GroupBy(row => row.Kind, row => row.Square)
            .ToDictionary(pool => pool.Key, pool => (Rows: pool.Count(), Sum: pool.Sum()));
        double Density(FittedSeries fitted, int row) =>
            (
                fitted.Series.IsPooled && pools[fitted.Series.Kind] is var (rows, sum)
                    ? WithDeviationLeftOut(Square(fitted, row), sum, rows) + Noise.HalfLogTau
                    : -fitted.Series.Term(row, fitted.Centres[row], fitted.Spreads[row]).Cost
            ) - fitted.Series.Constant(row);
        return [.. all.SelectMany(fitted => fitted.Centres.Select((_, row) => Density(fitted, row)))];
    }

    // A deviation that is left to the data has the prior 1/σ, and is integrated out. Given the values and the other rows, a row's error
    // then follows Student's t with one degree of freedom for each of those, whose mean square is its scale.
    private static double WithDeviationLeftOut(double square, double sum, int rows) =>
        SpecialFunctions.GammaLn(rows / 2.0)
        - SpecialFunctions.GammaLn((rows - 1) / 2.0)
        + ((((rows - 1) * Math.Log(sum - square)) - (rows * Math.Log(sum)) - Math.Log(Math.PI)) / 2);
}
