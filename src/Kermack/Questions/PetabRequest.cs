using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Formats.Petab;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Questions.Json;

namespace Kermack.Questions;

/// <summary>
/// Fits a PEtab problem. <see cref="SolverRequest.Set"/> replaces nominal values, and <see cref="SolverRequest.Scenario"/> names the
/// condition that measures are asked of.
/// </summary>
public sealed record PetabRequest : SolverRequest
{
    /// <summary>The problem's YAML file, which <see cref="Work.Files"/> opens with the files that it names.</summary>
    public string? File { get; init; }

    /// <summary>Whether to give the likelihood at the nominal values, with no search.</summary>
    public bool Evaluate { get; init; }

    /// <summary>Whether to sample the posterior.</summary>
    public bool Bayes { get; init; }

    /// <summary>The number of searches. By default they go on until several agree.</summary>
    public int? Starts { get; init; }

    /// <summary>The draws that each of the four chains keeps; by default 1,000.</summary>
    public int? Samples { get; init; }

    /// <inheritdoc/>
    public override PetabAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            (string Message, string Mend)? fault =
                File is null ? ("No PEtab problem is given.", "Name its .yaml file.")
                : Evaluate && (Bayes || Starts is not null)
                    ? (
                        $"{Mention.Evaluate} makes no search, so {(Bayes ? Mention.Bayes : Mention.Starts)} does not apply.",
                        "Drop one of the two."
                    )
                : Scenario.Count > 1 ? ("Measures are asked of one condition.", $"Give {Mention.Scenario} once.")
                : null;
            if (fault is var (message, mend))
            {
                throw new InputException(Code.BadCall, message, mend);
            }

            var aim = new PetabAim(
                Evaluate ? PetabPurpose.Evaluate
                : Bayes ? PetabPurpose.Sample
                : PetabPurpose.Search
            )
            {
                Nominal = NominalValues(),
                Condition = Scenario.Count > 0 ? Scenario[0] : null,
            };
            var problem = PetabProblem.Read(File!, new Beside(File!, work.FilesFor(File!)), aim);
            return new PetabAnswer(new PetabResult(problem, Fitting(problem.Model, work, Bayes, Starts, Samples)))
            {
                Title = Printable.Text(Title ?? problem.Model.Title ?? Path.GetFileNameWithoutExtension(File!)),
            };
        });

    private Dictionary<string, double> NominalValues()
    {
        Dictionary<string, double> values = [];
        foreach (string change in Set.SelectMany(list => list.Split(',')))
        {
            if (
                change.Split('=', StringSplitOptions.TrimEntries) is not [var id, var text]
                || PetabRow.Parse(text) is not double value
                || !double.IsFinite(value)
            )
            {
                throw new InputException(
                    Code.BadOption,
                    $"{Mention.Set} cannot take '{change}' for a PEtab problem.",
                    "Give an id and a number, as in k1=0.5."
                );
            }

            values[id] = value;
        }

        return values;
    }

    // A problem names its files from its own folder.
    private sealed class Beside(string file, IFileResolver files) : IFileResolver
    {
        public Stream Open(string path) => files.Open(Path.Combine(Path.GetDirectoryName(file) ?? "", path));
    }
}

/// <summary>A PEtab problem at its estimates, or at its nominal values.</summary>
public sealed record PetabAnswer : Answer
{
    // Bands need draws of all the unknowns, which for more than this take far longer than the fit.
    private const int MostBandedUnknowns = 12;

    internal PetabAnswer(PetabResult result) => Result = result;

    /// <summary>The logarithm of the likelihood.</summary>
    public double LogLikelihood => Result.LogLikelihood;

    /// <summary>The sum of the squared residuals.</summary>
    public double ChiSquared => Result.ChiSquared;

    /// <summary>The estimates, or the nominal values.</summary>
    public IReadOnlyDictionary<string, Estimate> Parameters =>
        Result.Fit?.Parameters
        ?? Result.Problem.Parameters.Evaluated.ToDictionary(pair => pair.Key, pair => new Estimate(pair.Value, null, null));

    /// <summary>The measures.</summary>
    public IReadOnlyDictionary<string, Estimate> Measures => Result.Measures;

    /// <summary>The model's value for each measurement, in the order of the files.</summary>
    public IReadOnlyList<double> Simulations => Array.ConvertAll(Result.Simulations, row => row.Value);

    /// <summary>As <see cref="FitAnswer.Draws"/>.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Draws => FitAnswer.DrawsOf(Result.Fit);

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings =>
        [.. Result.Fit?.Warnings ?? Result.Problem.Fit.Warnings, .. Result.Fit?.PredictionWarnings ?? []];

    internal PetabResult Result { get; }

    /// <summary>The prediction of each series, where there is one.</summary>
    internal Prediction[]? Bands() =>
        Result.Fit is { } fit && (fit.Chains is not null || fit.Problem.Unknowns.Count <= MostBandedUnknowns)
            ? [.. fit.Problem.Experiments.SelectMany(experiment => Prediction.Of(fit, experiment))]
            : null;

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        if (Result.Fit is { } fit)
        {
            FitJson.Write(json, fit);
        }
        else
        {
            json.WriteValue("log_likelihood", LogLikelihood);
            json.WriteValue("aic", 2 * (Parameters.Count - LogLikelihood));
            FitJson.WriteEstimates(json, "parameters", Parameters);
            FitJson.WriteEstimates(json, "measures", Measures);
            json.WriteNumber("observations", Result.Simulations.Length);
        }

        json.WriteValue("chi2", ChiSquared);
        json.WriteString("measures_condition", Result.Problem.Asked.Condition);
        json.WriteObjects("simulations", Result.Simulations, row =>
        {
            json.WriteString("observable", row.Measurement.Observable.Id);
            json.WriteString("condition", row.Measurement.Condition);
            json.WriteString("preequilibration", row.Measurement.Before is { Length: > 0 } before ? before : null);
            json.WriteValue("t", double.IsFinite(row.Measurement.Time) ? row.Measurement.Time : null);
            json.WriteValue("observed", row.Measurement.Value);
            json.WriteValue("fitted", row.Value);
            json.WriteValue("residual", row.Residual);
        });
    }
}
