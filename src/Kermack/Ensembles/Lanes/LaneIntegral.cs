using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Measures;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>An <see cref="IntegralFinder"/> for all lanes. A piece is halved again only in the lanes that need it.</summary>
internal sealed unsafe class LaneIntegral<T, TLanes>(ProbeCode code, LaneSegment<T, TLanes> segment) : LaneWindow<T, TLanes>(code, segment)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly double[] _nodes = [-IntegralFinder.Outer, -IntegralFinder.Inner, 0, IntegralFinder.Inner, IntegralFinder.Outer];
    private readonly double[] _weights =
    [
        IntegralFinder.OuterWeight,
        IntegralFinder.InnerWeight,
        IntegralFinder.MiddleWeight,
        IntegralFinder.InnerWeight,
        IntegralFinder.OuterWeight,
    ];

    private T _value;
    private T _size;
    private T _splits;

    protected override void Reset(int lane) => (At(ref _value, lane), At(ref _size, lane)) = (0, 0);

    protected override void Write(int lane, double* answer) => *answer = At(ref _value, lane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VisitInside(T lanes, T from, T to)
    {
        (lanes, _splits) = (TLanes.AndNot(lanes, TLanes.Equal(from, to)), default);
        _value = TLanes.Add(_value, TLanes.And(lanes, Refined(lanes, from, to, Rule(from, to), IntegralFinder.MostHalvings)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Rule(T from, T to)
    {
        Debug.Assert(Code.Outputs.OutputCount == 1, "Each sample is one value.");
        T half = TLanes.Multiply(TLanes.Subtract(to, from), TLanes.Broadcast(0.5)),
            middle = TLanes.Add(from, half),
            sum = default;
        for (int i = 0; i < _nodes.Length; i++)
        {
            Reader.Times[i] = TLanes.MultiplyAdd(half, TLanes.Broadcast(_nodes[i]), middle);
        }

        T* values = Reader.Read(_nodes.Length);
        for (int i = 0; i < _nodes.Length; i++)
        {
            sum = TLanes.MultiplyAdd(values[i], TLanes.Broadcast(_weights[i]), sum);
        }

        return TLanes.Multiply(half, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Refined(T lanes, T from, T to, T whole, int halvings)
    {
        T middle = TLanes.MultiplyAdd(TLanes.Subtract(to, from), TLanes.Broadcast(0.5), from);
        T left = Rule(from, middle),
            right = Rule(middle, to),
            sum = TLanes.Add(left, right);
        _size = TLanes.Blend(lanes, TLanes.Max(TLanes.Add(TLanes.Abs(left), TLanes.Abs(right)), _size), _size);
        T differs = TLanes.Less(
            TLanes.Multiply(_size, TLanes.Broadcast(IntegralFinder.Agreement)),
            TLanes.Abs(TLanes.Subtract(sum, whole))
        );
        Doubtful = halvings == 0 ? TLanes.Or(Doubtful, lanes) : Doubtful;
        lanes = TLanes.And(TLanes.And(lanes, differs), TLanes.Less(_splits, TLanes.Broadcast(IntegralFinder.MostSplitsOfPiece)));
        if (halvings == 0 || TLanes.Bits(lanes) == 0)
        {
            return sum;
        }

        _splits = TLanes.Add(_splits, TLanes.And(lanes, TLanes.Broadcast(1)));
        T finer = TLanes.Add(Refined(lanes, from, middle, left, halvings - 1), Refined(lanes, middle, to, right, halvings - 1));
        return TLanes.Blend(lanes, finer, sum);
    }
}
