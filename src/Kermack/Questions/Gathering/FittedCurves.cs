using Kermack.Algebra;
using Kermack.Formats.Petab;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Gradients;
using Kermack.Simulation;

namespace Kermack.Questions.Gathering;

/// <summary>What a model says of each observed series, also between the rows.</summary>
internal static class FittedCurves
{
    private const int PointsOfFit = 300;
    private const int PointsOfPetab = 200;

    /// <summary>The expected values at the estimates. A series that takes numbers from its rows, or from particles, has them only there.</summary>
    public static (double[] Times, double[] Values)[] Of(FitResult fit)
    {
        static ObservedSeries Finer(ObservedSeries series)
        {
            int parts = Math.Max(1, PointsOfFit / series.Times.Length);
            double[] Divided(double[] times) =>
                [
                    .. times
                        .Zip(times.Skip(1))
                        .SelectMany(gap =>
                            Enumerable.Range(0, parts).Select(part => gap.First + ((gap.Second - gap.First) * part / parts))
                        ),
                    times[^1],
                ];
            return series.Columns.Count > 0
                ? series
                : series with
                {
                    Times = Divided(series.Times),
                    Since = series.Since is null ? null : Divided(series.Since),
                };
        }

        Experiment experiment = fit.Problem.Experiments[0];
        return fit.Filter is not null
            ? [.. fit.Series.Select(fitted => (fitted.Series.Times, fitted.Expected))]
            : Expected(experiment with { Series = [.. experiment.Series.Select(Finer)] }, fit.Values, fit.Likelihood.Options);
    }

    /// <summary>The expected values at the rows, with the values from which a fit would start.</summary>
    public static (double[] Times, double[] Values)[] AtGuess(DataBinding binding) =>
        Expected(
            binding.Problem.Experiments[0],
            [.. binding.Problem.Unknowns.Select(unknown => unknown.Guess)],
            new Likelihood(binding.Problem, new SimulationOptions()).Options
        );

    /// <summary>The observables. A series has no curve if it has one time only, or if its formula takes numbers from its rows.</summary>
    public static IEnumerable<(double[] Times, double[] Values)> Of(PetabResult result, Experiment experiment)
    {
        static ObservedSeries? Finer(ObservedSeries series) =>
            Array.FindAll(series.Times, double.IsFinite) is [var first, .., var last]
            && last > first
            && !series.Columns.Any(column => series.Centre.Nodes().Contains(column.Symbol))
                ? series with
                {
                    Times = [.. Enumerable.Range(0, PointsOfPetab + 1).Select(at => first + ((last - first) * at / PointsOfPetab))],
                    Spread = Expr.One,
                    Columns = [],
                }
                : null;

        ObservedSeries?[] finer = [.. experiment.Series.Select(Finer)];
        experiment = experiment with { Series = [.. finer.Zip(experiment.Series, (fine, own) => fine ?? own)] };
        return finer.Zip(Solved(experiment, result.Fit?.Values ?? [], result.Likelihood.Options).Results, (series, rows) =>
            (series?.Times ?? [], series?.Times.Select((_, row) => rows[2 * row]).ToArray() ?? [])
        );
    }

    private static (double[] Times, double[] Values)[] Expected(Experiment experiment, double[] values, SimulationOptions options) =>
        [
            .. experiment.Series.Zip(Solved(experiment, values, options).Results, (series, rows) =>
                (series.Times, series.Times.Select((_, row) => Noise.Expected(series.Kind, rows[2 * row], rows[(2 * row) + 1])).ToArray())
            ),
        ];

    private static ExperimentSolver Solved(Experiment experiment, double[] values, SimulationOptions options)
    {
        var solver = new ExperimentSolver(new CompiledExperiment(experiment, Wanted.None), options);
        solver.Solve(values);
        return solver;
    }
}
