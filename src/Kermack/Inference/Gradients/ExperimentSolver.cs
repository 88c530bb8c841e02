using System.Diagnostics;
using System.Runtime.InteropServices;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Inference.Gradients;

/// <summary>Runs an experiment for given values of the unknowns. It belongs to one thread.</summary>
internal sealed class ExperimentSolver
{
    private const double LongestSettling = 1e10;

    private readonly CompiledExperiment _compiled;
    private readonly SimulationOptions _options;
    private readonly Kernel<double>[] _kernels;
    private readonly Jumps? _jumps;
    private readonly bool _hasDelays;
    private readonly bool _hasDraws;
    private readonly int _count;
    private readonly double[] _states;
    private readonly double[][] _parameters;
    private readonly double[] _point;
    private double[]? _solvedFor;

    public ExperimentSolver(CompiledExperiment compiled, SimulationOptions options)
    {
        (_compiled, _options, _count) = (compiled, options, compiled.System.Layout.Compartments.Length);
        _hasDelays = compiled.Experiment.Model.Parts.Events.Any(change => change.Delay is not null);
        _hasDraws = compiled.Experiment.Model.Parts.Events.Any(change => change.DrawCount > 0);
        _kernels = Array.ConvertAll(compiled.Readers, reader => reader.Routine.CreateKernel());
        _jumps = compiled.Conditions is null ? null : new Jumps(compiled.System, compiled.Conditions);
        (_states, _parameters) = (new double[compiled.Stops.Length * _count], new double[compiled.Stops.Length][]);
        _point = new double[
            (2 * _count) + compiled.System.Layout.Series.Count + compiled.Readers.Max(reader => reader.Series.Columns.Count)
        ];
        Results = Array.ConvertAll(compiled.Readers, reader => new double[reader.Ends.Length * 2 * compiled.Width]);
    }

    /// <summary>For each series, row after row: the centre and its derivatives, then the spread and its derivatives.</summary>
    public double[][] Results { get; }

    /// <summary>A run that needs more steps fails.</summary>
    public long MostSteps { get; init; } = 1_000_000;

    /// <summary>The steps of the last run.</summary>
    public long Steps { get; private set; }

    /// <summary>False after a delayed event, a slide along a switch or a compartment held at zero, which the sensitivities do not follow.</summary>
    public bool SlopesHold { get; private set; }

    /// <summary>Is shown each run, and chooses its draws.</summary>
    public RunRecorder? Recorder { get; init; }

    /// <param name="values">The unknowns, and then any scores of draws (<see cref="ScoreLayout"/>).</param>
    /// <param name="beyond">Gives the draws that have no score there; by default they take their medians.</param>
    /// <exception cref="KermackException">The model cannot be solved for these values.</exception>
    public void Solve(double[] values, DrawPath? beyond = null)
    {
        bool isSolved = _solvedFor is not null && !_hasDraws;
        foreach (int k in _compiled.System.Drivers)
        {
            isSolved = isSolved && _solvedFor![k] == values[k];
        }

        if (!isSolved)
        {
            _solvedFor = null;
            Run(values, _hasDraws ? _compiled.Experiment.Scores.Path(values, beyond) : null);
            _solvedFor = [.. values];
        }

        for (int at = 0; at < _kernels.Length; at++)
        {
            Read(_compiled.Readers[at], _kernels[at], values, Results[at]);
        }
    }

    /// <summary>Takes a run that was made elsewhere, so that <see cref="Solve"/> only reads it while the drivers keep their values.</summary>
    /// <param name="values">The unknowns.</param>
    /// <param name="run">For each stop, the state and then the parameters.</param>
    public void Adopt(double[] values, double[][] run)
    {
        for (int stop = 0; stop < run.Length; stop++)
        {
            Array.Copy(run[stop], 0, _states, stop * _count, _count);
            _parameters[stop] = run[stop][_count..];
        }

        _solvedFor = [.. values];
    }

    /// <summary>Works out a routine at each row of a series, in the last run.</summary>
    public void Read(CompiledExperiment.Reader reader, Kernel<double> kernel, double[] values, double[] results)
    {
        int width = reader.Routine.OutputCount;
        IReadOnlyList<Series> inputs = _compiled.System.Layout.Series;
        for (int row = 0; row < reader.Ends.Length; row++)
        {
            (int end, double time) = (reader.Ends[row], reader.Series.Times[row]);
            Array.Copy(_states, end * _count, _point, 0, _count);
            for (int i = 0; reader.Begins is not null && i < _count; i++)
            {
                _point[_count + i] = _point[i] - _states[(reader.Begins[row] * _count) + i];
            }

            for (int i = 0; i < inputs.Count + reader.Series.Columns.Count; i++)
            {
                _point[(2 * _count) + i] = i < inputs.Count ? inputs[i].At(time) : reader.Series.Columns[i - inputs.Count].Values[row];
            }

            Array.Copy(values, _parameters[end], _compiled.System.UnknownCount);
            Debug.Assert(reader.Routine.Fits(_point.Length, _parameters[end].Length, width));
            Debug.Assert((row + 1) * width <= results.Length);
            kernel(time, ref _point[0], ref MemoryMarshal.GetArrayDataReference(_parameters[end]), ref results[row * width]);
        }
    }

    private void Run(double[] values, DrawPath? draws)
    {
        (SlopesHold, Steps) = (!_hasDelays, 0);
        Model model = _compiled.System.At(values, _compiled.Settling is null ? null : Settled(values));
        double[] stops = _compiled.Stops;
        if (!model.Values.AreComplete || stops[0] < model.Start)
        {
            throw new ComputationException(Code.NoLikelihood, "A value at the start is undefined, or the run starts after the first row.");
        }

        int timed = double.IsFinite(stops[^1]) ? stops.Length : stops.Length - 1;
        double last = timed > 0 ? stops[timed - 1] : model.Start;
        double end =
            timed < stops.Length ? last + LongestSettling
            : last > model.Start ? last
            : last + 1;
        SimulationOptions options = _options with { Until = end, Draws = draws };
        Integrator integrator = Recorder?.Begin(model, options) ?? new(model, options) { Observer = _jumps, KeepsTroughs = false };
        Segment segment = integrator.Segment;
        for (int stop = 0; stop < stops.Length && Advance(integrator);)
        {
            Recorder?.Advanced();
            for (; stop < timed && (stops[stop] < segment.End || segment.IsLast); stop++)
            {
                segment.Values(stops[stop], _states.AsSpan(stop * _count, _count));
                _parameters[stop] = segment.Regime.Parameters;
            }

            if (stop == timed && timed < stops.Length)
            {
                AtRest(integrator, last, _count, "The run with a row at an infinite time").CopyTo(_states, stop * _count);
                _parameters[stop++] = segment.Regime.Parameters;
            }
        }
    }

    private bool Advance(Integrator integrator)
    {
        SlopesHold &= integrator.FirstSlide is null && !integrator.HasClamped;
        bool isEndless = _compiled.Settling is not null || double.IsInfinity(_compiled.Stops[^1]);
        return ++Steps < MostSteps || (_options.IsFixedStep && !isEndless)
            ? integrator.Advance()
            : throw new ComputationException(
                Code.Stalled,
                $"One run needs more than {NumberText.Count(MostSteps)} steps.",
                "Give first values nearer to the truth."
            );
    }

    // It gives the initial value for each place in the experiment's state.
    private Func<int, double?> Settled(double[] values)
    {
        SensitivityModel settling = _compiled.Settling!;
        Model model = settling.At(values);
        model.Values.RequireComplete();
        var integrator = new Integrator(model, _options with { Until = model.Start + LongestSettling })
        {
            Observer = _compiled.SettlingConditions is null ? null : new Jumps(settling, _compiled.SettlingConditions),
            KeepsTroughs = false,
        };
        Advance(integrator);
        double[] rest = AtRest(integrator, model.Start, model.Values.State.Length, "The run before the experiment");
        return place =>
            Math.DivRem(place, _compiled.System.StateCount) is var (block, state)
            && state < settling.StateCount
            && !_compiled.Experiment.Before!.Reset.Contains(model.Compartments[state])
                ? rest[(block * settling.StateCount) + state]
                : null;
    }

    // The state has settled once doubling the time since a moment in the current step changes nothing.
    private double[] AtRest(Integrator integrator, double since, int count, string run)
    {
        (double[] before, double[] now, double wait, double floor) = (new double[count], new double[count], 100, 0);
        integrator.Segment.Values(since, before);
        do
        {
            for (; since + wait < integrator.Segment.End; wait *= 2)
            {
                integrator.Segment.Values(since + wait, now);
                floor = Math.Max(floor, 1e-14 * before.Max(Math.Abs));
                if (now.Zip(before).All(pair => Math.Abs(pair.First - pair.Second) <= floor + (1e-8 * Math.Abs(pair.First))))
                {
                    return now;
                }

                now.CopyTo(before, 0);
            }
        } while (Advance(integrator));
        throw new ComputationException(Code.NoLikelihood, $"{run} reaches no steady state.");
    }
}
