using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Simulation;
using Kermack.Simulation.Methods;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>The <see cref="Segment"/> of every lane's present step. Its polynomials are worked out only when a lane needs them.</summary>
internal sealed unsafe class LaneSegment<T, TLanes>(LanePlan plan, LaneStages<T, TLanes> stages)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly Segment _one = new(stages.Count) { Data = new double[8 * stages.Count] };
    private T _end;
    private T _endsAtCrossing;
    private T _isLast;
    private T _step;
    private T _perStep;
    private T _isSound;
    private bool _isKnown;

    public int Terms { get; } =
        plan.Interpolant is not null ? 8
        : plan.Tableau == Tableau.Euler ? 2
        : 4;

    public T Start { get; private set; }

    public ref T End => ref _end;

    public ref T EndsAtCrossing => ref _endsAtCrossing;

    public ref T IsLast => ref _isLast;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(T start, T end) => (Start, _end, _endsAtCrossing, _isKnown) = (start, end, default, false);

    /// <summary>Makes the polynomials, and returns the lanes in which they are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Interpolate()
    {
        if (_isKnown)
        {
            return _isSound;
        }

        if (plan.Interpolant is { } recipe)
        {
            stages.Interpolate(recipe, Start);
        }

        // Terms that a fixed-step method lacks stay zero.
        T step = *stages[Rows.Step],
            zero = default;
        T* from = stages[Rows.State],
            to = stages[Rows.Next],
            firstSlope = stages[Rows.Slope],
            lastSlope = stages[plan.Tableau.Result];
        nint stride = stages.Stride;
        for (int i = 0; i < stages.Count; i++)
        {
            T* terms = stages[Rows.Terms] + i;
            T rise = TLanes.Subtract(to[i], from[i]),
                bend = TLanes.Subtract(TLanes.Multiply(step, firstSlope[i]), rise);
            terms[0] = from[i];
            terms[stride] = rise;
            if (Terms > 2)
            {
                terms[2 * stride] = bend;
                terms[3 * stride] = TLanes.Subtract(TLanes.Subtract(rise, TLanes.Multiply(step, lastSlope[i])), bend);
            }

            zero = TLanes.Or(zero, TLanes.Subtract(terms[7 * stride], terms[7 * stride]));
        }

        // A step of no length is a constant, and any scale will do for it.
        _step = TLanes.Select(step, step, TLanes.Broadcast(1));
        (_perStep, _isSound, _isKnown) = (TLanes.Divide(TLanes.Broadcast(1), _step), TLanes.Equal(zero, default), true);
        return _isSound;
    }

    /// <summary>As <see cref="Segment.ValuesAndSlopes"/>, for one compartment at several times in each lane.</summary>
    /// <param name="state">The compartment.</param>
    /// <param name="times">The times.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="points">For each time, a value for every compartment and then a slope for every one.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ValuesAndSlopes(int state, T* times, int count, T* points)
    {
        Debug.Assert(_isKnown && state >= 0 && state < stages.Count);
        (nint stride, nint half) = (stages.Stride, stages.Count);
        T* terms = stages[Rows.Terms] + state;
        T c0 = terms[0],
            c1 = terms[stride],
            c2 = terms[2 * stride],
            c3 = terms[3 * stride];
        T c4 = terms[4 * stride],
            c5 = terms[5 * stride],
            c6 = terms[6 * stride],
            c7 = terms[7 * stride];
        T start = Start,
            perStep = _perStep;
        points += state;
        for (int at = 0; at < count; at++, points += 2 * half)
        {
            // With u = θ(1 - θ) the polynomial is a cubic in u whose coefficients are linear in θ, a much shorter chain of operations.
            T theta = TLanes.Multiply(TLanes.Subtract(times[at], start), perStep),
                rest = TLanes.Subtract(TLanes.Broadcast(1), theta);
            T u = TLanes.Multiply(theta, rest),
                third = TLanes.MultiplyAdd(theta, c7, c6);
            T second = TLanes.MultiplyAdd(u, third, TLanes.MultiplyAdd(theta, c5, c4));
            T first = TLanes.MultiplyAdd(u, second, TLanes.MultiplyAdd(theta, c3, c2));
            T byU = TLanes.MultiplyAdd(u, TLanes.MultiplyAdd(u, third, second), first);
            T byTheta = TLanes.MultiplyAdd(u, TLanes.MultiplyAdd(u, TLanes.MultiplyAdd(u, c7, c5), c3), c1);
            points[0] = TLanes.MultiplyAdd(u, first, TLanes.MultiplyAdd(theta, c1, c0));
            points[half] = TLanes.Multiply(TLanes.MultiplyAdd(TLanes.Subtract(rest, theta), byU, byTheta), perStep);
        }
    }

    /// <summary>One lane's segment, for the scalar code. The next call overwrites it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Segment Of(int lane)
    {
        Debug.Assert(_isKnown);
        T start = Start;
        (_one.Start, _one.End, _one.Step, _one.Terms) = (At(ref start, lane), At(ref _end, lane), At(ref _step, lane), Terms);
        for (int term = 0; term < Terms; term++)
        {
            stages.Read(Rows.Terms + term, lane, _one.Row(term));
        }

        return _one;
    }
}
