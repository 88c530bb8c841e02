using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>The memory of a step in all lanes, and the means to carry out a <see cref="StepRecipe"/> in it.</summary>
internal sealed unsafe class LaneStages<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly LanePlan _plan;
    private readonly LaneMemory<T> _memory;
    private readonly T* _rows;
    private readonly Kernel<T>? _attempt;
    private Kernel<T>? _interpolant;
    private Kernel<T>? _rates;

    public LaneStages(LanePlan plan)
    {
        (_plan, Count, Stride) = (plan, plan.Rates.OutputCount, Rows.Stride(plan.Rates.OutputCount));
        _memory = new LaneMemory<T>((Rows.Count * (int)Stride) + plan.Compiled.Switches.Table.Size);
        _rows = _memory.First;
        Parameters = this[Rows.Count];
        _attempt = plan.Attempt.Fused?.CreateKernel<T, TLanes>();
        Debug.Assert(plan.Rates.Fits(Count, plan.Compiled.Switches.Table.Size, Count));
    }

    /// <summary>The number of compartments.</summary>
    public int Count { get; }

    public nint Stride { get; }

    public T* Parameters { get; }

    public T* this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Debug.Assert(row is >= 0 and <= Rows.Count, "The parameters follow the last row.");
            return _rows + (row * Stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Attempt(T time) => Take(_plan.Attempt, _attempt, time);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Interpolate(StepRecipe recipe, T time) => Take(recipe, _interpolant ??= recipe.Fused?.CreateKernel<T, TLanes>(), time);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int row, int lane, Span<double> values)
    {
        Debug.Assert(row < Rows.Count);
        for (int i = 0; i < Count; i++)
        {
            values[i] = At(ref this[row][i], lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int row, int lane, ReadOnlySpan<double> values)
    {
        T* target = this[row];
        Debug.Assert(_memory.Holds(target, values.Length) && (row == Rows.Count || values.Length <= Count));
        for (int i = 0; i < values.Length; i++)
        {
            At(ref target[i], lane) = values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(StepRecipe recipe, Kernel<T>? fused, T time)
    {
        if (fused is null)
        {
            TakeInLoops(recipe, time);
        }
        else
        {
            fused(time, ref *_rows, ref *Parameters, ref *_rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeInLoops(StepRecipe recipe, T time)
    {
        Kernel<T> rates = _rates ??= _plan.Rates.CreateKernel<T, TLanes>();
        foreach (RowSum sum in recipe.Sums)
        {
            Combine(sum.Weights.Stages, sum.Weights.Values, this[sum.Target], sum.Stage is null ? this[Rows.Zero] : this[Rows.State]);
            if (sum.Stage is int stage)
            {
                T then = TLanes.MultiplyAdd(TLanes.Broadcast(sum.Node), *this[Rows.Step], time);
                rates(then, ref *this[sum.Target], ref *Parameters, ref *this[stage]);
            }
        }
    }

    // Four sums at a time keep the multipliers busy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(int[] stages, double[] weights, T* target, T* start)
    {
        T step = *this[Rows.Step];
        (nint stride, nint count) = (Stride, Count);
        Debug.Assert((count + 3) / 4 * 4 <= stride, "A row has room for whole fours.");
        Debug.Assert(_memory.Holds(target, stride) && _memory.Holds(start, stride));
        Debug.Assert(Array.TrueForAll(stages, static stage => stage is >= 0 and < Rows.State));
        for (T* first = _rows; count > 0; count -= 4, first += 4, target += 4, start += 4)
        {
            T a = default,
                b = default,
                c = default,
                d = default;
            for (int term = 0; term < stages.Length; term++)
            {
                T weight = TLanes.Broadcast(weights[term]);
                T* slope = first + (stages[term] * stride);
                a = TLanes.MultiplyAdd(weight, slope[0], a);
                b = TLanes.MultiplyAdd(weight, slope[1], b);
                c = TLanes.MultiplyAdd(weight, slope[2], c);
                d = TLanes.MultiplyAdd(weight, slope[3], d);
            }

            target[0] = TLanes.Add(start[0], TLanes.Multiply(step, a));
            target[1] = TLanes.Add(start[1], TLanes.Multiply(step, b));
            target[2] = TLanes.Add(start[2], TLanes.Multiply(step, c));
            target[3] = TLanes.Add(start[3], TLanes.Multiply(step, d));
        }
    }
}
