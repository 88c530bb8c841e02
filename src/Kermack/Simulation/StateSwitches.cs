using Kermack.Compilation;
using Debug = System.Diagnostics.Debug;

namespace Kermack.Simulation;

/// <summary>Keeps the modes that depend on compartments, and locates on the continuous solution where the next one changes.</summary>
internal sealed class StateSwitches
{
    public const int SamplesInStep = 6;

    private readonly List<Switch> _switches;
    private readonly Routine _routine;
    private readonly Kernel<double> _kernel;
    private readonly double[] _parameters;
    private readonly double[] _point;
    private readonly double[] _now;
    private readonly double[] _before;
    private readonly double[] _after;
    private readonly double[] _offsets;
    private readonly int _count;

    public StateSwitches(CompiledSwitches compiled, double[] parameters)
    {
        (_switches, _routine, _parameters) = (compiled.Table.OfState, compiled.StateArguments!, parameters);
        (_count, _kernel, _point) = (_switches.Count, _routine.CreateKernel(), new double[2 * compiled.Table.Layout.Compartments.Length]);
        (_now, _before, _after, _offsets) = (new double[2 * _count], new double[2 * _count], new double[2 * _count], new double[_count]);
        IsIgnored = new bool[_count];
        Debug.Assert(_routine.Fits(_point.Length, _parameters.Length, _now.Length));
    }

    public IReadOnlyList<Switch> Switches => _switches;

    /// <summary>The switches whose changes are not looked for.</summary>
    public bool[] IsIgnored { get; }

    /// <summary>A further reason to stop, given the segment and a time.</summary>
    public Func<Segment, double, bool>? AlsoStops { get; set; }

    /// <summary>Each switch's argument at the last <see cref="Evaluate"/>, and then the slope of each.</summary>
    public ReadOnlySpan<double> Arguments => _now;

    public ref double Mode(int index) => ref _parameters[_switches[index].Slot];

    /// <summary>Computes the arguments at a state, and their slopes if the state's are given.</summary>
    public void Evaluate(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> slopes = default)
    {
        int half = _point.Length / 2;
        state[..half].CopyTo(_point);
        slopes[..Math.Min(slopes.Length, half)].CopyTo(_point.AsSpan(half));
        _kernel(time, ref _point[0], ref _parameters[0], ref _now[0]);
    }

    /// <summary>Gives each mode the value that its argument has.</summary>
    /// <param name="time">The time.</param>
    /// <param name="state">The state.</param>
    /// <param name="unless">Arguments from before an event; a switch whose argument is still the same keeps its mode.</param>
    public void Reset(double time, ReadOnlySpan<double> state, ReadOnlySpan<double> unless = default)
    {
        // Each round settles one more level of nesting.
        for (bool changed = true; changed;)
        {
            changed = false;
            Evaluate(time, state);
            for (int i = 0; i < _count; i++)
            {
                if (unless.IsEmpty || unless[i] != _now[i])
                {
                    changed |= !Mode(i).Equals(ModeOf(i));
                    (Mode(i), _offsets[i]) = (ModeOf(i), 0);
                }
            }
        }
    }

    /// <summary>The mode that a switch's last evaluated argument gives.</summary>
    public double ModeOf(int index) =>
        _now[index] is var x && double.IsNaN(x) ? 0
        : _switches[index].Kind == SwitchKind.Floor ? Math.Floor(x)
        : Math.Sign(x);

    /// <summary>Whether the last evaluated argument has left its mode. A sign must be crossed; touching zero is not enough.</summary>
    public bool HasLeft(int index) => !IsIgnored[index] && Margin(index, _now) < 0;

    /// <summary>Lets a switch count as inside its mode where it stands, though rounding may have left it just outside.</summary>
    public void Forgive(int index) => _offsets[index] += Math.Min(0, 2 * Margin(index, _now));

    public void Change(int index) => (Mode(index), _offsets[index]) = (ModeOf(index), 0);

    /// <summary>The first time in a stretch of a segment at which a switch has left its mode, if there is one.</summary>
    public double? Locate(Segment segment, double from, double to)
    {
        Stops(segment, from);
        _now.CopyTo(_before, 0);
        double previous = from;
        for (int sample = 1; sample <= SamplesInStep; sample++)
        {
            double time = sample == SamplesInStep ? to : from + ((to - from) * sample / SamplesInStep);
            bool stops = Stops(segment, time);
            _now.CopyTo(_after, 0);
            double? stop = stops ? time : null;
            for (int i = 0; i < _count; i++)
            {
                // A brief excursion shows as a turn of the argument, near enough to the edge to have crossed it.
                (double first, double last) = (_before[_count + i], _after[_count + i]);
                if (
                    !IsIgnored[i]
                    && first * last < 0
                    && Margin(i, _before) < 2 * Math.Abs((time - previous) * (first - last))
                    && Turn(segment, i, previous, time, first) is var turn
                    && Stops(segment, turn)
                    && (stop is null || Math.Abs(turn - from) < Math.Abs(stop.Value - from))
                )
                {
                    stop = turn;
                }
            }

            if (stop is not null)
            {
                return Bisection.Edge(previous, stop.Value, (this, segment), static (context, at) =>
                    context.Item1.Stops(context.segment, at)
                );
            }

            _after.CopyTo(_before, 0);
            previous = time;
        }

        return null;
    }

    // How far inside its mode an argument is.
    private double Margin(int index, double[] arguments)
    {
        (double x, double mode) = (arguments[index], Mode(index));
        double margin =
            _switches[index].Kind == SwitchKind.Floor ? Math.Min(x - mode, Math.BitDecrement(mode + 1) - x)
            : mode == 0 ? -Math.Abs(x)
            : x * mode;
        return margin - _offsets[index];
    }

    private double Turn(Segment segment, int index, double from, double to, double firstSlope) =>
        Bisection.Edge(from, to, (this, segment, index, firstSlope), static (context, at) =>
        {
            context.Item1.EvaluateOn(context.segment, at);
            return context.Item1._now[context.Item1._count + context.index] * context.firstSlope <= 0;
        });

    private void EvaluateOn(Segment segment, double time)
    {
        segment.ValuesAndSlopes(time, _routine.StatesRead, _point);
        _kernel(time, ref _point[0], ref _parameters[0], ref _now[0]);
    }

    private bool Stops(Segment segment, double time)
    {
        bool stops = AlsoStops?.Invoke(segment, time) ?? false;
        EvaluateOn(segment, time);
        for (int i = 0; i < _count && !stops; i++)
        {
            stops = HasLeft(i);
        }

        return stops;
    }
}
