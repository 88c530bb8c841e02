using System.Runtime.CompilerServices;
using Kermack.Algebra;
using Kermack.Compilation;
using Kermack.Simulation;
using Debug = System.Diagnostics.Debug;

namespace Kermack.Ensembles.Lanes;

internal static class SwitchScreen
{
    /// <summary>For each switch of state, how far inside its mode the argument is, and the argument's slope. Null without any.</summary>
    public static Routine? Margins(SwitchTable table)
    {
        if (table.OfState.Count == 0)
        {
            return null;
        }

        ExprFold<Expr> slope = table.SlopesAlongCurve();
        List<Expr> outputs = [];
        foreach (Switch each in table.OfState)
        {
            (Expr x, Expr mode) = (each.Argument, Inputs.Parameter(each.Slot));
            Expr below = x - mode,
                above = mode + Expr.One - x;
            Expr margin =
                each.Kind == SwitchKind.Floor
                    ? Expr.If(Expr.Apply(Op.Less, above, below), above, below)
                    : Expr.If(mode, x * mode, Expr.If(x, -Expr.One, Expr.Number(double.MaxValue)));
            outputs.AddRange(margin, slope[x]);
        }

        return new Routine(table.Layout, outputs, isHot: true, isTuned: true);
    }
}

/// <summary>Takes the samples of <see cref="StateSwitches.Locate"/> in all lanes at once, to tell in which it is worth calling.</summary>
internal sealed unsafe class SwitchScreen<T, TLanes>(Routine margins, LaneSegment<T, TLanes> segment, int compartments, T* parameters)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly CurveReader<T, TLanes> _reader = new(margins, segment, compartments, parameters);
    private readonly int _width = margins.OutputCount;

    /// <summary>The lanes in which no switch leaves its mode between two times, nor turns near its edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Quiet(T from, T to)
    {
        Debug.Assert(_width % 2 == 0, "Each margin is followed by its slope.");
        T reach = TLanes.Multiply(TLanes.Subtract(to, from), TLanes.Broadcast(2.0 / StateSwitches.SamplesInStep));
        T* values = _reader.Between(from, to, StateSwitches.SamplesInStep);
        T isQuiet = TLanes.Equal(default, default);
        for (int at = 0; at < (StateSwitches.SamplesInStep + 1) * _width; at += 2)
        {
            T* now = values + at,
                before = at < _width ? now : now - _width;
            T turns = TLanes.Less(TLanes.Multiply(before[1], now[1]), default);
            T isNear = TLanes.Less(before[0], TLanes.Multiply(reach, TLanes.Abs(TLanes.Subtract(before[1], now[1]))));
            isQuiet = TLanes.And(isQuiet, TLanes.AndNot(TLanes.Less(default, now[0]), TLanes.And(turns, isNear)));
        }

        return isQuiet;
    }
}
