using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Modeling;
using Kermack.Simulation.Watches;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>Tells which runs a <see cref="NegativeWatch"/> should see: those with a count of people below zero between two steps.</summary>
internal sealed unsafe class NegativeScreen<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly Model _model;
    private readonly LaneStages<T, TLanes> _stages;
    private readonly double[] _lowest;
    private readonly bool[] _isKnown;

    public NegativeScreen(LanePlan plan, LaneStages<T, TLanes> stages)
    {
        (_model, _stages, _lowest, _isKnown) = (plan.Run.Model, stages, new double[stages.Count], new bool[stages.Count]);
        Array.Fill(_lowest, -NegativeWatch.AbsoluteSlack(plan.Run));
    }

    /// <summary>Those of some lanes whose present state is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Among(uint lanes)
    {
        T* state = _stages[Rows.State];
        T isBelow = default;
        double[] lowest = _lowest;
        Debug.Assert(lowest.Length <= _stages.Stride, "The row of the state has an entry for each lowest value.");
        Debug.Assert(lanes >> Count<T>() == 0, "Only lanes that the vector has are asked about.");
        for (int i = 0; i < lowest.Length; i++)
        {
            isBelow = TLanes.Or(isBelow, TLanes.Less(state[i], TLanes.Broadcast(lowest[i])));
        }

        return (lanes & TLanes.Bits(isBelow)) == 0 ? 0 : Confirm(lanes);
    }

    // Telling counts from other variables is slow, so it waits until one is negative. The others then have no lowest value.
    private uint Confirm(uint lanes)
    {
        uint negative = 0;
        for (int i = 0; i < _lowest.Length; i++)
        {
            foreach (int lane in new LaneSet(lanes))
            {
                double value = At(ref _stages[Rows.State][i], lane);
                if (value < _lowest[i] && !_isKnown[i])
                {
                    _isKnown[i] = true;
                    _lowest[i] = Positivity.IsCount(_model, _model.Layout.Compartments[i]) ? _lowest[i] : double.MinValue;
                }

                negative |= value < _lowest[i] ? 1u << lane : 0;
            }
        }

        return negative;
    }
}
