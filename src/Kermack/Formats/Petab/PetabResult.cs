using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Language.Reading;
using Kermack.Modeling;

namespace Kermack.Formats.Petab;

/// <summary>What the model says of one measurement.</summary>
/// <param name="Measurement">The row.</param>
/// <param name="Value">The observable's value.</param>
/// <param name="Residual">How far the measurement lies above it, after any transformation, in units of the noise formula.</param>
internal sealed record Simulated(Measurement Measurement, double Value, double Residual);

/// <summary>A problem at its estimates, or at its nominal values.</summary>
internal sealed class PetabResult
{
    /// <exception cref="KermackException">The search fails, or the nominal values cannot give the data.</exception>
    public PetabResult(PetabProblem problem, FitOptions options)
    {
        Model model = problem.Model;
        Dictionary<string, Expr> measures = options
            .Measures.Distinct()
            .ToDictionary(text => text, text => Fragments.Measure(model, text, Mention.Measure));
        if (
            problem.Asked.Before.Length > 0
            && measures.FirstOrDefault(pair => pair.Value.Uses(Op.Call) || pair.Value.Uses(Op.Initial)).Key is { } ofRun
        )
        {
            throw new InputException(
                Code.UnsupportedPetab,
                $"{ofRun} is not supported in a run that follows a pre-equilibration.",
                "Ask for a formula in the parameters."
            );
        }

        (options.Solver with { Until = model.End }).Check(model);
        (Problem, Fit) = (problem, problem.Fit.Unknowns.Count > 0 ? Fitter.Fit(problem.Fit, options) : null);
        Likelihood = Fit?.Likelihood ?? new Likelihood(problem.Fit, options.Solver);
        Series = Fit?.Series ?? Likelihood.Fitted([]);
        LogLikelihood = Fit?.LogLikelihood ?? Nominal();
        Measures = Fit?.Measures
            ?? measures.ToDictionary(
                pair => pair.Key,
                pair => new Estimate(Fitter.Measure(() => model, pair.Value, options.Solver, isStrict: true), null, null)
            );

        Dictionary<PetabRow, Simulated> byRow = [];
        foreach ((FittedSeries fitted, Measurement[] rows) in Series.Zip(problem.SeriesRows))
        {
            // Laplace's standard deviation is √2 times its scale.
            (double[] residuals, double factor) = (
                fitted.Residuals,
                fitted.Series.Kind is NoiseKind.Laplace or NoiseKind.LogLaplace ? Math.Sqrt(2) : 1
            );
            foreach ((int at, Measurement row) in rows.Index())
            {
                byRow[row.Row] = new Simulated(row, fitted.Centres[at], factor * residuals[at]);
            }
        }

        Simulations = [.. problem.Measurements.Select(row => byRow[row.Row])];
    }

    public PetabProblem Problem { get; }

    /// <summary>Null at the nominal values.</summary>
    public FitResult? Fit { get; }

    public Likelihood Likelihood { get; }

    public List<FittedSeries> Series { get; }

    public double LogLikelihood { get; }

    public IReadOnlyDictionary<string, Estimate> Measures { get; }

    /// <summary>In the order of the measurement files.</summary>
    public Simulated[] Simulations { get; }

    public double ChiSquared => Simulations.Sum(row => row.Residual * row.Residual);

    private double Nominal()
    {
        foreach ((ObservedSeries series, double[] centres, double[] spreads) in Series)
        {
            for (int row = 0; row < centres.Length; row++)
            {
                if (
                    !double.IsFinite(Noise.Term(series.Kind, series.Values[row], centres[row], spreads[row]).Cost)
                    || (series.Kind is NoiseKind.LogNormal or NoiseKind.LogLaplace && centres[row] <= 0)
                )
                {
                    throw new InputException(
                        Code.NoNominalLikelihood,
                        $"At the nominal values this row has no likelihood: {series.Name} is {NumberText.Rounded(centres[row], 4)}, "
                            + $"with a noise of {NumberText.Rounded(spreads[row], 4)}.",
                        "The noise must be above 0, and so must an observable whose logarithm is taken.",
                        series.PlaceOf(row)
                    );
                }
            }
        }

        return -Likelihood.Cost([]);
    }
}
