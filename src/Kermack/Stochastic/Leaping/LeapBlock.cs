using System.Diagnostics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Stochastic.Leaping;

/// <summary>
/// Runs in the lanes of many vectors, and one leap for them all: <see cref="ReadRates"/>, <see cref="Draw"/>, <see cref="Hold"/> and
/// <see cref="Apply"/>. A run's place is its vector times the width, plus its lane. The pointers are valid while this object is held.
/// </summary>
internal sealed unsafe class LeapBlock<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    private readonly LeapScheme _scheme;
    private readonly JumpProcess _process;
    private readonly Kernel<T> _rateKernel;
    private readonly Kernel<T>? _accumulate;
    private readonly LaneSampler<T, TLanes> _sampler;
    private readonly LaneMemory<T> _memory;
    private readonly int _capacity,
        _size,
        _parameterCount,
        _reactions;

    // Each vector has its state, its parameters, its rates and its course in a row. A draw puts its number in place of the rate.
    private readonly T* _first,
        _outputs;
    private readonly int _stride;

    public LeapBlock(LeapScheme scheme, int capacity)
    {
        (_scheme, _process, _capacity, _sampler) = (scheme, scheme.Process, capacity, new LaneSampler<T, TLanes>(capacity));
        (_size, _parameterCount, _reactions) = (_process.Size, _process.Switches.Table.Size + 1, scheme.Changes.Length);
        (_rateKernel, _accumulate) = (_process.Rates.CreateKernel<T, TLanes>(), _process.Accumulate?.CreateKernel<T, TLanes>());
        _stride = _size + _parameterCount + _reactions + (sizeof(Course) / sizeof(T));
        _memory = new LaneMemory<T>((capacity * _stride) + _process.Accumulators.Length);
        _first = _memory.First;
        _outputs = _first + (capacity * _stride);
        Debug.Assert(_process.Rates.Fits(_size, _parameterCount, _reactions));
        Debug.Assert(_process.Accumulate?.Fits(_size, _parameterCount, _process.Accumulators.Length) ?? true);
    }

    /// <summary>How many vectors take part, from the first.</summary>
    public int Vectors
    {
        get;
        set => field = (uint)value <= _capacity ? value : throw new ArgumentOutOfRangeException(nameof(value));
    }

    /// <summary>Whether anything can happen in any lane, once the rates have been read.</summary>
    public bool IsAnyLeaping { get; private set; }

    private int RatesAt => _size + _parameterCount;

    private int CourseAt => _size + _parameterCount + _reactions;

    /// <summary>Puts numbers into one lane of some vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Spread(ReadOnlySpan<double> values, T* vectors, int lane)
    {
        for (int slot = 0; slot < values.Length; slot++)
        {
            Lanes.At(ref vectors[slot], lane) = values[slot];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(T* vectors, int lane, Span<double> values)
    {
        for (int slot = 0; slot < values.Length; slot++)
        {
            values[slot] = Lanes.At(ref vectors[slot], lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* State(int vector)
    {
        Debug.Assert((uint)vector < _capacity);
        return _first + (vector * _stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Parameters(int vector) => State(vector) + _size;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Course* CourseOf(int vector) => (Course*)(State(vector) + CourseAt);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref RandomLanes<T, TLanes> Random(int vector) => ref _sampler[vector].Random;

    /// <summary>Ends the leap of every lane at one time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AimAll(double until)
    {
        int stride = _stride;
        for (T* course = _first + CourseAt, end = course + (Vectors * stride); course < end; course += stride)
        {
            ((Course*)course)->Until = TLanes.Broadcast(until);
        }
    }

    /// <summary>Reads the rates in the middle of each leap. False if a busy lane has one that cannot be used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool ReadRates()
    {
        (int size, int ratesAt, int courseAt, int stride) = (_size, RatesAt, CourseAt, _stride);
        T drifts = TLanes.Broadcast(OneLane.Mask(_process.RatesDrift));
        (uint faults, uint leaping) = (0, 0);
        for (T* state = _first, end = state + (Vectors * stride); state < end; state += stride)
        {
            var course = (Course*)(state + courseAt);
            T middle = TLanes.MultiplyAdd(TLanes.Subtract(course->Until, course->Time), TLanes.Broadcast(0.5), course->Time);
            _rateKernel(middle, ref *state, ref state[size], ref state[ratesAt]);
            T isUsable = course->IsBusy,
                highest = default;
            for (T* rate = state + ratesAt; rate < course; rate++)
            {
                isUsable = TLanes.And(isUsable, TLanes.LessOrEqual(TLanes.Broadcast(JumpProcess.LowestRate), *rate));
                isUsable = TLanes.And(isUsable, TLanes.Less(*rate, TLanes.Broadcast(JumpProcess.HighestRate)));
                highest = TLanes.Max(*rate = TLanes.And(isUsable, TLanes.Max(*rate, default)), highest);
            }

            leaping |= TLanes.Bits(course->Leaps = TLanes.And(isUsable, TLanes.Or(drifts, TLanes.Less(default, highest))));
            faults |= TLanes.Bits(course->HasFailed = TLanes.AndNot(course->IsBusy, isUsable));
        }

        IsAnyLeaping = leaping != 0;
        return faults == 0;
    }

    /// <summary>Draws how often each reaction happens.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw()
    {
        (int first, int stride) = (0, _stride);
        foreach ((int slot, int end) in _scheme.Sources)
        {
            ReadOnlySpan<int> exits = _scheme.Exits.AsSpan(first, end - first);
            DrawLeaving(slot, exits);
            for (; exits.Length > 1; exits = exits[1..])
            {
                Split(exits);
            }

            LaneSampler<T, TLanes>.Cell* cell = _sampler.Cells;
            for (T* times = _first + RatesAt + exits[0], last = times + (Vectors * stride); times < last; times += stride)
            {
                *times = cell++->Drawn;
            }

            first = end;
        }

        foreach (int reaction in _scheme.Others)
        {
            DrawOther(reaction);
        }
    }

    /// <summary>Lets the time of the leap pass, in the lanes that leap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Hold()
    {
        Accumulator[] accumulators = _process.Accumulators;
        (int courseAt, int stride) = (CourseAt, _stride);
        for (T* state = _first, end = state + (Vectors * stride); state < end; state += stride)
        {
            var course = (Course*)(state + courseAt);
            if (_accumulate is not null)
            {
                state[_process.UntilSlot] = course->Until;
                _accumulate(course->Time, ref *state, ref state[_size], ref *_outputs);
                for (int i = 0; i < accumulators.Length; i++)
                {
                    state[accumulators[i].Slot] = TLanes.Blend(course->Leaps, _outputs[i], state[accumulators[i].Slot]);
                }
            }

            course->Time = TLanes.Blend(course->Leaps, course->Until, course->Time);
        }
    }

    /// <summary>Makes the changes that were drawn. False if a count in a busy lane has grown too large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Apply()
    {
        T highest = default;
        foreach (int reaction in _scheme.Exits)
        {
            highest = TLanes.Max(Fire(reaction), highest);
        }

        foreach (int reaction in _scheme.Others)
        {
            Ration(reaction);
            highest = TLanes.Max(Fire(reaction), highest);
        }

        return TLanes.Bits(TLanes.Less(TLanes.Broadcast(Counts.Largest), highest)) == 0 || !FindExplosions();
    }

    // The sum runs from the last exit, as that of a single run does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Total(T* rates, ReadOnlySpan<int> exits)
    {
        T total = rates[exits[^1]];
        for (int i = exits.Length - 2; i >= 0; i--)
        {
            total = TLanes.Add(total, rates[exits[i]]);
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawLeaving(int slot, ReadOnlySpan<int> exits)
    {
        (int ratesAt, int courseAt, int stride) = (RatesAt, CourseAt, _stride);
        LaneSampler<T, TLanes>.Cell* cell = _sampler.Cells;
        for (T* state = _first, end = state + (Vectors * stride); state < end; state += stride, cell++)
        {
            var course = (Course*)(state + courseAt);
            T total = Total(state + ratesAt, exits);
            cell->Trials = TLanes.And(TLanes.Less(default, total), state[slot]);
            cell->Hazard = TLanes.Multiply(total, TLanes.Subtract(course->Until, course->Time));
        }

        _sampler.DrawLeaving(Vectors);
    }

    // Of those who were drawn last, some take the first of the exits. The rest count as drawn for the others.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(ReadOnlySpan<int> exits)
    {
        LaneSampler<T, TLanes>.Cell* cells = _sampler.Cells;
        for (int vector = 0; vector < Vectors; vector++)
        {
            T* rates = State(vector) + RatesAt;
            (cells[vector].Trials, cells[vector].Chance) = (cells[vector].Drawn, TLanes.Divide(rates[exits[0]], Total(rates, exits)));
        }

        _sampler.DrawBinomial(Vectors);
        for (int vector = 0; vector < Vectors; vector++)
        {
            State(vector)[RatesAt + exits[0]] = cells[vector].Drawn;
            cells[vector].Drawn = TLanes.Subtract(cells[vector].Trials, cells[vector].Drawn);
        }
    }

    // A mean too large to count is taken as it is, and ends the run unless there is too little for it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawOther(int reaction)
    {
        LaneSampler<T, TLanes>.Cell* cells = _sampler.Cells;
        for (int vector = 0; vector < Vectors; vector++)
        {
            T* rate = State(vector) + RatesAt + reaction;
            T mean = TLanes.And(
                TLanes.Less(default, *rate),
                TLanes.Multiply(*rate, TLanes.Subtract(CourseOf(vector)->Until, CourseOf(vector)->Time))
            );
            T isCountable = TLanes.Less(mean, TLanes.Broadcast(Counts.Largest));
            (cells[vector].Hazard, *rate) = (TLanes.And(mean, isCountable), TLanes.AndNot(mean, isCountable));
        }

        _sampler.DrawPoisson(Vectors);
        for (int vector = 0; vector < Vectors; vector++)
        {
            T* times = State(vector) + RatesAt + reaction;
            *times = TLanes.Add(*times, cells[vector].Drawn);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Ration(int reaction)
    {
        foreach (Change change in _scheme.Changes[reaction])
        {
            for (int vector = 0; _scheme.IsLoss(change) && vector < Vectors; vector++)
            {
                T* times = State(vector) + RatesAt + reaction;
                *times = TLanes.Min(TLanes.Floor(TLanes.Divide(State(vector)[change.Slot], TLanes.Broadcast(-change.Amount))), *times);
            }
        }
    }

    // Gives the highest of the entries that it changes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Fire(int reaction)
    {
        T highest = default;
        int stride = _stride;
        foreach (Change change in _scheme.Changes[reaction])
        {
            T amount = TLanes.Broadcast(change.Amount);
            nint timesAt = RatesAt + reaction - change.Slot;
            for (T* entry = _first + change.Slot, end = entry + (Vectors * stride); entry < end; entry += stride)
            {
                highest = TLanes.Max(*entry = TLanes.Add(*entry, TLanes.Multiply(entry[timesAt], amount)), highest);
            }
        }

        return highest;
    }

    private bool FindExplosions()
    {
        uint found = 0;
        for (int vector = 0; vector < Vectors; vector++)
        {
            Course* course = CourseOf(vector);
            foreach (int slot in _process.Counts.Slots)
            {
                T isHuge = TLanes.And(course->Leaps, TLanes.Less(TLanes.Broadcast(Counts.Largest), State(vector)[slot]));
                found |= TLanes.Bits(course->HasFailed = TLanes.Or(course->HasFailed, isHuge));
            }
        }

        return found != 0;
    }

    /// <summary>The present leap of each lane of a vector. The caller sets the first three.</summary>
    public struct Course
    {
        public T Time,
            Until;

        /// <summary>A mask of the lanes that hold a run.</summary>
        public T IsBusy;

        /// <summary>A mask of those whose rates can be used, and in which anything can happen before the next stop.</summary>
        public T Leaps;

        /// <summary>A mask of those with a rate that cannot be used, or with a count that has exploded.</summary>
        public T HasFailed;
    }
}
