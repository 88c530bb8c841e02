using System.Diagnostics;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Modeling;
using Kermack.Simulation.Troughs;

namespace Kermack.Simulation;

/// <summary>An event that happened.</summary>
/// <param name="Time">When.</param>
/// <param name="Label">Its trigger, as the model writes it.</param>
public sealed record Occurrence(double Time, string Label);

/// <summary>
/// The one mechanism for events. Whatever triggers an event, the clock or a condition, it joins a queue with the time at
/// which it is due, and due events are carried out one at a time, the conditions being read again after each. They go by
/// priority and otherwise as written. This is the scheme of SBML level 3 (section 4.12 of its specification).
/// </summary>
internal sealed class EventQueue
{
    private const int MostOccurrences = 1_000_000;

    private readonly Model _model;
    private readonly Field _field;
    private readonly IReadOnlyList<ModelEvent> _events;
    private readonly Kernel<double> _conditions;
    private readonly PriorityQueue<Pending, (double Due, long Order)> _waiting = new();
    private readonly List<Pending> _due = [];
    private readonly int[] _lapses;
    private readonly int[] _counts;
    private readonly int[] _movable;
    private readonly int[] _drawCounts;
    private readonly Expr[][] _times;
    private readonly Grid?[] _grids;
    private readonly ExprFold<double> _now;
    private readonly double[] _parameters;
    private readonly double[] _state;
    private readonly double[] _holds;
    private readonly bool[] _held;
    private readonly double[] _clockTimes;
    private readonly double[] _lastByClock;
    private readonly Dictionary<int, Expr> _followers = [];
    private readonly KeyValuePair<int, Expr>[] _everFollowers;
    private readonly double _end;
    private double _time;
    private double _nextByClock;
    private long _triggered;
    private Random? _coin;

    public EventQueue(Model model, Field field, double[] state, double end)
    {
        (_model, _events, _parameters, _state, _end) = (model, model.Parts.Events, field.Parameters, state, end);
        (_field, _grids) = (field, new Grid?[_events.Count]);
        (_drawCounts, _times) = (
            [.. _events.Select(change => change.DrawCount)],
            [.. _events.Select(change => change.Trigger.Times.ToArray())]
        );
        _now = Moment.Evaluator(model, () => _time, state, (slot, _) => _parameters[slot]);
        (_conditions, _holds, _held) = (field.Compiled.Triggers!.CreateKernel(), new double[_events.Count], new bool[_events.Count]);
        Debug.Assert(field.Compiled.Triggers.Fits(_state.Length, _parameters.Length, _holds.Length));
        (_clockTimes, _lastByClock) = (new double[_events.Count], [.. _events.Select(_ => double.NegativeInfinity)]);
        (_lapses, _counts) = (new int[_events.Count], new int[_events.Count]);
        for (int i = 0; i < _events.Count; i++)
        {
            _held[i] = _events[i].Trigger is Trigger.When { SkipsStart: true };
        }

        HashSet<string> assigned = [.. _events.SelectMany(change => change.Assignments).Select(each => each.Target)];
        foreach ((int slot, string name) in model.Layout.Parameters.Index())
        {
            if (model.Parts.Definitions[model.Layout.DefinitionAt(name)].Value is { } definition && definition.Uses(Op.Symbol))
            {
                _followers[slot] = definition;
            }
        }

        _everFollowers = [.. _followers.Where(follower => assigned.Contains(model.Layout.Parameters[follower.Key]))];
        int[] all = [.. Enumerable.Range(0, _events.Count)];
        _movable = Array.FindAll(all, i => Array.Exists(_times[i], time => time.Uses(Op.Symbol)));
        Reschedule(model.Start, all);
    }

    public List<Occurrence> Occurrences { get; } = [];

    /// <summary>When the clock next triggers an event, or one falls due.</summary>
    public double Next => Math.Min(_nextByClock, _waiting.TryPeek(out _, out var first) ? first.Due : double.PositiveInfinity);

    /// <summary>The numbers that <see cref="Save"/> writes.</summary>
    public int MemorySize => (4 * _events.Count) + _everFollowers.Length;

    /// <summary>Writes all that it remembers of a run between two changes. No event may be waiting out a delay.</summary>
    public void Save(Span<double> memory)
    {
        Debug.Assert(_waiting.Count == 0 && _due.Count == 0);
        for (int i = 0, at = 0; i < _events.Count; i++, at += 4)
        {
            (memory[at], memory[at + 1], memory[at + 2], memory[at + 3]) = (_held[i] ? 1 : 0, _counts[i], _lastByClock[i], _clockTimes[i]);
        }

        for (int i = 0; i < _everFollowers.Length; i++)
        {
            memory[(4 * _events.Count) + i] = _followers.ContainsKey(_everFollowers[i].Key) ? 1 : 0;
        }
    }

    /// <summary>Takes up a run that was saved, whose state and parameters are already in place.</summary>
    public void Resume(ReadOnlySpan<double> memory, double time)
    {
        _waiting.Clear();
        _due.Clear();
        Occurrences.Clear();
        for (int i = 0, at = 0; i < _events.Count; i++, at += 4)
        {
            (_held[i], _counts[i], _lastByClock[i], _clockTimes[i]) = (
                memory[at] != 0,
                (int)memory[at + 1],
                memory[at + 2],
                memory[at + 3]
            );
        }

        for (int i = 0; i < _everFollowers.Length; i++)
        {
            (int slot, Expr definition) = _everFollowers[i];
            _ = memory[(4 * _events.Count) + i] == 0 ? _followers.Remove(slot) : _followers.TryAdd(slot, definition);
        }

        _nextByClock = _clockTimes.Min();
        Reschedule(time, _movable);
    }

    /// <summary>Queues the events whose time has come and those whose condition has turned true.</summary>
    public void Trigger(double time)
    {
        _conditions(time, ref _state[0], ref _parameters[0], ref _holds[0]);
        for (int i = 0; i < _events.Count; i++)
        {
            if (_clockTimes[i] <= time || (_holds[i] != 0 && !_held[i]))
            {
                ExprFold<double> value = At(time);
                Enqueue(i, time, value);
                _lastByClock[i] = time;
                _clockTimes[i] = ClockTime(i, time, value);
                _nextByClock = _clockTimes.Min();
            }
            else if (_held[i] && _holds[i] == 0 && _events[i].Trigger is Trigger.When { Lapses: true })
            {
                _lapses[i]++;
            }

            _held[i] = _holds[i] != 0;
        }
    }

    public bool IsDue(double time)
    {
        while (_waiting.TryPeek(out _, out var first) && first.Due <= time)
        {
            _due.Add(_waiting.Dequeue());
        }

        for (int at = _due.Count - 1; at >= 0; at--)
        {
            if (_due[at].Lapses != _lapses[_due[at].Event])
            {
                _due.RemoveAt(at);
            }
        }

        return _due.Count > 0;
    }

    /// <summary>Carries out the first due event, and tells whether it changed a parameter.</summary>
    /// <param name="time">The time.</param>
    /// <param name="troughs">Is shown the event first.</param>
    public bool Execute(double time, TroughKeeper? troughs = null)
    {
        ExprFold<double> before = At(time);
        Pending pending = TakeFirst(before);
        ModelEvent next = _events[pending.Event];
        Occurrences.Add(new Occurrence(time, next.Label));
        CheckProgress(time);
        double[] scores = _drawCounts[pending.Event] is > 0 and int draws ? new double[draws] : [];
        for (int position = 0; position < scores.Length; position++)
        {
            scores[position] = (_field.Draws ?? _model.Parts.Path)?.Invoke(pending.Event, _counts[pending.Event], position) ?? 0;
        }

        _field.AssignmentObserver?.Assigning(pending.Event, _counts[pending.Event], before, scores);
        _counts[pending.Event]++;
        troughs?.Apply(next, time, scores);
        IReadOnlyList<Assignment> assignments = pending.Frozen ?? next.Assignments;
        double[] values = new double[assignments.Count];
        for (int at = 0, drawn = 0; at < values.Length; at++)
        {
            Assignment each = assignments[at];
            values[at] = (each.IsDraw ? Drawn(next, each, before, scores[drawn++], time) : before[each.Value]) * before[each.Factor];
        }

        bool changesParameter = false;
        for (int at = 0; at < values.Length; at++)
        {
            (Assignment assignment, double value) = (next.Assignments[at], values[at]);
            Slot slot = _model.Layout[assignment.Target];
            (slot.Role == Role.Compartment ? _state : _parameters)[slot.Index] = double.IsFinite(value)
                ? value
                : throw new ComputationException(
                    Code.UndefinedRate,
                    $"The event '{next.Label}' makes {assignment.Target} {NumberText.Rounded(value)} at {When(time)}.",
                    "Look for a division by zero."
                );
            if (slot.Role == Role.Parameter)
            {
                // Once given a value of its own, a parameter no longer follows its definition.
                _followers.Remove(slot.Index);
                changesParameter = true;
            }
        }

        if (changesParameter && _followers.Count > 0)
        {
            ExprFold<double> after = Moment.Evaluator(_model, time, _state, (slot, value) =>
                _followers.TryGetValue(slot, out Expr? definition) ? value[definition] : _parameters[slot]
            );
            foreach ((int slot, Expr definition) in _followers)
            {
                _parameters[slot] = after[definition];
            }

            _field.AssignmentObserver?.Followed(_followers.Keys, after);
        }

        Reschedule(time, changesParameter ? _movable : []);

        return changesParameter;
    }

    // One interpreter serves every moment, since making one costs more than most events do. It forgets what it knew of the last.
    private ExprFold<double> At(double time)
    {
        _time = time;
        _now.Forget();
        return _now;
    }

    private string When(double time) => Methods.Failures.When(_model, time);

    private double Drawn(ModelEvent change, Assignment draw, ExprFold<double> value, double score, double time)
    {
        (PriorKind kind, double[] arguments) = (Draws.KindOf(draw.Value), Array.ConvertAll(draw.Value.Args, argument => value[argument]));
        return Draws.Value(kind, arguments, score) is var drawn && !double.IsNaN(drawn)
            ? drawn
            : throw new ComputationException(
                Code.BadDistribution,
                $"At {When(time)} the event '{change.Label}' draws {draw.Target} from {Prior.Of(kind, arguments)}, which is no distribution.",
                $"{draw.Value.Name} takes {Prior.Needs(kind)}"
            );
    }

    private void Enqueue(int index, double time, ExprFold<double> value)
    {
        ModelEvent change = _events[index];
        double delay = change.Delay is null ? 0 : value[change.Delay];
        if (!(delay >= 0))
        {
            throw new ComputationException(
                Code.BadEvent,
                $"At {When(time)} the delay of the event '{change.Label}' is {NumberText.Rounded(delay)}.",
                "A delay must be zero or more."
            );
        }

        Expr Now(Expr formula) =>
            formula.Op == Op.Draw ? formula.WithArgs(Array.ConvertAll(formula.Args, Now)) : Expr.Number(value[formula]);
        Assignment[]? frozen = change.UsesTriggerValues
            ? [.. change.Assignments.Select(each => each with { Value = Now(each.Value) })]
            : null;
        _waiting.Enqueue(new Pending(index, _lapses[index], frozen), (time + delay, _triggered++));
    }

    // Equal priorities are settled by lot, from a fixed seed so that a run can be repeated.
    private Pending TakeFirst(ExprFold<double> value)
    {
        (int first, int ties, double highest) = (0, 0, double.NegativeInfinity);
        for (int at = 0; at < _due.Count; at++)
        {
            Expr? stated = _events[_due[at].Event].Priority;
            double priority = stated is null ? double.NegativeInfinity : value[stated];
            if (priority > highest)
            {
                (first, ties, highest) = (at, 1, priority);
            }
            else if (
                priority == highest
                && (stated is null ? _due[at].Event < _due[first].Event : (_coin ??= new Random(1)).Next(++ties) == 0)
            )
            {
                first = at;
            }
        }

        Pending taken = _due[first];
        _due.RemoveAt(first);
        return taken;
    }

    private void Reschedule(double time, int[] events)
    {
        ExprFold<double>? value = null;
        foreach (int i in events)
        {
            _clockTimes[i] = ClockTime(i, time, value ??= At(time));
        }

        _nextByClock = events.Length > 0 ? _clockTimes.Min() : _nextByClock;
    }

    // The first of an event's times that is not past and has not been used.
    private double ClockTime(int index, double now, ExprFold<double> value)
    {
        ModelEvent change = _events[index];
        bool IsAhead(double time) => time >= now && time > _lastByClock[index];
        (double soonest, bool isUsable) = (
            double.PositiveInfinity,
            change.Trigger is not Trigger.Every { Period: var gap } || value[gap] > 0
        );
        foreach (Expr formula in _times[index])
        {
            double time = formula.Literal ?? value[formula];
            (soonest, isUsable) = (IsAhead(time) ? Math.Min(soonest, time) : soonest, isUsable && double.IsFinite(time));
        }

        if (!isUsable)
        {
            throw new InputException(
                Code.BadEvent,
                $"The event '{change.Label}' has no usable time.",
                "Times must be finite, and a period above zero.",
                change.Place
            );
        }

        if (change.Trigger is not Trigger.Every every)
        {
            return soonest;
        }

        (double period, double last) = (value[every.Period], Math.Min(_end, every.Until is null ? _end : value[every.Until]));
        double first = every.From is null ? _model.Start : value[every.From];
        if ((last - Math.Max(first, now)) / period > MostOccurrences)
        {
            throw Limits.Exceeded(
                $"The event '{change.Label}' recurs too often",
                $"{NumberText.Count(MostOccurrences)} events in a run",
                "Write it as a flow.",
                change.Place
            );
        }

        Grid grid = _grids[index] ?? new Grid(first, Math.Max(first, last) + (3 * period), period);
        _grids[index] = Array.IndexOf(_movable, index) < 0 ? grid : null;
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
        if (
            Occurrences.Count > MostOccurrences + _events.Count
            || (Occurrences.Count > burst && time - Occurrences[^burst].Time <= 1e-7 * (_end - _model.Start))
        )
        {
            string[] labels = [.. Occurrences[^500..].Select(occurrence => $"'{occurrence.Label}'").Distinct()];
            throw new ComputationException(
                Code.EndlessEvents,
                $"At {When(time)} the {(labels.Length == 1 ? $"event {labels[0]} sets itself" : $"events {Printable.List(labels)} set each other")} off without end.",
                "Leave a gap between the levels at which a measure starts and ends, as in: when I > 100: ... and when I < 50: ..."
            );
        }
    }

    // It is void once its event's condition has lapsed more often than when it was triggered.
    private readonly record struct Pending(int Event, int Lapses, Assignment[]? Frozen);
}
