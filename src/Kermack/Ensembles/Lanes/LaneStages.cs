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
        (_plan, Count) = (plan, plan.Rates.OutputCount);
        _memory = new LaneMemory<T>((Rows.Count * Count) + plan.Compiled.Switches.Table.Size);
        _rows = _memory.First;
        _attempt = plan.Attempt.Fused?.CreateKernel<T, TLanes>();
    }

    /// <summary>The number of compartments.</summary>
    public int Count { get; }

    public T* Parameters => this[Rows.Count];

    public T* this[int row] => _rows + (row * Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Attempt(T time) => Take(_plan.Attempt, _attempt, time);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Interpolate(StepRecipe recipe, T time) => Take(recipe, _interpolant ??= recipe.Fused?.CreateKernel<T, TLanes>(), time);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int row, int lane, Span<double> values)
    {
        for (int i = 0; i < Count; i++)
        {
            values[i] = At(ref this[row][i], lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int row, int lane, ReadOnlySpan<double> values)
    {
        T* target = this[row];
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
            (int[] stages, double[] weights) = (sum.Weights.Stages, sum.Weights.Values);
            T* target = this[sum.Target], state = this[Rows.State];
            T step = *this[Rows.Step];
            bool isStage = sum.Stage is not null;

            // Four sums at a time keep the multipliers busy. The last four may overlap those before.
            for (int next = 0; next < Count; next += 4)
            {
                int i = Math.Max(0, Math.Min(next, Count - 4));
                T a = default, b = default, c = default, d = default;
                for (int term = 0; term < stages.Length; term++)
                {
                    T weight = TLanes.Broadcast(weights[term]);
                    T* slope = this[stages[term]] + i;
                    (a, b) = (TLanes.MultiplyAdd(weight, slope[0], a), TLanes.MultiplyAdd(weight, slope[1], b));
                    (c, d) = (TLanes.MultiplyAdd(weight, slope[2], c), TLanes.MultiplyAdd(weight, slope[3], d));
                }

                Put(i, a);
                Put(i + 1, b);
                Put(i + 2, c);
                Put(i + 3, d);
            }

            if (sum.Stage is int stage)
            {
                rates(TLanes.MultiplyAdd(TLanes.Broadcast(sum.Node), step, time), ref *target, ref *Parameters, ref *this[stage]);
            }

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            void Put(int i, T slope)
            {
                if (i < Count)
                {
                    target[i] = TLanes.Add(isStage ? state[i] : default, TLanes.Multiply(step, slope));
                }
            }
        }
    }
}
