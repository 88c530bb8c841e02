using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Ensembles.Lanes;

/// <summary>Reads a routine's outputs off the present segment. Each call overwrites the results of the last.</summary>
internal sealed unsafe class CurveReader<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const int MostTimes = 8;

    private readonly LaneSegment<T, TLanes> _segment;
    private readonly LaneMemory<T> _memory;
    private readonly Kernel<T> _kernel;
    private readonly int[] _states;
    private readonly int _pointLength;
    private readonly int _outputs;
    private readonly T* _parameters;
    private readonly T* _points;
    private readonly T* _values;

    public CurveReader(Routine routine, LaneSegment<T, TLanes> segment, int compartments, T* parameters)
    {
        (_segment, _kernel, _states) = (segment, routine.CreateKernel<T, TLanes>(), routine.StatesRead);
        (_pointLength, _outputs) = (2 * compartments, routine.OutputCount);
        _memory = new LaneMemory<T>(MostTimes * (1 + _pointLength + _outputs));
        _parameters = parameters;
        Times = _memory.First;
        _points = Times + MostTimes;
        _values = _points + (MostTimes * _pointLength);
        Debug.Assert(_memory.Holds(_values, MostTimes * _outputs));
    }

    public T* Times { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* At(T time)
    {
        *Times = time;
        return Read(1);
    }

    /// <summary>The outputs at evenly spaced times, from the first exactly to the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Between(T from, T to, int gaps)
    {
        Debug.Assert(gaps is >= 1 and < MostTimes);
        T gap = TLanes.Multiply(TLanes.Subtract(to, from), TLanes.Broadcast(1.0 / gaps)),
            number = default;
        for (int at = 0; at < gaps; at++, number = TLanes.Add(number, TLanes.Broadcast(1)))
        {
            Times[at] = TLanes.MultiplyAdd(number, gap, from);
        }

        Times[gaps] = to;
        return Read(gaps + 1);
    }

    /// <summary>The outputs at each of the first <see cref="Times"/>. Several at once keep the processor busier than one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public T* Read(int count)
    {
        Debug.Assert(count is >= 1 and <= MostTimes);
        foreach (int state in _states)
        {
            _segment.ValuesAndSlopes(state, Times, count, _points);
        }

        for (int at = 0; at < count; at++)
        {
            _kernel(Times[at], ref _points[at * _pointLength], ref *_parameters, ref _values[at * _outputs]);
        }

        return _values;
    }
}
