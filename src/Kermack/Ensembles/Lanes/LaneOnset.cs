using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Measures;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>An <see cref="OnsetFinder"/> for all lanes, with its rule about noise.</summary>
internal sealed unsafe class LaneOnset<T, TLanes>(ProbeCode code, LaneSegment<T, TLanes> segment) : LaneWindow<T, TLanes>(code, segment)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    // Infinite while the condition does not hold.
    private T _since;
    private T _isFirstPiece;
    private T _time;

    protected override void Reset(int lane) =>
        (At(ref _since, lane), At(ref _isFirstPiece, lane), At(ref _time, lane)) = (double.PositiveInfinity, LaneSet.True, double.NaN);

    protected override void Write(int lane, double* answer) => *answer = At(ref _time, lane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VisitInside(T lanes, T from, T to)
    {
        T holds = TLanes.AndNot(lanes, TLanes.Equal(Reader.At(from)[0], default));
        _since = TLanes.Blend(holds, TLanes.Min(_since, from), TLanes.Blend(lanes, TLanes.Broadcast(double.PositiveInfinity), _since));
        T doubtful = TLanes.AndNot(holds, TLanes.Or(_isFirstPiece, TLanes.And(Segment.EndsAtCrossing, TLanes.Equal(to, Segment.End))));
        Debug.Assert(
            TLanes.Bits(doubtful) == 0 || Code.Outputs.OutputCount == 2,
            "Each sample is the condition and whether it holds beyond noise."
        );
        T* samples = TLanes.Bits(doubtful) == 0 ? null : Reader.Between(from, to, OnsetFinder.SamplesInStep);
        for (int sample = 0; samples is not null && sample <= OnsetFinder.SamplesInStep; sample++)
        {
            doubtful = TLanes.And(doubtful, TLanes.Equal(samples[(2 * sample) + 1], default));
        }

        T isFound = TLanes.AndNot(holds, doubtful);
        (_time, _isFirstPiece) = (TLanes.Blend(isFound, _since, _time), TLanes.AndNot(_isFirstPiece, lanes));
        Active = TLanes.AndNot(Active, isFound);
    }
}
