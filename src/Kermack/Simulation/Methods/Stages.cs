using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kermack.Compilation;

namespace Kermack.Simulation.Methods;

/// <summary>The right-hand side for <see cref="Stages{T, TLanes}"/>, on vectors of plain numbers.</summary>
internal interface IRates<T>
{
    void Evaluate(T time, Span<double> state, Span<double> rates);
}

/// <summary>
/// The slopes of a Runge-Kutta step, and their weighted sums. The arithmetic is the same whatever shares a SIMD vector:
/// neighbouring compartments of one run with the step broadcast, or one compartment of several runs with a step each.
/// </summary>
internal sealed class Stages<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly double[] _slopes;
    private readonly int _stride;

    /// <param name="count">The number of stages.</param>
    /// <param name="stride">The numbers in a state, a whole number of vectors.</param>
    public Stages(int count, int stride)
    {
        Debug.Assert(stride % Lanes.Count<T>() == 0);
        (_slopes, _stride) = (new double[count * stride], stride);
    }

    public Span<double> this[int stage] => _slopes.AsSpan(stage * _stride, _stride);

    public void Clear() => Array.Clear(_slopes);

    /// <summary>Takes the stages from one number up to another, given the slopes of those before. The last one's state is left in point.</summary>
    public void Take<TRates>(
        Tableau tableau,
        int from,
        int to,
        T time,
        T step,
        ReadOnlySpan<double> state,
        Span<double> point,
        TRates rates
    )
        where TRates : struct, IRates<T>
    {
        for (int stage = from; stage <= to; stage++)
        {
            Combine(tableau.Rows[stage], step, state, point);
            rates.Evaluate(TLanes.Add(time, TLanes.Multiply(TLanes.Broadcast(tableau.Nodes[stage]), step)), point, this[stage]);
        }
    }

    /// <summary>result = start + factor * (weights · slopes), with an empty start for zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Combine(Weights weights, T factor, ReadOnlySpan<double> start, Span<double> result)
    {
        (int[] stages, double[] values) = (weights.Stages, weights.Values);
        Debug.Assert(values.Length == stages.Length && HasAll(stages));
        Debug.Assert(start.IsEmpty || start.Length >= _stride);
        if (LaneWidth.AvoidsVectors)
        {
            CombineSingly(weights, factor, start, result);
            return;
        }

        nint stride = _stride;
        ref double slopes = ref MemoryMarshal.GetArrayDataReference(_slopes);
        ref double weight = ref MemoryMarshal.GetArrayDataReference(values);
        ref double target = ref MemoryMarshal.GetReference(result[.._stride]);
        for (nint at = 0; at < stride; at += Lanes.Count<T>())
        {
            T sum = default;
            for (int term = 0; term < stages.Length; term++)
            {
                sum = TLanes.MultiplyAdd(
                    TLanes.Broadcast(Unsafe.Add(ref weight, term)),
                    Vector(ref slopes, (stages[term] * stride) + at),
                    sum
                );
            }

            // Not fused, so that Euler's old value + rate * step is the number that a calculator gives.
            sum = TLanes.Multiply(factor, sum);
            Vector(ref target, at) = start.IsEmpty ? sum : TLanes.Add(Vector(ref MemoryMarshal.GetReference(start), at), sum);
        }
    }

    /// <summary>Four rows of factor * (weights · slopes), one after another in result. The weights must use the same stages, which are read once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CombineFour(Weights[] weights, T factor, Span<double> result)
    {
        int[] stages = weights[0].Stages;
        Debug.Assert(HasAll(stages));
        Debug.Assert(
            weights is [_, var two, var three, var four]
                && stages.SequenceEqual(two.Stages)
                && stages.SequenceEqual(three.Stages)
                && stages.SequenceEqual(four.Stages)
        );
        if (LaneWidth.AvoidsVectors)
        {
            for (int row = 0; row < 4; row++)
            {
                CombineSingly(weights[row], factor, [], result[(row * _stride)..]);
            }

            return;
        }

        (double[] first, double[] second, double[] third, double[] fourth) = (
            weights[0].Values,
            weights[1].Values,
            weights[2].Values,
            weights[3].Values
        );
        nint stride = _stride;
        ref double slopes = ref MemoryMarshal.GetArrayDataReference(_slopes);
        ref double target = ref MemoryMarshal.GetReference(result[..(4 * _stride)]);
        for (nint at = 0; at < stride; at += Lanes.Count<T>())
        {
            (T a, T b, T c, T d) = (default, default, default, default);
            for (int term = 0; term < stages.Length; term++)
            {
                T slope = Vector(ref slopes, (stages[term] * stride) + at);
                a = TLanes.MultiplyAdd(TLanes.Broadcast(first[term]), slope, a);
                b = TLanes.MultiplyAdd(TLanes.Broadcast(second[term]), slope, b);
                c = TLanes.MultiplyAdd(TLanes.Broadcast(third[term]), slope, c);
                d = TLanes.MultiplyAdd(TLanes.Broadcast(fourth[term]), slope, d);
            }

            Vector(ref target, at) = TLanes.Multiply(factor, a);
            Vector(ref target, stride + at) = TLanes.Multiply(factor, b);
            Vector(ref target, (2 * stride) + at) = TLanes.Multiply(factor, c);
            Vector(ref target, (3 * stride) + at) = TLanes.Multiply(factor, d);
        }
    }

    private void CombineSingly(Weights weights, T factor, ReadOnlySpan<double> start, Span<double> result)
    {
        (int[] stages, double[] values, double[] slopes) = (weights.Stages, weights.Values, _slopes);
        (int stride, int lastLane) = (_stride, Lanes.Count<T>() - 1);
        for (int at = 0; at < stride; at++)
        {
            double sum = 0;
            for (int term = 0; term < stages.Length; term++)
            {
                sum = Math.FusedMultiplyAdd(values[term], slopes[(stages[term] * stride) + at], sum);
            }

            sum *= Lanes.At(ref factor, at & lastLane);
            result[at] = start.IsEmpty ? sum : start[at] + sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Vector(ref double first, nint at) => ref Unsafe.As<double, T>(ref Unsafe.Add(ref first, at));

    // Stages are listed in rising order.
    private bool HasAll(int[] stages) => stages.Length == 0 || (stages[^1] + 1) * _stride <= _slopes.Length;
}
