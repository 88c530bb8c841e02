using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Simulation;
using Kermack.Simulation.Methods;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>The <see cref="Segment"/> of every lane's present step. Its polynomials are worked out only when a lane needs them.</summary>
internal sealed unsafe class LaneSegment<T, TLanes>(LanePlan plan, LaneStages<T, TLanes> stages)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly Segment _one = new(stages.Count) { Data = new double[8 * stages.Count] };
    private T _end;
    private T _endsAtCrossing;
    private T _isLast;
    private T _step;
    private T _perStep;
    private T _isSound;
    private bool _isKnown;

    public int Terms { get; } = plan.Interpolant is not null ? 8 : plan.Tableau == Tableau.Euler ? 2 : 4;

    public T Start { get; private set; }

    public ref T End => ref _end;

    public ref T EndsAtCrossing => ref _endsAtCrossing;

    public ref T IsLast => ref _isLast;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(T start, T end) => (Start, _end, _endsAtCrossing, _isKnown) = (start, end, default, false);

    /// <summary>Makes the polynomials, and returns the lanes in which they are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Interpolate()
    {
        if (_isKnown)
        {
            return _isSound;
        }

        if (plan.Interpolant is { } recipe)
        {
            stages.Interpolate(recipe, Start);
        }

        int count = stages.Count;
        T step = *stages[Rows.Step], zero = default;
        T* terms = stages[Rows.Terms], from = stages[Rows.State], to = stages[Rows.Next];
        T* firstSlope = stages[Rows.Slope], lastSlope = stages[plan.Tableau.Result], highest = stages[Rows.Terms + Terms - 1];
        for (int i = 0; i < count; i++)
        {
            T rise = TLanes.Subtract(to[i], from[i]), bend = TLanes.Subtract(TLanes.Multiply(step, firstSlope[i]), rise);
            (terms[i], terms[count + i], terms[(2 * count) + i]) = (from[i], rise, bend);
            terms[(3 * count) + i] = TLanes.Subtract(TLanes.Subtract(rise, TLanes.Multiply(step, lastSlope[i])), bend);
            zero = TLanes.Or(zero, TLanes.Subtract(highest[i], highest[i]));
        }

        // A step of no length is a constant, and any scale will do for it.
        _step = TLanes.Select(step, step, TLanes.Broadcast(1));
        (_perStep, _isSound, _isKnown) = (TLanes.Divide(TLanes.Broadcast(1), _step), TLanes.Equal(zero, default), true);
        return _isSound;
    }

    /// <summary>As <see cref="Segment.ValuesAndSlopes"/>, at a time for each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ValuesAndSlopes(T time, int[] states, T* both)
    {
        int count = stages.Count;
        T theta = TLanes.Multiply(TLanes.Subtract(time, Start), _perStep), rest = TLanes.Subtract(TLanes.Broadcast(1), theta);
        T* highest = stages[Rows.Terms + Terms - 1];
        foreach (int state in states)
        {
            T* term = highest + state;
            T slope = *term, value = TLanes.MultiplyAdd(theta, slope, *(term -= count));
            for (int left = Terms - 2; left > 0; left -= 2)
            {
                slope = TLanes.MultiplyAdd(rest, slope, TLanes.Negate(value));
                value = TLanes.MultiplyAdd(rest, value, *(term -= count));
                slope = TLanes.MultiplyAdd(theta, slope, value);
                value = TLanes.MultiplyAdd(theta, value, *(term -= count));
            }

            (both[state], both[count + state]) = (value, TLanes.Multiply(slope, _perStep));
        }
    }

    /// <summary>One lane's segment, for the scalar code. The next call overwrites it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Segment Of(int lane)
    {
        T start = Start;
        (_one.Start, _one.End, _one.Step, _one.Terms) = (At(ref start, lane), At(ref _end, lane), At(ref _step, lane), Terms);
        for (int term = 0; term < Terms; term++)
        {
            stages.Read(Rows.Terms + term, lane, _one.Row(term));
        }

        return _one;
    }
}

/// <summary>Reads a routine's outputs off the present segment.</summary>
internal sealed unsafe class CurveReader<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly LaneSegment<T, TLanes> _segment;
    private readonly LaneMemory<T> _memory;
    private readonly Kernel<T> _kernel;
    private readonly int[] _states;
    private readonly T* _parameters;
    private readonly T* _point;
    private readonly T* _values;

    public CurveReader(Routine routine, LaneSegment<T, TLanes> segment, int compartments, T* parameters)
    {
        (_segment, _kernel, _states) = (segment, routine.CreateKernel<T, TLanes>(), routine.StatesRead);
        _memory = new LaneMemory<T>((2 * compartments) + routine.OutputCount);
        _parameters = parameters;
        _point = _memory.First;
        _values = _point + (2 * compartments);
    }

    /// <summary>The next call overwrites them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T* At(T time)
    {
        _segment.ValuesAndSlopes(time, _states, _point);
        _kernel(time, ref *_point, ref *_parameters, ref *_values);
        return _values;
    }

    /// <summary>The time of one of several evenly spaced samples, the last being exactly the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sample(T from, T to, int sample, int samples) =>
        sample == samples ? to : TLanes.MultiplyAdd(TLanes.Subtract(to, from), TLanes.Broadcast((double)sample / samples), from);
}
