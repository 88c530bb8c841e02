using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Simulation;

/// <summary>An event that happened.</summary>
/// <param name="Time">When.</param>
/// <param name="Label">Its trigger, as the model writes it.</param>
public sealed record Occurrence(double Time, string Label);

/// <summary>
/// The one mechanism for events. Whatever triggers an event, the clock or a condition, it joins a queue with the time at
/// which it is due, and due events are carried out one at a time by rank, the conditions being read again after each.
/// Here events are due at once and ranked as written; a delay is a later due time, and a priority another rank.
/// </summary>
internal sealed class EventQueue
{
    private const int MostOccurrences = 1_000_000;

    private readonly Model _model;
    private readonly IReadOnlyList<ModelEvent> _events;
    private readonly Kernel<double> _conditions;
    private readonly PriorityQueue<int, (double Due, int Rank)> _queue = new();
    private readonly double[] _parameters;
    private readonly double[] _state;
    private readonly double[] _holds;
    private readonly bool[] _held;
    private readonly double[] _clockTimes;
    private readonly double[] _lastByClock;
    private readonly Dictionary<int, Expr> _followers = [];
    private readonly double _end;

    public EventQueue(Model model, Field field, double[] state, double end)
    {
        (_model, _events, _parameters, _state, _end) = (model, model.Parts.Events, field.Parameters, state, end);
        (_conditions, _holds, _held) = (field.Compiled.Triggers!.CreateKernel(), new double[_events.Count], new bool[_events.Count]);
        (_clockTimes, _lastByClock) = (new double[_events.Count], [.. _events.Select(_ => double.NegativeInfinity)]);
        foreach ((int slot, string name) in model.Layout.Parameters.Index())
        {
            if (model.Parts.Definitions[model.Layout.DefinitionAt(name)].Value is { } definition && definition.Uses(Op.Symbol))
            {
                _followers[slot] = definition;
            }
        }

        Reschedule(model.Start);
    }

    public List<Occurrence> Occurrences { get; } = [];

    /// <summary>When the clock next triggers an event, or one falls due.</summary>
    public double Next => Math.Min(_clockTimes.Min(), _queue.TryPeek(out _, out var first) ? first.Due : double.PositiveInfinity);

    /// <summary>Queues the events whose time has come and those whose condition has turned true.</summary>
    public void Trigger(double time)
    {
        _conditions(time, ref _state[0], ref _parameters[0], ref _holds[0]);
        for (int i = 0; i < _events.Count; i++)
        {
            if (_clockTimes[i] <= time || (_holds[i] != 0 && !_held[i]))
            {
                _queue.Enqueue(i, (time, i));
                _lastByClock[i] = time;
                _clockTimes[i] = ClockTime(i, time, Moment.Evaluator(_model, time, _state, _parameters));
            }

            _held[i] = _holds[i] != 0;
        }
    }

    public bool IsDue(double time) => _queue.TryPeek(out _, out var first) && first.Due <= time;

    /// <summary>Carries out the first due event, and tells whether it changed a parameter.</summary>
    public bool Execute(double time)
    {
        ModelEvent next = _events[_queue.Dequeue()];
        Occurrences.Add(new Occurrence(time, next.Label));
        CheckProgress(time);
        ExprFold<double> before = Moment.Evaluator(_model, time, _state, _parameters);
        double[] values = [.. next.Assignments.Select(assignment => before[assignment.Value])];
        bool changesParameter = false;
        foreach ((Assignment assignment, double value) in next.Assignments.Zip(values))
        {
            Slot slot = _model.Layout[assignment.Target];
            (slot.Role == Role.Compartment ? _state : _parameters)[slot.Index] = double.IsFinite(value) ? value : throw new ComputationException(
                Code.UndefinedRate, $"The event '{next.Label}' makes {assignment.Target} {NumberText.Rounded(value)} at {When(time)}.", "Look for a division by zero.");
            if (slot.Role == Role.Parameter)
            {
                // Once given a value of its own, a parameter no longer follows its definition.
                _followers.Remove(slot.Index);
                changesParameter = true;
            }
        }

        if (changesParameter)
        {
            ExprFold<double> after = Moment.Evaluator(
                _model, time, _state, (slot, value) => _followers.TryGetValue(slot, out Expr? definition) ? value[definition] : _parameters[slot]);
            foreach ((int slot, Expr definition) in _followers)
            {
                _parameters[slot] = after[definition];
            }

            Reschedule(time);
        }

        return changesParameter;
    }

    private string When(double time) => Methods.Failures.When(_model, time);

    private void Reschedule(double time)
    {
        ExprFold<double> value = Moment.Evaluator(_model, time, _state, _parameters);
        for (int i = 0; i < _events.Count; i++)
        {
            _clockTimes[i] = ClockTime(i, time, value);
        }
    }

    // The first of an event's times that is not past and has not been used.
    private double ClockTime(int index, double now, ExprFold<double> value)
    {
        ModelEvent change = _events[index];
        bool IsAhead(double time) => time >= now && time > _lastByClock[index];
        if (change.Trigger.Times.Any(time => !double.IsFinite(value[time])) || (change.Trigger is Trigger.Every { Period: var gap } && value[gap] <= 0))
        {
            throw new InputException(Code.BadEvent, $"The event '{change.Label}' has no usable time.", "Times must be finite, and a period above zero.", change.Place);
        }

        if (change.Trigger is not Trigger.Every every)
        {
            return change.Trigger.Times.Select(time => value[time]).Where(IsAhead).DefaultIfEmpty(double.PositiveInfinity).Min();
        }

        (double period, double last) = (value[every.Period], Math.Min(_end, every.Until is null ? _end : value[every.Until]));
        double first = every.From is null ? _model.Start : value[every.From];
        if ((last - Math.Max(first, now)) / period > MostOccurrences)
        {
            throw Limits.Exceeded($"The event '{change.Label}' recurs too often", $"{NumberText.Count(MostOccurrences)} events in a run", "Write it as a flow.", change.Place);
        }

        var grid = new Grid(first, Math.Max(first, last) + (3 * period), period);
        long count = Math.Max(every.From is null ? 1 : 0, (long)((now - first) / period) - 1);
        while (count < grid.Gaps && !IsAhead(grid[count]))
        {
            count++;
        }

        return grid[count] <= last && IsAhead(grid[count]) ? grid[count] : double.PositiveInfinity;
    }

    // Events that set each other off take no time, or ever less of it.
    private void CheckProgress(double time)
    {
        int burst = 1000 + (2 * _events.Count);
        if (Occurrences.Count > MostOccurrences + _events.Count || (Occurrences.Count > burst && time - Occurrences[^burst].Time <= 1e-7 * (_end - _model.Start)))
        {
            string[] labels = [.. Occurrences[^500..].Select(occurrence => $"'{occurrence.Label}'").Distinct()];
            throw new ComputationException(
                Code.EndlessEvents,
                $"At {When(time)} the {(labels.Length == 1 ? $"event {labels[0]} sets itself" : $"events {Printable.List(labels)} set each other")} off without end.",
                "Leave a gap between the levels at which a measure starts and ends, as in: when I > 100: ... and when I < 50: ...");
        }
    }
}
