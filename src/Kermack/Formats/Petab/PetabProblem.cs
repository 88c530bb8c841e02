using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Inference;
using Kermack.Modeling;

namespace Kermack.Formats.Petab;

internal enum PetabPurpose
{
    /// <summary>Every parameter has its nominal value, and there are no unknowns.</summary>
    Evaluate,
    Search,

    /// <summary>The objective priors hold, and may narrow the bounds.</summary>
    Sample,
}

/// <summary>What is wanted of a problem.</summary>
internal sealed record PetabAim(PetabPurpose Purpose)
{
    /// <summary>Replaces nominal values.</summary>
    public IReadOnlyDictionary<string, double> Nominal { get; init; } = new Dictionary<string, double>();

    /// <summary>The condition that measures are asked of; by default the first that is measured.</summary>
    public string? Condition { get; init; }
}

/// <summary>A fitting problem in PEtab version 1 (Schmiester and others 2021, PLoS Comput. Biol. 17:e1008646).</summary>
internal sealed class PetabProblem
{
    private readonly List<Experiment> _experiments = [];
    private readonly List<Measurement> _firstRows = [];
    private readonly List<Diagnostic> _modelWarnings = [];

    private PetabProblem(ProblemFile file, ParameterTable parameters) => (File, Parameters) = (file, parameters);

    public ProblemFile File { get; }

    public ParameterTable Parameters { get; }

    /// <summary>In the order of the files.</summary>
    public List<Measurement> Measurements { get; } = [];

    /// <summary>The rows of each of the fit's series.</summary>
    public List<Measurement[]> SeriesRows { get; } = [];

    public FitProblem Fit { get; private set; } = null!;

    /// <summary>A row of the run that measures are asked of.</summary>
    public Measurement Asked { get; private set; } = null!;

    /// <summary>The model of that run, with the first guesses.</summary>
    public Model Model => Fit.ModelAt([.. Fit.Unknowns.Select(unknown => unknown.Guess)]);

    /// <param name="path">The YAML file, as errors should call it.</param>
    /// <param name="files">Opens it by its bare name, and the files that it names.</param>
    /// <param name="request">What is wanted.</param>
    /// <exception cref="InputException">The problem is wrong, or needs what is not supported.</exception>
    public static PetabProblem Read(string path, IFileResolver files, PetabAim request) =>
        Problems.Gather(problems =>
        {
            var file = new ProblemFile(new NamedFile(files, Path.GetFileName(path), path));
            var problem = new PetabProblem(file, new ParameterTable(file.Parameters, request, problems));
            foreach (StudyFiles study in file.Studies.TakeWhile(_ => !problems.HasErrors))
            {
                problem.Add(study, problems);
            }

            return problems.HasErrors ? null : problem.Finished(request, problems);
        });

    // Each table is read only if those that it refers to are sound, so that one fault gives one error.
    private void Add(StudyFiles files, Problems problems)
    {
        var model = new PetabModel(files, Parameters, problems);
        Dictionary<string, Observable> observables = problems.HasErrors
            ? []
            : ObservableTable.Read(files.Observables, model, Parameters, problems);
        Measurement[] rows = problems.HasErrors ? [] : MeasurementTable.Read(files.Measurements, model, observables, problems);
        Measurements.AddRange(rows);
        _modelWarnings.AddRange(model.Warnings);
        ILookup<(string Condition, string Before), Measurement> runs = rows.ToLookup(row => (row.Condition, row.Before));
        string Name(Measurement row) =>
            row.Observable.Id
            + (runs.Count > 1 || File.Studies.Length > 1 ? $" in {row.Condition}" : "")
            + (row.Before.Length > 0 && runs.Count > 1 ? $" after {row.Before}" : "");
        foreach (IGrouping<(string Condition, string Before), Measurement> run in runs)
        {
            Measurement[][] gathered = MeasurementTable.Gathered(run);
            Experiment experiment = model.Run(
                run.Key.Condition,
                run.Key.Before,
                Array.ConvertAll(gathered, same => MeasurementTable.Series(Name(same[0]), same, model))
            );
            if (
                StartValues
                    .Missing((experiment.Before?.Model ?? experiment.Model).Parts)
                    .Concat(StartValues.Missing(experiment.Model.Parts))
                    .FirstOrDefault() is
                { } missing
            )
            {
                throw new InputException([
                    missing with
                    {
                        Mend = $"Give it one in the model, the parameter table or the condition {run.Key.Condition}.",
                    },
                ]);
            }

            _experiments.Add(experiment);
            _firstRows.Add(run.First());
            SeriesRows.AddRange(gathered);
        }
    }

    private PetabProblem Finished(PetabAim request, Problems problems)
    {
        if (Measurements.Count == 0)
        {
            throw new InputException(
                Code.BadPetabColumn,
                "The problem has no measurements.",
                "Add rows.",
                File.Studies[0].Measurements[0].Place
            );
        }

        if (Parameters.Unknowns.Count == 0 && request.Purpose != PetabPurpose.Evaluate)
        {
            throw new InputException(
                Code.BadPetabCell,
                "No parameter is marked for estimation.",
                $"Set estimate to 1 for some, or use {Mention.Evaluate}.",
                File.Parameters[0].Place
            );
        }

        int asked = _firstRows.FindIndex(row => row.Condition == (request.Condition ?? row.Condition));
        Asked =
            asked >= 0
                ? _firstRows[asked]
                : throw new InputException(
                    Code.BadPetabId,
                    $"Nothing is measured in a condition '{request.Condition}'.",
                    $"Use {Printable.List(_firstRows.Select(row => row.Condition).Distinct(), "or")}."
                );
        Model bound = _experiments[asked].Model;
        double last = _experiments[asked].Series.SelectMany(series => series.Times).Where(double.IsFinite).Append(0).Max();
        Model ModelAt(double[] values)
        {
            Definition[] definitions = [.. bound.Parts.Definitions];
            foreach ((int k, double value) in values.Index())
            {
                definitions[bound.Layout.DefinitionAt(Unknown.Symbol(k).Name)] = new Definition(Unknown.Symbol(k).Name, Expr.Number(value));
            }

            return Model.From(bound.Parts with { Definitions = definitions, End = last > 0 ? Expr.Number(last) : null }, bound.Layout);
        }

        Fit = new FitProblem(Parameters.Unknowns, _experiments, ModelAt)
        {
            Warnings = [.. _modelWarnings, .. problems.All, .. Parameters.Warnings()],
        };
        return this;
    }
}
