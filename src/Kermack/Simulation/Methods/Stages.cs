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
    public Stages(int count, int stride) => (_slopes, _stride) = (new double[count * stride], stride);

    public Span<double> this[int stage] => _slopes.AsSpan(stage * _stride, _stride);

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Vector(ref double first, nint at) => ref Unsafe.As<double, T>(ref Unsafe.Add(ref first, at));
}
