using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;
using Kermack.Diagnostics;

namespace Kermack.Stochastic.Leaping;

/// <summary>
/// Leaps with a run in each lane of a few vectors. A run that needs its observer, or has come to a stop or an alarm, is taken out,
/// dealt with as a single run, and put back, and one that has ended makes room for the next at once.
/// </summary>
internal sealed unsafe class LeapMethod<T, TLanes> : ISimulator
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    // One for each bit of a mask.
    private const int Places = 32;

    private readonly LeapBlock<T, TLanes> _block;
    private readonly Kernel<T>? _watch;
    private readonly T[] _watched;
    private readonly Realisation[] _runs = new Realisation[Places];
    private readonly LeapClock[] _clocks = new LeapClock[Places];
    private LeapClock? _latestClock;
    private uint _busy;

    public LeapMethod(LeapScheme scheme, Func<Realisation> newRun)
    {
        _block = new LeapBlock<T, TLanes>(scheme, Places / Width);
        (_watch, _watched) = (scheme.Process.Watch?.CreateKernel<T, TLanes>(), new T[scheme.Process.WatchedCount + 1]);
        for (int place = 0; place < Places; place++)
        {
            (_runs[place], _clocks[place]) = (newRun(), new LeapClock(scheme));
        }

        Debug.Assert(scheme.Process.Watch?.Fits(_runs[0].State.Length, _runs[0].Parameters.Length, _watched.Length) ?? true);
    }

    private static int Width => Lanes.Count<T>();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Simulate()
    {
        for (int place = 0; place < Places; place++)
        {
            Refill(place);
        }

        while (_busy != 0)
        {
            _runs[0].ThrowIfCancelled();
            _block.Vectors = (BitOperations.Log2(_busy) / Width) + 1;
            (uint seen, uint due) = Aim();
            _block.ReadRates();
            _block.Draw();
            uint leaping = 0;
            for (int vector = 0; vector < _block.Vectors; vector++)
            {
                leaping |= TLanes.Bits(_block.CourseOf(vector)->Leaps) << (vector * Width);
            }

            uint lost = 0;
            for (uint places = (seen & leaping) | Failed(); places != 0; places &= places - 1)
            {
                lost |= Show(BitOperations.TrailingZeroCount(places)) ? 0 : places & (0 - places);
            }

            _block.Hold();
            due |= (_block.Apply() ? 0 : Failed()) | ~leaping | Alarmed() | lost;
            for (uint places = due & _busy; places != 0; places &= places - 1)
            {
                int place = BitOperations.TrailingZeroCount(places);
                if ((lost & (1u << place)) != 0 || !Attend(place))
                {
                    Refill(place);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double At(ref T lanes, int place) => ref Lanes.At(ref lanes, place & (Width - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Holds(ref T mask, int place) => OneLane.Bits(At(ref mask, place)) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LeapBlock<T, TLanes>.Course* CourseAt(int place) => _block.CourseOf(place / Width);

    // Sets the end of each leap, and tells which pass a time that an observer must see, and which end at a stop.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (uint Seen, uint Stopping) Aim()
    {
        (uint seen, uint stopping) = (0, 0);
        for (uint places = _busy; places != 0; places &= places - 1)
        {
            int place = BitOperations.TrailingZeroCount(places);
            Realisation run = _runs[place];
            LeapBlock<T, TLanes>.Course* course = CourseAt(place);
            double until = At(ref course->Until, place) = double.MinNative(_clocks[place].After(At(ref course->Time, place)), run.Stop);
            seen |= (run.Observer.Next < until ? 1u : 0) << place;
            stopping |= (until == run.Stop ? 1u : 0) << place;
        }

        return (seen, stopping);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Failed()
    {
        uint places = 0;
        for (int vector = 0; vector < _block.Vectors; vector++)
        {
            places |= TLanes.Bits(_block.CourseOf(vector)->HasFailed) << (vector * Width);
        }

        return places;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Alarmed()
    {
        uint places = 0;
        for (int vector = 0; _watch is not null && vector < _block.Vectors; vector++)
        {
            _watch(_block.CourseOf(vector)->Time, ref *_block.State(vector), ref *_block.Parameters(vector), ref _watched[0]);
            places |= (TLanes.Bits(TLanes.Equal(_watched[^1], default)) ^ ((1u << Width) - 1)) << (vector * Width);
        }

        return places;
    }

    // Shows a run to its observer before the leap takes effect. False if the run has failed.
    private bool Show(int place)
    {
        Realisation run = Unload(place);
        double until = At(ref CourseAt(place)->Until, place);
        try
        {
            if (Holds(ref CourseAt(place)->HasFailed, place))
            {
                throw ChanceFailures.BadRate(run, run.Time + ((until - run.Time) / 2));
            }

            run.Observer.See(run, until);
            return true;
        }
        catch (KermackException failure)
        {
            run.Observer.Fail(failure);
            return false;
        }
    }

    // Does what is due after a leap. False if the run has ended.
    private bool Attend(int place)
    {
        Realisation run = Unload(place);
        try
        {
            if (Holds(ref CourseAt(place)->HasFailed, place))
            {
                throw Explosion(run);
            }

            if ((run.Time == run.Stop || !Holds(ref CourseAt(place)->Leaps, place)) && !run.ReachStop())
            {
                return false;
            }

            if (run.IsAlarmed())
            {
                run.AnswerAlarm();
            }

            Load(place);
            return true;
        }
        catch (KermackException failure)
        {
            run.Observer.Fail(failure);
            return false;
        }
    }

    private static ComputationException Explosion(Realisation run) =>
        ChanceFailures.Explosion(run, run.Process.Counts.Slots.ToArray().First(slot => run.State[slot] > Counts.Largest), isExact: false);

    private void Refill(int place)
    {
        Realisation run = _runs[place];
        bool isBusy = run.Observer.Begin(run);
        At(ref CourseAt(place)->IsBusy, place) = OneLane.Mask(isBusy);
        _busy = isBusy ? _busy | (1u << place) : _busy & ~(1u << place);
        if (isBusy)
        {
            _clocks[place].Begin(run.Model, run.End, _latestClock);
            _latestClock = _clocks[place];
            Load(place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Realisation Unload(int place)
    {
        Realisation run = _runs[place];
        LeapBlock<T, TLanes>.Gather(_block.State(place / Width), place % Width, run.State);
        (run.Time, run.Random) = (At(ref CourseAt(place)->Time, place), _block.Random(place / Width)[place % Width]);
        return run;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(int place)
    {
        Realisation run = _runs[place];
        LeapBlock<T, TLanes>.Spread(run.State, _block.State(place / Width), place % Width);
        LeapBlock<T, TLanes>.Spread(run.Parameters, _block.Parameters(place / Width), place % Width);
        (At(ref CourseAt(place)->Time, place), _block.Random(place / Width)[place % Width]) = (run.Time, run.Random);
    }
}
