using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles.Sweeps;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Ensembles.Sensitivities;

/// <summary>A sensitivity analysis: local at the model's own values, and global where there are ranges to draw from.</summary>
internal sealed class SensitivityStudy
{
    private const long DefaultSamples = 4096;
    private const long FewestSamples = 16;

    private readonly Model _model;
    private readonly SimulationOptions _options;
    private readonly Variation[] _variations;
    private readonly List<(string Text, Expr Value)> _measures;

    /// <param name="model">The model, with the variations installed.</param>
    /// <param name="options">How it is solved.</param>
    /// <param name="variations">What to study; none for the elasticities of all parameters.</param>
    /// <param name="measures">At least one.</param>
    /// <param name="samples">How many to draw, if the user said.</param>
    /// <param name="seed">Asked for only if something is drawn.</param>
    /// <exception cref="InputException">These do not fit each other.</exception>
    public SensitivityStudy(
        Model model,
        SimulationOptions options,
        Variation[] variations,
        List<(string Text, Expr Value)> measures,
        long? samples,
        Func<ulong> seed
    )
    {
        (_model, _options, _variations, _measures) = (model, options, variations, measures);
        options.Check(model);
        bool isGlobal = Array.Exists(variations, each => each.Prior is not null);
        if (Array.Find(variations, each => each.Steps is not null || (each.Prior is null && (isGlobal || !each.HasOwnValue))) is { } wrong)
        {
            throw new InputException(
                Code.BadVariation,
                $"{wrong.Name} needs a range or a distribution to draw from.",
                $"Write it without a count, as in {wrong.Name}=0.1..0.5"
            );
        }

        if (Array.Find(variations, each => each.Tie is not null) is { Tie: { } tie } tied)
        {
            throw new InputException(
                Code.BadVariation,
                $"Sobol indices need independent values, but the bounds or the prior of {tied.Name} follow {Printable.List(tie.Names)}.",
                $"Give it a range of its own, as in {Mention.Vary.With($"\"{tied.Name}=LO..HI\"")}, or write it with a share or a deviation, and vary that.",
                tied.Stated!.Place
            );
        }

        if (samples is not null && (!isGlobal || samples < FewestSamples))
        {
            throw new InputException(
                Code.BadVariation,
                isGlobal
                    ? $"Sobol indices need at least {FewestSamples} samples."
                    : $"{Mention.Runs} is for Sobol indices, which need ranges.",
                isGlobal
                    ? $"Try {Mention.Runs.With("4096")}."
                    : $"Add {Mention.Vary.With("NAME=LO..HI")} for each value, or leave {Mention.Runs} out."
            );
        }

        if (isGlobal)
        {
            Samples = samples ?? DefaultSamples;
            Job.RequireWithinLimit(Samples * (variations.Length + 2.0));
            var design = new SaltelliDesign([.. variations.Select(each => each.Prior!)], Samples, seed());
            Job = SweepDesign.Checked(
                Job.Of(model, options, variations.Select(each => each.Input), measures, design, Samples * (variations.Length + 2))
            );
        }
    }

    /// <summary>The runs of the global part; null where there is none.</summary>
    public Job? Job { get; }

    public long Samples { get; }

    /// <param name="threads">For the elasticities.</param>
    /// <param name="run">Makes the runs of <see cref="Job"/>, and shows them to the sinks.</param>
    public SensitivityResult Conclude(int threads, Func<Job, IRowSink[], JobResult> run)
    {
        RunInput[] inputs = _variations.Length > 0 ? [.. _variations.Select(each => each.Input)] : Parameters();
        double noise = _options.IsFixedStep ? 1e-12 : 10 * (_options.RelativeTolerance ?? SimulationOptions.DefaultTolerance);
        SobolIndices[] indices = [.. _measures.Select((_, at) => new SobolIndices(inputs.Length, at, noise))];
        var correlations = new RankCorrelations(inputs.Length);
        List<Diagnostic> warnings = Job is null
            ? [.. _model.Warnings, .. Draws.MediansNote(_model)]
            : run(Job, [.. indices, correlations]).Warnings();
        double?[][]? elasticities = Local(inputs, threads, warnings);
        IReadOnlyList<Influence> Influences(int measure)
        {
            SobolIndices sobol = indices[measure];
            SampledValue?[]? partial = Job is null || !sobol.Varies ? null : correlations.Of(measure);
            warnings.AddRange(Job is null ? [] : Doubts(_measures[measure].Text, sobol));
            return
            [
                .. inputs.Select(
                    (input, at) =>
                        new Influence(input.NameIn(_model))
                        {
                            Elasticity = elasticities?[at][measure],
                            First = sobol.First(at),
                            Total = sobol.Total(at),
                            Prcc = partial?[at],
                        }
                ),
            ];
        }

        return new SensitivityResult(_measures.Select((measure, at) => (measure.Text, Influences(at))).ToDictionary(), warnings);
    }

    private RunInput[] Parameters() =>
        _model
            .Layout.Parameters.Where(name => !_model.Parts.Sizes.ContainsKey(name) && !IsCopy(name))
            .Select(name => new RunInput(name))
            .ToArray()
            is { Length: > 0 } all
            ? all
            : throw new InputException(
                Code.BadVariation,
                "The model has no parameters.",
                $"Name an initial value to study, as in {Mention.Vary.With("\"I(0)\"")}."
            );

    // SBML editors add a copy of a value, such as ModelValue_3, wherever a formula reads it at the start. The original's elasticity covers it.
    private bool IsCopy(string name) =>
        _model.Parts.Species.Count > 0
        && _model.MeaningAtStart(Expr.Symbol(name)) is { Op: Op.Symbol } original
        && _model.Layout[original.Name].Role == Role.Parameter;

    private double?[][]? Local(RunInput[] inputs, int threads, List<Diagnostic> warnings)
    {
        if (!Array.TrueForAll(_variations, each => each.HasOwnValue))
        {
            return null;
        }

        try
        {
            return new Elasticities(_model, _options, _measures).Of(inputs, threads, warnings);
        }
        catch (ComputationException failure) when (Job is not null)
        {
            string cause = failure.Diagnostics[0].MarkedMessage;
            warnings.Add(
                Diagnostic.Warning(Code.RoughMeasure, $"There are no elasticities, since the run at the model's own values fails. {cause}")
            );
            return null;
        }
    }

    private Diagnostic[] Doubts(string measure, SobolIndices indices)
    {
        string lacking = $"{measure} lacks a value in {NumberText.Count(indices.Lacking)} of {NumberText.Count(Samples)} samples";
        return indices.LacksTooMany ? [Diagnostic.Warning(Code.NoIndices, $"{lacking}, so it has no Sobol indices.", "Narrow the ranges.")]
            : !indices.Varies
                ? [Diagnostic.Warning(Code.NoIndices, $"{measure} does not vary over these ranges, so it has no Sobol indices.")]
            : indices.Lacking > 0 ? [Diagnostic.Warning(Code.UndefinedInRuns, $"{lacking}, which its Sobol indices leave out.")]
            : [];
    }
}
