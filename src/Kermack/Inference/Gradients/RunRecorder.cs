using System.Diagnostics;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Simulation;

namespace Kermack.Inference.Gradients;

/// <summary>Chooses the score of a draw as the run reaches it.</summary>
/// <param name="number">As <see cref="RecordedDraw.Number"/>.</param>
/// <param name="from">Its distribution.</param>
/// <param name="slots">What each of the <see cref="Slots"/> holds, the event's earlier draws included.</param>
internal delegate double ScoreChoice(int number, Scored from, double[] slots);

/// <summary>
/// Writes down a run as a list of linear maps, along which <see cref="Tangents"/> go forward and an <see cref="Adjoint"/> goes back.
/// A change whose time can move becomes three of them, as <see cref="Jumps"/> derives. It belongs to one thread.
/// </summary>
internal sealed class RunRecorder(LinearisedExperiment code) : IChangeObserver, IAssignmentObserver
{
    private readonly Slots _slots = code.Slots;
    private readonly double[] _values = new double[code.Slots.Count];
    private readonly double[] _point = new double[2 * code.Slots.States];
    private readonly double[] _rates = new double[code.Slots.States + 4];
    private readonly double[] _levels = new double[code.LevelValues?.OutputCount ?? 0];
    private readonly Kernel<double>? _levelKernel = code.LevelValues?.CreateKernel();
    private readonly Expr[] _leaves =
    [
        .. code.Plain.System.Layout.Compartments.Concat(code.Plain.System.Layout.Parameters).Select(name => Expr.Symbol(name)),
        Expr.Time,
    ];

    private Integrator? _integrator;
    private double[] _parameters = [];
    private int _stop;
    private bool _hasSegment;
    private bool _timeMoves;

    public List<RunEntry> Entries { get; } = [];

    /// <summary>Without it the draws are those of the run's own path.</summary>
    public ScoreChoice? Choice { get; set; }

    /// <summary>Starts a run, whose owner calls <see cref="Advanced"/> after each step.</summary>
    public Integrator Begin(Model model, SimulationOptions options)
    {
        Entries.Clear();
        Array.Clear(_values);
        (_stop, _hasSegment) = (0, false);
        Record(code.Start, model.AtStart());
        var field = new Field(model, CompiledModel.Of(model), readsConditionsLive: false)
        {
            Draws = options.Draws,
            AssignmentObserver = this,
        };
        _integrator = new Integrator(model, options, field, model.Values.State, null) { Observer = this, KeepsTroughs = false };
        _timeMoves = code.Start.Partials[^1].Length > 0;
        After(model.Start, _integrator.State.ToArray(), field);
        return _integrator;
    }

    public void Advanced()
    {
        TakeSegment();
        _hasSegment = false;
    }

    public void Before(double time, double[] state, Field field)
    {
        TakeSegment();
        if (_levelKernel is null)
        {
            return;
        }

        field.Rates(time, state, _rates);
        Array.Copy(state, _point, _slots.States);
        Array.Copy(_rates, 0, _point, _slots.States, _slots.States);
        Debug.Assert(code.LevelValues!.Fits(_point.Length, field.Parameters.Length, _levels.Length));
        _levelKernel(time, ref _point[0], ref field.Parameters[0], ref _levels[0]);
        int cause = Level.Cause(time, code.Levels, i => _levels[2 * i], i => _levels[(2 * i) + 1]);
        if (cause >= 0)
        {
            int first = (2 * code.Levels.Count) + code.LevelSlopes.Take(cause).Sum(partials => partials.Length);
            SlotTerm[] delay =
            [
                .. code.LevelSlopes[cause]
                    .Select((partial, at) => new SlotTerm(partial.Slot, -Finite(_levels[first + at]) / _levels[(2 * cause) + 1])),
            ];
            Entries.Add(new UpdateEntry([_slots.Time], [delay]));
            Shift(1);
            _timeMoves = true;
        }
    }

    public void After(double time, double[] state, Field field)
    {
        _parameters = [.. field.Parameters];
        if (_timeMoves)
        {
            field.Rates(time, state, _rates);
            Shift(-1);
            Entries.Add(
                new UpdateEntry(
                    [_slots.Time],
                    [
                        [],
                    ]
                )
            );
            _timeMoves = false;
        }
    }

    public void Assigning(int change, int occurrence, ExprFold<double> before, double[] scores)
    {
        LinearisedExperiment.Event linearised = code.Events[change];
        if (scores.Length > 0)
        {
            for (int slot = 0; slot < _leaves.Length; slot++)
            {
                _values[slot] = before[_leaves[slot]];
            }

            // An event's draws come one after another, so they can share one copy of the slots.
            (var draws, double[] values) = (new RecordedDraw[scores.Length], (double[])[.. _values]);
            for (int position = 0; position < draws.Length; position++)
            {
                LinearisedExperiment.Draw draw = linearised.Draws[position];
                (int number, int slot) = (code.Plain.Experiment.Scores.NumberOf(change, occurrence, position), _slots.Drawn(position));
                var from = new Scored(draw.Kind, Array.ConvertAll(draw.Arguments, argument => before[argument]));
                scores[position] = Choice?.Invoke(number, from, values) ?? scores[position];
                values[slot] = from.ValueAt(scores[position]);
                draws[position] = new RecordedDraw(number, slot, from, Sums(draw.Partials, before), scores[position], values);
            }

            Entries.Add(new DrawEntry(draws));
        }

        Record(linearised.Update, before);
    }

    public void Followed(ICollection<int> parameters, ExprFold<double> after)
    {
        foreach (LinearisedExperiment.Update follower in code.Followers)
        {
            if (parameters.Contains(follower.Targets[0] - _slots.States))
            {
                Record(follower, after);
            }
        }
    }

    /// <summary>A root or a power has no slope at an empty compartment. That compartment stays empty, so the slope may count as 0.</summary>
    public static double Finite(double slope) => double.IsFinite(slope) ? slope : 0;

    public static SlotTerm[][] Sums((int Slot, Expr Slope)[][] partials, ExprFold<double> value) =>
        Array.ConvertAll(partials, sum =>
            Array.ConvertAll(sum, partial => new SlotTerm(partial.Slot, Finite(partial.Slope.Literal ?? value[partial.Slope])))
        );

    private void Record(LinearisedExperiment.Update update, ExprFold<double> value) =>
        Entries.Add(new UpdateEntry(update.Targets, Sums(update.Partials, value)));

    private void Shift(int sign)
    {
        int[] states = [.. Enumerable.Range(0, _slots.States)];
        Entries.Add(
            new UpdateEntry(states, Array.ConvertAll(states, i => new SlotTerm[] { new(i, 1), new(_slots.Time, sign * _rates[i]) }))
        );
    }

    // A change comes at the end of a step and before its owner sees that step, so whichever is first takes it.
    private void TakeSegment()
    {
        if (_hasSegment)
        {
            return;
        }

        (Segment segment, int first) = (_integrator!.Segment, _stop);
        for (; _stop < code.Stops.Length && (code.Stops[_stop].Time < segment.End || segment.IsLast); _stop++)
        {
            foreach ((int slot, int state) in code.Stops[_stop].Kept)
            {
                _values[slot] = segment.Value(code.Stops[_stop].Time, state);
            }
        }

        double reach = segment.EndsAtCrossing ? (segment.End - segment.Start) / segment.Step : 1;
        Entries.Add(new StepEntry(segment.Start, segment.Step, reach, segment.Terms, [.. segment.Row(0)], _parameters, first, _stop));
        _hasSegment = true;
    }
}
