using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Simulation.Methods;

/// <summary>The parts of <see cref="StepController{T, TLanes}"/> that need no lanes.</summary>
internal static class StepController
{
    /// <summary>A variable rests in a step that moves it by less than this share of itself.</summary>
    public const double Rest = 1e-8;

    /// <summary>The first step is a small part of the shortest time in which a compartment changes by its own size.</summary>
    public static double FirstLength(double span, ReadOnlySpan<double> state, ReadOnlySpan<double> slope)
    {
        double length = 1e-2 * Math.Abs(span);
        for (int i = 0; i < state.Length; i++)
        {
            length = state[i] != 0 && slope[i] != 0 ? Math.Min(length, 0.1 * Math.Abs(state[i] / slope[i])) : length;
        }

        return length;
    }

    /// <summary>The factor on a step that would bring its error, given in tolerances, safely below 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Factor(double error, int order) =>
        0.9 / (order == 8 ? Math.Sqrt(Math.Sqrt(Math.Sqrt(error))) : Math.Pow(error, 1.0 / order));
}

/// <summary>
/// Chooses the length of each step from the error of the last (Hairer, Nørsett and Wanner, section II.4), for one run or for a run in
/// each lane. Lengths are positive whichever way time runs, and conditions are masks.
/// </summary>
/// <param name="span">The time from the start of a run to its end.</param>
internal struct StepController<T, TLanes>(double span)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const double SmallestFactor = 0.2,
        LargestFactor = 6;

    // The longest explicit step, in units of the fastest time scale. Dop853 turns unstable at about 6.
    private const double StableStep = 4;

    // The share of the fastest rate that is remembered after a step. A variable at rest may be a fast one that hides its rate, so
    // then it fades slowly.
    private const double Memory = 0.9,
        MemoryAtRest = 0.995;

    private readonly double _shortest = 1e-100 * Math.Abs(span);
    private T _length;
    private T _fastestRate;
    private T _isShortest;
    private T _reachesStop;
    private T _wasRejected;

    /// <summary>The length of the next attempt, unless that reaches the stop. It is zero before <see cref="Begin"/>.</summary>
    public readonly T Length => _length;

    /// <summary>The fastest rate of the linearised equations that the last steps have shown.</summary>
    public readonly T FastestRate => _fastestRate;

    /// <summary>Where the last attempt was so short that a shorter one would hardly move the time.</summary>
    public readonly T IsShortest => _isShortest;

    /// <summary>
    /// <see cref="StepController.Factor"/> for order 8, from 1/error². A double's bits are nearly its logarithm, so a shift gives the
    /// 16th root to within 6%, which spares the lanes a long chain of square roots.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T RoughFactor(T inverseSquaredError)
    {
        const long One = 1023L << 52;
        T bias = TLanes.Broadcast(BitConverter.Int64BitsToDouble(One - (One >> 4)));
        return TLanes.Multiply(TLanes.AddBits(TLanes.ShiftRight(inverseSquaredError, 4), bias), TLanes.Broadcast(0.87));
    }

    /// <summary>Starts a run in one lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int lane, double length) =>
        (Lanes.At(ref _length, lane), Lanes.At(ref _fastestRate, lane), Lanes.At(ref _wasRejected, lane)) = (length, 0, 0);

    /// <summary>Settles <see cref="Length"/> for an attempt, and returns where it goes to the stop instead, so as to leave no sliver.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Propose(T time, T distanceToStop)
    {
        T shortest = TLanes.Max(TLanes.Multiply(TLanes.Abs(time), TLanes.Broadcast(4e-15)), TLanes.Broadcast(_shortest));
        T length = TLanes.Max(_length, shortest);
        (_length, _isShortest) = (length, TLanes.LessOrEqual(length, shortest));
        return _reachesStop = TLanes.LessOrEqual(distanceToStop, TLanes.Multiply(length, TLanes.Broadcast(1.01)));
    }

    /// <summary>
    /// Scales the step of an attempt by a factor, which is the smallest allowed if it is no number. A step does not grow right after a
    /// rejection, and one that a stop has cut short does not shorten the next.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Adapt(T accepted, T step, T factor)
    {
        T one = TLanes.Broadcast(1),
            largest = TLanes.Blend(_wasRejected, one, TLanes.Broadcast(LargestFactor));
        T scaled = TLanes.Multiply(step, TLanes.Min(TLanes.Max(factor, TLanes.Broadcast(SmallestFactor)), largest));
        T keepsLength = TLanes.AndNot(TLanes.And(accepted, _reachesStop), _wasRejected);
        _length = TLanes.Max(scaled, TLanes.And(keepsLength, _length));
        _wasRejected = TLanes.Xor(accepted, TLanes.Equal(one, one));
    }

    /// <summary>
    /// Keeps an explicit method from the very edge of stability, where errors are not damped and the dense output magnifies them.
    /// The fastest rate is remembered, since it cannot be seen at an equilibrium.
    /// </summary>
    /// <param name="accepted">Where the attempt was accepted.</param>
    /// <param name="step">Its length.</param>
    /// <param name="rate">The fastest rate that it showed.</param>
    /// <param name="rests">Where some variable was at <see cref="StepController.Rest"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void KeepStable(T accepted, T step, T rate, T rests)
    {
        T memory = TLanes.Blend(rests, TLanes.Broadcast(MemoryAtRest), TLanes.Broadcast(Memory));
        T fastest = _fastestRate = TLanes.Blend(accepted, TLanes.Max(rate, TLanes.Multiply(_fastestRate, memory)), _fastestRate);
        T stable = TLanes.Divide(TLanes.Broadcast(StableStep), fastest);
        _length = TLanes.Min(_length, TLanes.Max(stable, TLanes.Multiply(step, TLanes.Broadcast(0.5))));
    }

    /// <summary>Forgets the fastest rate, which does not limit an implicit method.</summary>
    public void ForgetRate() => _fastestRate = default;
}
