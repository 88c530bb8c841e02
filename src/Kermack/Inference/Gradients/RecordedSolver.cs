using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Simulation;
using Kermack.Simulation.Methods;

namespace Kermack.Inference.Gradients;

/// <summary>Solves an experiment once, and then differentiates that run in either direction. It belongs to one thread.</summary>
internal sealed class RecordedSolver
{
    private readonly RunRecorder _recorder;
    private readonly StepSlopes _step;
    private readonly Kernel<double>[] _kernels;
    private double[] _values = [];

    public RecordedSolver(LinearisedExperiment code, SimulationOptions options, long mostSteps)
    {
        (Code, _recorder) = (code, new RunRecorder(code));
        _step = new StepSlopes(code, options.IsFixedStep ? Tableau.Of(options.Method) : Dop853Coefficients.Tableau);
        Solver = new ExperimentSolver(code.Plain, Explicit(options)) { Recorder = _recorder, MostSteps = mostSteps };
        _kernels = Array.ConvertAll(code.Readings, reading => reading.Reader.Routine.CreateKernel());
        Partials = Array.ConvertAll(code.Readings, reading => new double[reading.Kept.Length * reading.Reader.Routine.OutputCount]);
    }

    public LinearisedExperiment Code { get; }

    public ExperimentSolver Solver { get; }

    public List<RunEntry> Entries => _recorder.Entries;

    private double[][] Partials { get; }

    private Adjoint Adjoint => field ??= new(Code, _step);

    private Tangents ByUnknowns => field ??= new(Code, _step, Code.Slots.States, Code.Plain.System.UnknownCount);

    private Tangents BySlots => field ??= new(Code, _step, 0, Code.Slots.Count);

    /// <summary>Only the steps of explicit methods are recorded.</summary>
    public static SimulationOptions Explicit(SimulationOptions options) =>
        options.Method == Method.Auto ? options with { Method = Method.Dop853 } : options;

    /// <summary>What keeps an experiment's runs from being recorded, as the end of a sentence; null if nothing does.</summary>
    public static string? Obstacle(CompiledExperiment code, SimulationOptions options) =>
        code.Settling is not null || double.IsInfinity(code.Stops[^1]) ? "a steady state"
        : options.Method == Method.Rodas ? "the method rodas"
        : options.IsFixedStep && CompiledModel.Of(code.System.Template).Switches.StateArguments is not null
            ? "a fixed step where a condition reads a compartment"
        : code.Experiment.Model.Parts.Events.FirstOrDefault(change => change.Delay is not null || change.UsesTriggerValues) is { } late
            ? $"the delay of the event '{late.Label}'"
        : null;

    /// <exception cref="Diagnostics.KermackException">The model cannot be solved for these values.</exception>
    public void Solve(double[] values, ScoreChoice? choice = null)
    {
        (_values, _recorder.Choice) = (values, choice);
        Solver.Solve(values);
    }

    /// <summary>The slope of the rows' costs by each unknown.</summary>
    /// <param name="terms">Each row's cost.</param>
    /// <param name="drawn">As for <see cref="Adjoint.Pull(List{RunEntry}, NoiseTerm[][], double[][], Action{RecordedDraw, double[]})"/>.</param>
    public double[] Gradient(NoiseTerm[][] terms, Action<RecordedDraw, double[]>? drawn = null)
    {
        ReadPartials();
        return Adjoint.Pull(Entries, terms, Partials, drawn).AsSpan(Code.Slots.States, Code.Plain.System.UnknownCount).ToArray();
    }

    /// <summary>The slopes of each row by the unknowns, in a run without draws.</summary>
    public Tangents RowSlopes() => Push(ByUnknowns, _ => { });

    /// <summary>The slopes of each row by the slots as they were at the last draws before it, or at the start.</summary>
    /// <param name="reached">Is called at each entry before it is passed, with the slopes of the slots up to there.</param>
    public Tangents RowSlopesByStage(Action<RunEntry, Tangents> reached) => Push(BySlots, entry => reached(entry, BySlots));

    private Tangents Push(Tangents tangents, Action<RunEntry> reached)
    {
        ReadPartials();
        tangents.Restart();
        foreach (RunEntry entry in Entries)
        {
            reached(entry);
            if (entry is DrawEntry)
            {
                tangents.Restart();
            }
            else
            {
                tangents.Push(entry, Partials);
            }
        }

        return tangents;
    }

    private void ReadPartials()
    {
        for (int at = 0; at < Partials.Length; at++)
        {
            Solver.Read(Code.Readings[at].Reader, _kernels[at], _values, Partials[at]);
            Partials[at] = Vectors.AreFinite(Partials[at]) ? Partials[at] : Array.ConvertAll(Partials[at], RunRecorder.Finite);
        }
    }
}
