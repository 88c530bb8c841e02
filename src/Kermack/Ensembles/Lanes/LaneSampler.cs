using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Simulation;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>A <see cref="Sampler"/> for all lanes: at the times of a grid, or without one at each lane's own time.</summary>
internal sealed unsafe class LaneSampler<T, TLanes>(ProbeCode code, LaneSegment<T, TLanes> segment, Grid? grid)
    : LaneProbe<T, TLanes>(code, segment)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly double*[] _answers = new double*[Count<T>()];
    private readonly int[] _rows = new int[Count<T>()];
    private readonly int _times = grid is null ? 1 : (int)grid.Gaps + 1;

    // Each value is written as it is read.
    public override void Finish(int lane) => _answers[lane] = null;

    protected override void Begin(int lane, double* answer)
    {
        _answers[lane] = answer;
        (_rows[lane], At(ref First, lane)) = (0, grid?[0] ?? At(ref First, lane));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Visit(T lanes, T from, T to)
    {
        int columns = Code.Outputs.OutputCount;
        uint waiting = TLanes.Bits(TLanes.And(lanes, Active));
        while ((waiting &= TLanes.Bits(TLanes.Or(TLanes.Less(First, to), Segment.IsLast))) != 0)
        {
            T* values = Reader.At(First);
            foreach (int lane in new LaneSet(waiting))
            {
                int row = _rows[lane]++;
                Debug.Assert(row < _times && _answers[lane] is not null);
                for (int column = 0; column < columns; column++)
                {
                    _answers[lane][(column * _times) + row] = At(ref values[column], lane);
                }

                if (row + 1 < _times)
                {
                    At(ref First, lane) = grid![row + 1];
                }
                else
                {
                    (At(ref Active, lane), waiting) = (0, waiting & ~(1u << lane));
                }
            }
        }
    }
}
