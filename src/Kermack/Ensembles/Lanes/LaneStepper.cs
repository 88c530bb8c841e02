using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Simulation;
using Kermack.Simulation.Methods;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>
/// Tries one step in every lane, each of its own length, which a <see cref="StepController{T, TLanes}"/> or a fixed grid gives.
/// No lane reads another, so what an idle lane holds does not matter.
/// </summary>
internal sealed unsafe class LaneStepper<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const int StepsBetweenChecks = 128;

    private readonly LaneStages<T, TLanes> _stages;
    private readonly LanePlan _plan;
    private readonly Grid? _grid;
    private readonly long[] _gridIndex = new long[Count<T>()];
    private readonly int _count;
    private readonly int _result;
    private readonly double _relative;
    private readonly double _absolute;
    private StepController<T, TLanes> _controller;
    private T _time;
    private T _stop;
    private T _rising;
    private T _untilCheck;

    public LaneStepper(LanePlan plan, LaneStages<T, TLanes> stages, Tolerance tolerance)
    {
        RunSpan run = plan.Run;
        (_plan, _stages, _count, _result) = (plan, stages, stages.Count, plan.Tableau.Result);
        (_relative, _absolute, _controller) = (tolerance.Relative, tolerance.Absolute, new(run.End - run.Start));
        Debug.Assert(_result is >= 1 and < Rows.State, "The last two stages have rows of slopes.");
        Debug.Assert(run.End >= run.Start, "Lanes run forward in time.");
        _grid = run.Options.Step is double step ? new Grid(run.Start, run.End, step) : null;
    }

    public ref T Time => ref _time;

    /// <summary>The time that a lane must not pass.</summary>
    public ref T Stop => ref _stop;

    /// <summary>Where the last attempt ends.</summary>
    public T End { get; private set; }

    /// <summary>The lanes whose last attempt met a value that is no number, or failed at the shortest step.</summary>
    public T Failed { get; private set; }

    /// <summary>The lanes in which a compartment has become too small to hold.</summary>
    public T Underflows { get; private set; }

    /// <summary>A lane's <see cref="StepController{T, TLanes}.FastestRate"/>.</summary>
    public double FastestRate(int lane)
    {
        T rates = _controller.FastestRate;
        return At(ref rates, lane);
    }

    public void Begin(int lane, double length, Tolerance tolerance)
    {
        (At(ref _time, lane), At(ref _rising, lane), At(ref _untilCheck, lane)) = (_plan.Run.Start, tolerance.Rising, StepsBetweenChecks);
        _controller.Begin(lane, length);
        _gridIndex[lane] = 0;
        for (int i = 0; i < _count; i++)
        {
            At(ref _stages[Rows.RisesUntil][i], lane) = tolerance.RisesUntil(i);
        }
    }

    /// <summary>Returns the lanes whose step is accepted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Attempt() => _grid is null ? AttemptAdaptive() : AttemptFixed(_grid);

    /// <summary>Moves lanes to the end of their step, and returns those that are due for a look at how they are getting on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Commit(T accepted)
    {
        T* state = _stages[Rows.State],
            slope = _stages[Rows.Slope],
            next = _stages[Rows.Next],
            nextSlope = _stages[_result];
        for (nint i = 0, count = _count; i < count; i++)
        {
            state[i] = TLanes.Blend(accepted, next[i], state[i]);
            slope[i] = TLanes.Blend(accepted, nextSlope[i], slope[i]);
        }

        _time = TLanes.Blend(accepted, End, _time);
        T left = TLanes.Subtract(_untilCheck, TLanes.And(accepted, TLanes.Broadcast(1))),
            isDue = TLanes.Equal(left, default);
        _untilCheck = TLanes.Blend(isDue, TLanes.Broadcast(StepsBetweenChecks), left);
        return isDue;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T AttemptAdaptive()
    {
        T time = _time,
            reachesStop = _controller.Propose(time, TLanes.Subtract(_stop, time));
        T end = TLanes.Blend(reachesStop, _stop, TLanes.Add(time, _controller.Length)),
            step = TLanes.Subtract(end, time);
        (End, *_stages[Rows.Step]) = (end, step);
        _stages.Attempt(time);

        T room = InverseSquaredError(out T isSound, out T rate, out T rests),
            one = TLanes.Broadcast(1);
        T accepted = TLanes.And(isSound, TLanes.LessOrEqual(one, room));
        _controller.Adapt(accepted, step, StepController<T, TLanes>.RoughFactor(room));
        _controller.KeepStable(accepted, step, rate, rests);
        Failed = TLanes.Or(TLanes.Xor(isSound, TLanes.Equal(one, one)), TLanes.AndNot(_controller.IsShortest, accepted));
        return accepted;
    }

    // The error of Dop853 is f²/√(f² + t²/100), where f and t are the largest errors of orders 5 and 3 as multiples of the tolerance.
    // It is too long to be inlined, and would otherwise run unoptimised for the first third of a second.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T InverseSquaredError(out T isSound, out T rate, out T rests)
    {
        T* state = _stages[Rows.State],
            next = _stages[Rows.Next],
            risesUntil = _stages[Rows.RisesUntil];
        T* fifths = _stages[Rows.FifthError],
            thirds = _stages[Rows.ThirdError],
            slope = _stages[_result];
        T* lastPoint = _stages[Rows.LastPoint],
            lastSlope = _stages[_result - 1];
        T distance = default,
            change = default,
            anyRests = default,
            rest = TLanes.Broadcast(StepController.Rest);
        T fifth = TLanes.Broadcast(1e-30),
            third = default,
            zero = default,
            underflows = default;
        T rising = _rising,
            absolute = TLanes.Broadcast(_absolute),
            relative = TLanes.Broadcast(_relative);
        for (nint i = 0, count = _count; i < count; i++)
        {
            T before = TLanes.Abs(state[i]),
                after = TLanes.Abs(next[i]),
                isRising = TLanes.LessOrEqual(before, risesUntil[i]);
            risesUntil[i] = TLanes.And(risesUntil[i], isRising);
            T floor = TLanes.Blend(isRising, rising, absolute);
            T weight = TLanes.Divide(TLanes.Broadcast(1), TLanes.MultiplyAdd(TLanes.Max(before, after), relative, floor));
            fifth = TLanes.Max(TLanes.Multiply(TLanes.Abs(fifths[i]), weight), fifth);
            third = TLanes.Max(TLanes.Multiply(TLanes.Abs(thirds[i]), weight), third);
            distance = TLanes.Max(TLanes.Multiply(TLanes.Abs(TLanes.Subtract(next[i], lastPoint[i])), weight), distance);
            change = TLanes.Max(TLanes.Multiply(TLanes.Abs(TLanes.Subtract(slope[i], lastSlope[i])), weight), change);
            anyRests = TLanes.Or(anyRests, TLanes.Less(TLanes.Abs(TLanes.Subtract(next[i], state[i])), TLanes.Multiply(after, rest)));
            T any = TLanes.Add(TLanes.Add(after, slope[i]), TLanes.Add(fifths[i], thirds[i]));
            zero = TLanes.Or(zero, TLanes.Subtract(any, any));
            T isTiny = TLanes.Less(after, TLanes.Broadcast(Tolerance.Smallest));
            underflows = TLanes.Or(underflows, TLanes.And(isTiny, TLanes.Less(default, after)));
        }

        rate = TLanes.And(TLanes.Less(default, distance), TLanes.Divide(change, distance));
        (isSound, Underflows, rests) = (TLanes.Equal(zero, default), underflows, anyRests);
        (fifth, third) = (TLanes.Min(fifth, TLanes.Broadcast(1e30)), TLanes.Min(third, TLanes.Broadcast(1e30)));
        T square = TLanes.Multiply(fifth, fifth);
        T room = TLanes.Divide(
            TLanes.MultiplyAdd(TLanes.Multiply(third, third), TLanes.Broadcast(0.01), square),
            TLanes.Multiply(square, square)
        );
        T stiffness = TLanes.Multiply(rate, *_stages[Rows.Step]),
            magnified = TLanes.Multiply(TLanes.Multiply(distance, stiffness), TLanes.Multiply(stiffness, stiffness));
        return TLanes.AndNot(
            room,
            TLanes.And(TLanes.Less(TLanes.Broadcast(Dop853.Unstable), stiffness), TLanes.Less(TLanes.Broadcast(1), magnified))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T AttemptFixed(Grid grid)
    {
        T end = default,
            zero = default,
            underflows = default,
            smallest = TLanes.Broadcast(Tolerance.Smallest);
        double whole = _plan.Run.Options.Step!.Value;
        for (int lane = 0; lane < Count<T>(); lane++)
        {
            (At(ref end, lane), At(ref *_stages[Rows.Step], lane)) = FixedStepper.NextStep(
                grid,
                whole,
                ref _gridIndex[lane],
                At(ref _time, lane),
                At(ref _stop, lane)
            );
        }

        _stages.Attempt(_time);
        for (int i = 0; i < _count; i++)
        {
            T any = TLanes.Add(_stages[Rows.Next][i], _stages[_result][i]);
            zero = TLanes.Or(zero, TLanes.Subtract(any, any));
            underflows = TLanes.Or(
                underflows,
                TLanes.AndNot(TLanes.Less(_stages[Rows.Next][i], smallest), TLanes.Less(_stages[Rows.State][i], smallest))
            );
        }

        T isSound = TLanes.Equal(zero, default);
        (End, Underflows, Failed) = (end, underflows, TLanes.Xor(isSound, TLanes.Equal(default, default)));
        return isSound;
    }
}
