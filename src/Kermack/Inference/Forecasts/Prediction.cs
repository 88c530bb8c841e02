using Kermack.Diagnostics;
using Kermack.Inference.Gradients;
using Kermack.Inference.Sampling;
using Kermack.Modeling;
using Kermack.Scheduling;
using Kermack.Stochastic;

namespace Kermack.Inference.Forecasts;

/// <summary>Where new observations of a series would fall, given the uncertainty of the values and the scatter of the data.</summary>
/// <param name="Series">The rows.</param>
/// <param name="Quantiles">For each row, the value at each of <see cref="Levels"/>.</param>
internal sealed record Prediction(ObservedSeries Series, double[][] Quantiles)
{
    public static readonly double[] Levels = [0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975];

    private const int Purpose = 602;
    private const int ObservationsPerDraw = 4;

    /// <summary>Whether no observation can be negative.</summary>
    public bool IsCount { get; init; }

    public double[] At(double level) => Array.ConvertAll(Quantiles, row => row[Array.IndexOf(Levels, level)]);

    /// <summary>As <see cref="At"/>, but not below zero where the series counts people, although normal noise reaches there.</summary>
    public double[] Possible(double level) => IsCount ? Array.ConvertAll(At(level), value => Math.Max(value, 0)) : At(level);

    /// <summary>Predicts each series of an experiment, whose values are not read. Scenarios meet the same draws and the same chance.</summary>
    /// <exception cref="KermackException">The model cannot be run so far for some of the draws.</exception>
    public static Prediction[] Of(FitResult fit, Experiment experiment) => Of(fit, experiment, Levels, ObservationsPerDraw);

    /// <summary>The same at other levels, which <see cref="At"/> does not know, and with some number of observations of each run.</summary>
    public static Prediction[] Of(FitResult fit, Experiment experiment, double[] levels, int perDraw)
    {
        PlausibleValues plausible = fit.Plausible;
        double[][][] runs = plausible.Paths?.Rows(experiment) ?? Solved(fit, experiment);
        return
        [
            .. experiment.Series.Select(
                (series, each) =>
                    new Prediction(
                        series,
                        Workers.Map(
                            series.Times.Length,
                            fit.Options.Threads,
                            () => 0,
                            (_, row) =>
                            {
                                var random = new RandomStream(RandomStream.Branch(fit.Options.Seed, Purpose), ((long)each << 32) + row);
                                double[] observed = new double[perDraw * runs.Length];
                                for (int at = 0; at < observed.Length; at++)
                                {
                                    (double[] rows, double freedom) = (
                                        runs[at % runs.Length][each],
                                        series.IsPooled ? fit.Likelihood.Rows.PooledRows(series.Kind) : 0
                                    );

                                    // Given the values, the sum of squares over the true variance is chi-squared.
                                    double spread = series.IsPooled
                                        ? plausible.Deviations[at % runs.Length][(int)series.Kind]
                                            * Math.Sqrt(freedom / (2 * Gamma(ref random, freedom / 2)))
                                        : rows[(2 * row) + 1];
                                    observed[at] = double.IsFinite(rows[2 * row] + spread)
                                        ? Observe(ref random, series.Kind, rows[2 * row], spread)
                                        : double.NaN;
                                }

                                // Undefined values sort first.
                                Array.Sort(observed);
                                bool isCount = series.Kind is NoiseKind.Poisson or NoiseKind.NegBin or NoiseKind.Binomial;
                                return Array.ConvertAll(levels, level => double.IsNaN(observed[0]) ? double.NaN
                                    : isCount ? observed[(int)(level * observed.Length)]
                                    : ChainSummary.Quantile(observed, level));
                            }
                        )
                    )
                    {
                        IsCount = Counts(fit, series.Name),
                    }
            ),
        ];
    }

    private static double[][][] Solved(FitResult fit, Experiment experiment)
    {
        (PlausibleValues plausible, CompiledExperiment code) = (fit.Plausible, new(experiment, Wanted.None));
        return Workers.Map(
            plausible.Draws.Length,
            fit.Options.Threads,
            () => new ExperimentSolver(code, fit.Likelihood.Options),
            (solver, at) =>
            {
                solver.Solve(plausible.Draws[at], plausible.Beyond(at));
                return Array.ConvertAll(solver.Results, rows => (double[])[.. rows]);
            }
        );
    }

    // The rows of a forecast have no values, so the fitted ones decide.
    private static bool Counts(FitResult fit, string name) =>
        fit
            .Problem.Experiments.SelectMany(each => each.Series)
            .Where(series => series.Name == name)
            .SelectMany(series => series.Values)
            .ToArray()
            is [_, ..] seen
        && seen.Min() >= 0
        && (Array.TrueForAll(seen, double.IsInteger) || fit.Problem.Binding?.Model.Infection.Infected.Count > 0);

    /// <summary>One observation by chance.</summary>
    public static double Observe(ref RandomStream random, NoiseKind kind, double centre, double spread) =>
        kind switch
        {
            NoiseKind.Normal => centre + (spread * random.NextNormal()),
            NoiseKind.LogNormal => centre * Math.Exp(spread * random.NextNormal()),
            NoiseKind.Laplace => centre + (spread * Math.Log(random.NextUniform() / random.NextUniform())),
            NoiseKind.LogLaplace => centre * Math.Pow(random.NextUniform() / random.NextUniform(), spread),
            NoiseKind.Poisson => random.NextPoisson(Math.Max(centre, 0)),
            NoiseKind.NegBin => spread > 0 ? random.NextPoisson(Math.Max(centre, 0) * Gamma(ref random, spread) / spread) : double.NaN,
            _ => random.NextBinomial(Math.Max(Math.Round(spread), 0), Math.Clamp(centre, 0, 1)),
        };

    // Marsaglia and Tsang 2000, ACM Trans. Math. Softw. 26:363.
    private static double Gamma(ref RandomStream random, double shape)
    {
        if (shape < 1)
        {
            return Gamma(ref random, shape + 1) * Math.Pow(random.NextUniform(), 1 / shape);
        }

        double mode = shape - (1.0 / 3);
        while (true)
        {
            double normal = random.NextNormal(),
                cube = Math.Pow(1 + (normal / Math.Sqrt(9 * mode)), 3);
            if (cube > 0 && Math.Log(random.NextUniform()) < (normal * normal / 2) + (mode * (1 - cube + Math.Log(cube))))
            {
                return mode * cube;
            }
        }
    }
}
