using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Simulation;

/// <summary>
/// Keeps the modes that depend on time alone, and knows beforehand when the next one changes. The search bisects with
/// interval arithmetic, so it finds a window of any narrowness.
/// </summary>
internal sealed class TimeSwitches
{
    // Where bounds stay too wide to decide (0 written as sin(t) - sin(t)), the search falls back on sampling at this many points.
    private const int Samples = 4096;
    private const int Patience = 2000;

    private readonly CompiledSwitches _compiled;
    private readonly double[] _parameters;
    private readonly double[] _next;
    private readonly Interval[] _values;
    private readonly double _start;
    private readonly double _end;
    private readonly double _span;
    private readonly int _direction;
    private readonly bool _watchesTurns;
    private int _patience;

    public TimeSwitches(CompiledSwitches compiled, double[] parameters, double start, double end, bool watchesTurns)
    {
        (_compiled, _parameters, _start, _end, _watchesTurns) = (compiled, parameters, start, end, watchesTurns);
        (_span, _direction, _next) = (Math.Abs(end - start), end < start ? -1 : 1, new double[compiled.TimeTapes.Count]);
        _values = new Interval[_next.Length == 0 ? 0 : compiled.TimeTapes.Max(tape => tape.Code.Length)];
        Next = Never;
    }

    /// <summary>The first time at which a mode differs from its present value; infinitely far where none does.</summary>
    public double Next { get; private set; }

    /// <summary>What earlier runs with the same switches and span have found.</summary>
    public ClockMemory? Memory { get; init; }

    private double Never => _direction * double.PositiveInfinity;

    /// <summary>Sets the modes for a time, and looks ahead.</summary>
    /// <param name="time">The start, <see cref="Next"/>, or the time of an event.</param>
    /// <param name="afresh">Whether parameters may have changed, so that nothing known still holds.</param>
    public void MoveTo(double time, bool afresh)
    {
        int firstChanged = afresh ? 0 : int.MaxValue;
        Next = Never;
        for (int i = 0; i < _next.Length; i++)
        {
            Switch each = _compiled.Table.OfTime[i];
            Tape tape = _compiled.TimeTapes[i];
            if (each.Kind == SwitchKind.Turn && !_watchesTurns)
            {
                continue;
            }

            if (afresh || _next[i] == time || ReadsModeFrom(tape, firstChanged))
            {
                _next[i] = each.Series is { } series ? SetRow(series, each.Slot, time) : Set(each, tape, time);
                firstChanged = Math.Min(firstChanged, each.Slot);
            }

            Next = Sooner(Next, _next[i]);
        }
    }

    private static bool ReadsModeFrom(Tape tape, int slot)
    {
        foreach (Instruction instruction in tape.Code)
        {
            if (instruction.Opcode == Opcode.Parameter && instruction.A >= slot)
            {
                return true;
            }
        }

        return false;
    }

    private double Sooner(double one, double other) => _direction * one < _direction * other ? one : other;

    private double SetRow(Modeling.Series series, int slot, double time)
    {
        int row = series.RowAt(time);
        (_parameters[slot + 1], _parameters[slot + 2], _parameters[slot + 3]) = series.Piece(row);
        return _direction > 0 ? (row + 1 < series.Times.Length ? series.Times[row + 1] : Never)
            : row >= 0 ? Math.BitDecrement(series.Times[row])
            : Never;
    }

    private double Set(Switch each, Tape tape, double time)
    {
        _parameters[each.Slot] = ModeOver(each, tape, time, time).Low;
        if (Memory?.Recall(each.Slot, tape, time, _parameters) is double known)
        {
            return known;
        }

        _patience = Patience;
        double next =
            time == _end ? Never
            : each.Kind == SwitchKind.Turn ? NextTurn(each, tape, time)
            : FirstChangeByGuess(each, tape, time) ?? Never;
        Memory?.Keep(next);
        return next;
    }

    // On a plateau, as at the top of exp(t)/(1 + exp(t)), a slope is rounding noise and turns at every step of the last digit. Turns that
    // crowd together are passed over by growing gaps, up to a small part of the run so far, so that a later pulse is still met.
    private double NextTurn(Switch each, Tape tape, double from)
    {
        double unit = Math.Min(_span, 1),
            widest = Math.Min(Math.Max(Math.Abs(from - _start), unit) / 64, _span / 256);
        for (double gap = 1e-9 * Math.Max(Math.Abs(from), unit); ; gap *= 8)
        {
            double next = FirstChangeByGuess(each, tape, from) ?? Never;
            if (Math.Abs(next - from) > gap)
            {
                return next;
            }

            from += _direction * gap;
            if (_direction * (_end - from) <= 0)
            {
                return Never;
            }

            if (gap >= widest)
            {
                return from;
            }

            _parameters[each.Slot] = ModeOver(each, tape, from, from).Low;
        }
    }

    private Interval ModeOver(Switch each, Tape tape, double from, double to) =>
        Interval.Unary(
            each.Kind == SwitchKind.Floor ? Op.Floor : Op.Sign,
            Interval.Enclose(tape, new Interval(Math.Min(from, to), Math.Max(from, to)), _parameters, _values)
        );

    private bool Holds(Switch each, Tape tape, double from, double to) =>
        ModeOver(each, tape, from, to) is { IsPoint: true } mode && mode.Low.Equals(_parameters[each.Slot]);

    // Most arguments are straight lines, as in t > 30. Cutting the search closely around such a line's zero spares fifty halvings.
    private double? FirstChangeByGuess(Switch each, Tape tape, double from)
    {
        double first = Interval.Enclose(tape, Interval.Point(from), _parameters, _values).Low;
        double last = Interval.Enclose(tape, Interval.Point(_end), _parameters, _values).Low;
        double zero = from + ((_end - from) * (first / (first - last))),
            margin = _direction * 1e-15 * Math.Abs(zero);
        (double before, double after) = (_direction * (zero - margin - from) > 0 ? zero - margin : from, zero + margin);
        return _direction * (after - from) > 0 && _direction * (_end - after) > 0
            ? FirstChange(each, tape, from, before) ?? FirstChange(each, tape, before, after) ?? FirstChange(each, tape, after, _end)
            : FirstChange(each, tape, from, _end);
    }

    // The mode holds at "from".
    private double? FirstChange(Switch each, Tape tape, double from, double to)
    {
        double middle = from + ((to - from) / 2),
            width = Math.Abs(to - from);
        bool isLast = middle == from || middle == to || width < 1e-30 * _span;
        bool samples = isLast || (width * Samples < _span && --_patience < 0);
        if (Holds(each, tape, samples ? to : from, to))
        {
            return null;
        }

        return isLast ? to : FirstChange(each, tape, from, middle) ?? FirstChange(each, tape, middle, to);
    }
}
