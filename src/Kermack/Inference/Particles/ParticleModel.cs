using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Modeling;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>An experiment made ready for particles: how they move, what they add up, and where they stop. Threads share it.</summary>
internal sealed class ParticleModel
{
    private readonly ParticleTotals _totals;

    /// <param name="experiment">Its rows weigh the particles.</param>
    /// <param name="problem">The problem that it belongs to.</param>
    /// <param name="method">What is random.</param>
    /// <param name="options">The solver's options, or the length of a leap.</param>
    /// <param name="asked">What else is read off the particles.</param>
    /// <exception cref="InputException">Particles cannot follow the model.</exception>
    public ParticleModel(
        Experiment experiment,
        FitProblem problem,
        ChanceMethod method,
        SimulationOptions options,
        ParticleQuestions? asked = null
    )
    {
        (Experiment, asked) = (experiment, asked ?? new ParticleQuestions([], [], []));
        RequireResumable(experiment, problem, method);
        ObservedSeries[] all = [.. experiment.Series, .. asked.Predicted];
        double start = experiment.Model.Start;
        Times = [.. all.SelectMany(series => series.Times.Concat(series.Since ?? [])).Concat(asked.Times).Append(start).Distinct().Order()];
        _totals = new ParticleTotals(experiment.Model, method);
        Expr[][] formulas = [.. all.Select((series, at) => _totals.Counted(series, problem.Binding!, at % experiment.Series.Count))];
        Array.ForEach(asked.Subjects, subject => _totals.Add(subject, subject));
        Model = _totals.WithTotals();

        // The run must not end before its last stop, nor have no length.
        options = options with { Until = Times[^1] > start ? Times[^1] : start + 1 };
        if (_totals.Builder is { } builder)
        {
            var process = new JumpProcess(builder);
            var simulators = ChanceEngine.Simulators(new RunPlan(experiment.Model, options) { Chance = method }, process, null);
            (Moved, StateSize) = (experiment.Model, process.Size);
            NewMover = (method == ChanceMethod.Leap ? LeapMover.For(process, Moved, options) : null)
                ?? (() => new JumpMover(process, options, simulators));
        }
        else
        {
            (Moved, StateSize, NewMover) = (Model, Model.Compartments.Count, () => new EquationMover(Model.Compartments.Count, options));
        }

        Totals = new Routine(Moved.Layout, [.. _totals.Values, Expr.Zero], isHot: true);
        Readings = [.. all.Select((series, at) => new ParticleReading(series, formulas[at], _totals, Moved, StateSize))];
        int StopOf(double time) => Array.BinarySearch(Times, time);
        Open = new OpenPeriods(
            Readings.SelectMany(reading =>
                reading.Risen.SelectMany(total =>
                    reading.Series.Times.Select((time, row) => (total, StopOf(reading.Series.Since![row]), StopOf(time)))
                )
            ),
            StateSize
        );
        ILookup<int, Row> rows = Readings
            .SelectMany(
                (reading, series) =>
                    reading.Series.Times.Select(
                        (_, row) =>
                            new Row(
                                series,
                                row,
                                Array.ConvertAll(reading.Risen, total => Open.SlotOf(StopOf(reading.Series.Since![row]), total))
                            )
                    )
            )
            .ToLookup(row => StopOf(all[row.Series].Times[row.At]));
        Stops =
        [
            .. Times.Select(
                (time, stop) =>
                    new Stop(
                        time,
                        [.. rows[stop].Where(row => row.Series < experiment.Series.Count)],
                        [.. rows[stop].Where(row => row.Series >= experiment.Series.Count)],
                        [.. Open.KeptAt[stop]]
                    )
            ),
        ];
    }

    public Experiment Experiment { get; }

    /// <summary>The experiment's model, with a compartment for each total after its own.</summary>
    public Model Model { get; }

    /// <summary>The model that the movers run.</summary>
    public Model Moved { get; }

    public int StateSize { get; }

    public Func<IParticleMover> NewMover { get; }

    /// <summary>Each total, from a particle's state.</summary>
    public Routine Totals { get; }

    /// <summary>Those of the experiment's series, and then those of the predicted ones.</summary>
    public ParticleReading[] Readings { get; }

    public OpenPeriods Open { get; }

    /// <summary>The times of the stops, from the start.</summary>
    public double[] Times { get; }

    public Stop[] Stops { get; }

    public IReadOnlyList<Diagnostic> Warnings => _totals.Warnings;

    /// <summary>A model with values for the unknowns. Nothing is compiled.</summary>
    public Model At(Model model, double[] values)
    {
        Definition[] definitions = [.. model.Parts.Definitions];
        for (int k = 0; k < Experiment.UnknownCount; k++)
        {
            string name = Unknown.Symbol(k).Name;
            definitions[model.Layout.DefinitionAt(name)] = new Definition(name, Expr.Number(values[k]));
        }

        return Model.From(model.Parts with { Definitions = definitions }, model.Layout);
    }

    /// <summary>The compartment of <see cref="Model"/> that adds up one of the subjects that were asked for.</summary>
    public Expr TotalOf(Expr subject) => ParticleTotals.Symbol(_totals.Add(subject, subject));

    private static void RequireResumable(Experiment experiment, FitProblem problem, ChanceMethod method)
    {
        ModelParts parts = experiment.Model.Parts;
        var unknowns = new UnknownsBehind(experiment);
        (string Cause, string Mend)? fault =
            parts.Events.FirstOrDefault(change => change.Delay is not null) is { } late
                ? ($"the delay of the event '{late.Label}'", "Write the later time itself, or a stage that people pass through.")
            : unknowns.AtStart(parts.Start).Any() ? ("a start time that is fitted", "Fix the start, and fit the number infected there.")
            : method != ChanceMethod.Draws && parts.Compartments.Count > problem.Binding!.Model.Compartments.Count
                ? (
                    "a reporting delay in whole individuals",
                    "Write the delay as compartments that people pass through, and count those who leave the last."
                )
            : method == ChanceMethod.Draws && !problem.HasDraws
                ? (
                    "the equations of a model without draws, where all would be alike",
                    $"Add {Mention.Stochastic.With("exact")}, or a draw."
                )
            : null;
        if (fault is var (cause, mend))
        {
            throw new InputException(Code.UnfitForParticles, $"Particles cannot follow {cause}.", mend);
        }
    }

    /// <summary>A row of one of the <see cref="Readings"/>, with the slots in which the totals of its period's start were put by.</summary>
    internal sealed record Row(int Series, int At, int[] Kept);

    /// <summary>A time at which all particles wait. Its rows are read, and after them totals are put by for later rows.</summary>
    internal sealed record Stop(double Time, Row[] Observed, Row[] Predicted, (int Slot, int Total)[] Kept);
}

/// <summary>What is read off the particles besides their weights.</summary>
/// <param name="Predicted">A series without values for each of the experiment's, or none.</param>
/// <param name="Times">Further times at which they stop.</param>
/// <param name="Subjects">Further flows or rates that they add up.</param>
internal sealed record ParticleQuestions(IReadOnlyList<ObservedSeries> Predicted, double[] Times, Expr[] Subjects);
