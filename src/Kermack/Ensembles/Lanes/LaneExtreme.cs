using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Measures;
using static Kermack.Compilation.Lanes;

namespace Kermack.Ensembles.Lanes;

/// <summary>An <see cref="ExtremeFinder"/> for all lanes, with its samples and its rules about noise.</summary>
internal sealed unsafe class LaneExtreme<T, TLanes>(ProbeCode code, LaneSegment<T, TLanes> segment) : LaneWindow<T, TLanes>(code, segment)
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private const int MostRefinements = 100;

    private readonly double _noise = code.Run.Noise;
    private readonly int _samples = segment.Terms > 4 ? ExtremeFinder.SamplesInStep : 2;
    private readonly T[] _times = new T[ExtremeFinder.SamplesInStep + 1];
    private readonly T[] _both = new T[2 * (ExtremeFinder.SamplesInStep + 1)];
    private T _value;
    private T _time;
    private T _lowestBefore;
    private T _hasFallen;
    private T _hasMoved;

    protected override void Reset(int lane)
    {
        (At(ref _value, lane), At(ref _lowestBefore, lane)) = (double.NegativeInfinity, double.PositiveInfinity);
        (At(ref _time, lane), At(ref _hasFallen, lane), At(ref _hasMoved, lane)) = (At(ref First, lane), 0, 0);
    }

    protected override void Write(int lane, double* answer)
    {
        (double value, T last) = (At(ref _value, lane), Last);
        bool levelsOff =
            At(ref _hasFallen, lane) == 0 && At(ref _hasMoved, lane) != 0 && value - At(ref _lowestBefore, lane) > _noise * Math.Abs(value);
        (answer[0], answer[1]) = (
            value,
            double.IsNaN(value) ? value
            : levelsOff ? At(ref last, lane)
            : At(ref _time, lane)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void VisitInside(T lanes, T from, T to)
    {
        Debug.Assert(Code.Outputs.OutputCount == 2, "Each sample is a value and its slope.");
        T* both = Reader.Between(from, to, _samples);
        T best = _value,
            lowest = both[0],
            isQuiet = _hasFallen,
            rises = TLanes.AndNot(lanes, _hasFallen);
        T least = TLanes.Multiply(TLanes.Abs(TLanes.Max(best, lowest)), TLanes.Broadcast(_noise)),
            leaps = default;
        for (int sample = 1; sample <= _samples; sample++, both += 2)
        {
            leaps = TLanes.Or(leaps, MovesAgainstSlopes(both, least));
            T turns = Turns(both, TLanes.Subtract(Reader.Times[sample], Reader.Times[sample - 1]), best);
            isQuiet = TLanes.And(isQuiet, TLanes.AndNot(TLanes.And(TLanes.Less(both[0], best), TLanes.Less(both[2], best)), turns));
            rises = TLanes.And(rises, TLanes.And(TLanes.Less(both[0], both[2]), TLanes.Less(default, both[3])));
        }

        Doubtful = TLanes.Or(Doubtful, TLanes.And(lanes, leaps));

        // Most pieces lie below an earlier peak, or rise all the way from the best so far to a new one. Neither needs a closer look.
        T noise = TLanes.Multiply(TLanes.Abs(best), TLanes.Broadcast(_noise));
        rises = TLanes.And(rises, TLanes.And(TLanes.Less(best, both[0]), TLanes.LessOrEqual(TLanes.Subtract(best, noise), lowest)));
        (_value, _time) = (TLanes.Blend(rises, both[0], best), TLanes.Blend(rises, to, _time));
        _hasMoved = TLanes.Blend(rises, TLanes.Less(both[0], TLanes.Add(best, noise)), _hasMoved);
        _lowestBefore = TLanes.Blend(rises, TLanes.Min(lowest, _lowestBefore), _lowestBefore);
        lanes = TLanes.AndNot(lanes, TLanes.Or(isQuiet, rises));
        if (TLanes.Bits(lanes) != 0)
        {
            Examine(lanes, both - (2 * _samples));
        }
    }

    // Then it turned twice between two samples, or passed through infinity.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T MovesAgainstSlopes(T* pair, T least)
    {
        T rise = TLanes.Subtract(pair[2], pair[0]);
        T isAgainst = TLanes.Less(TLanes.Max(TLanes.Multiply(rise, pair[1]), TLanes.Multiply(rise, pair[3])), default);
        T share = TLanes.Multiply(TLanes.Add(TLanes.Abs(pair[0]), TLanes.Abs(pair[2])), TLanes.Broadcast(1e-3));
        return TLanes.And(isAgainst, TLanes.Less(TLanes.Max(share, least), TLanes.Abs(rise)));
    }

    // Whether the slope changes sign between two samples, near enough to the best so far to pass it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Turns(T* pair, T gap, T best)
    {
        T bound = TLanes.MultiplyAdd(gap, TLanes.Subtract(pair[1], pair[3]), TLanes.Max(pair[0], pair[2]));
        return TLanes.And(TLanes.And(TLanes.Less(default, pair[1]), TLanes.Less(pair[3], default)), TLanes.LessOrEqual(best, bound));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Examine(T lanes, T* samples)
    {
        // Looking for a top overwrites the reader's own.
        new Span<T>(samples, 2 * (_samples + 1)).CopyTo(_both);
        new Span<T>(Reader.Times, _samples + 1).CopyTo(_times);
        fixed (T* both = _both)
        {
            for (int at = 0; at <= _samples; at++)
            {
                T turns =
                    at == 0 ? default : TLanes.And(lanes, Turns(both + (2 * at) - 2, TLanes.Subtract(_times[at], _times[at - 1]), _value));
                if (TLanes.Bits(turns) != 0)
                {
                    ConsiderTop(turns, _times[at - 1], both[(2 * at) - 1], _times[at], both[(2 * at) + 1]);
                }

                Consider(lanes, _times[at], both[2 * at], both[(2 * at) + 1]);
            }
        }

        Active = TLanes.And(Active, TLanes.Equal(_value, _value));
    }

    // The Illinois method (Dowell and Jarratt 1971) needs about six rounds where halving needs fifty.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ConsiderTop(T lanes, T other, T otherSlope, T top, T slope)
    {
        T gap = TLanes.Subtract(top, other),
            enough = TLanes.Multiply(gap, TLanes.Broadcast(1e-11)),
            open = lanes,
            value = default;
        T gentler = TLanes.Min(otherSlope, TLanes.Abs(slope));
        for (int round = 0; round < MostRefinements && TLanes.Bits(open) != 0; round++)
        {
            // Without a usable secant, as beside an infinite slope, it halves.
            T share = TLanes.Divide(slope, TLanes.Subtract(slope, otherSlope));
            share = TLanes.Blend(TLanes.Less(default, share), share, TLanes.Broadcast(0.5));
            T move = TLanes.Multiply(share, TLanes.Subtract(other, top)),
                next = TLanes.Add(top, move);
            T* both = Reader.At(next);
            T flips = TLanes.Xor(TLanes.Less(both[1], default), TLanes.Less(slope, default));
            T moves = TLanes.Less(enough, TLanes.Abs(TLanes.Subtract(next, top)));
            other = TLanes.Blend(flips, top, other);
            otherSlope = TLanes.Blend(flips, slope, TLanes.Multiply(otherSlope, TLanes.Broadcast(0.5)));
            (top, value) = (TLanes.Blend(open, next, top), TLanes.Blend(open, both[0], value));
            slope = TLanes.Blend(open, both[1], slope);
            open = TLanes.AndNot(TLanes.And(open, moves), TLanes.Equal(slope, default));
        }

        // A top is flat, but a curve only gets steeper toward a pole.
        T flat = TLanes.Max(TLanes.Multiply(gentler, gap), TLanes.Multiply(TLanes.Abs(value), TLanes.Broadcast(2e-6)));
        T isFlat = TLanes.LessOrEqual(TLanes.Multiply(TLanes.Abs(slope), TLanes.Add(gap, gap)), flat);
        Doubtful = TLanes.Or(Doubtful, TLanes.AndNot(lanes, isFlat));
        Consider(lanes, top, value, default);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(T lanes, T time, T value, T slope)
    {
        T best = _value,
            noise = TLanes.Multiply(TLanes.Abs(best), TLanes.Broadcast(_noise));

        // A NaN takes the lead and keeps it.
        lanes = TLanes.And(lanes, TLanes.Equal(best, best));
        T leads = TLanes.AndNot(lanes, TLanes.LessOrEqual(value, TLanes.Add(best, TLanes.And(_hasFallen, noise))));
        T falls = TLanes.And(lanes, TLanes.Less(value, TLanes.Subtract(best, noise)));
        T isLater = TLanes.Less(TLanes.Multiply(TLanes.Abs(time), TLanes.Broadcast(1e-12)), TLanes.Abs(TLanes.Subtract(time, _time)));
        _hasMoved = TLanes.Or(_hasMoved, TLanes.AndNot(TLanes.And(lanes, isLater), TLanes.Equal(slope, default)));
        _hasMoved = TLanes.Blend(leads, TLanes.And(isLater, TLanes.Less(value, TLanes.Add(best, noise))), _hasMoved);
        _hasFallen = TLanes.AndNot(TLanes.Or(_hasFallen, falls), leads);
        (_value, _time) = (TLanes.Blend(leads, value, best), TLanes.Blend(leads, time, _time));
        _lowestBefore = TLanes.Blend(TLanes.AndNot(lanes, _hasFallen), TLanes.Min(value, _lowestBefore), _lowestBefore);
    }
}
