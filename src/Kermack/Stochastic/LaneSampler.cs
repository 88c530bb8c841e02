using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Stochastic;

/// <summary>
/// The draws of <see cref="Samplers"/> for many vectors at once. Each lane takes the same numbers from its own stream as a single draw
/// would, and comes to the same result. The work goes in short passes over the vectors that need it, so the processor can
/// overlap one vector with the next and has few branches to guess. A set of vectors has a bit for each.
/// </summary>
internal sealed unsafe partial class LaneSampler<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    // Below a mean of ten, less than 1e-24 of a distribution lies beyond this.
    private const int LongestSearch = 60;
    private const int TermsInPass = 6;

    // Its lowest bits can count as an integer's do.
    private const double TwoToThe52 = 1L << 52;

    private readonly LaneMemory<T> _memory;
    private readonly double[] _reciprocals = [.. Enumerable.Range(1, LongestSearch).Select(k => 1.0 / k)];
    private readonly int _capacity;

    public LaneSampler(int capacity)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(capacity, 8 * sizeof(ulong));
        (_memory, _capacity) = (new LaneMemory<T>(capacity * sizeof(Cell) / sizeof(T)), capacity);
        Cells = (Cell*)_memory.First;
    }

    /// <summary>One for each vector. They are valid while this object is held.</summary>
    public Cell* Cells { get; }

    public ref Cell this[int vector] => ref Cells[vector];

    /// <summary>How many of the trials leave, given the hazard of them all. A lane without trials draws nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawLeaving(int vectors)
    {
        Debug.Assert(vectors <= _capacity);
        (ulong searched, ulong tried, ulong bit) = (0, 0, 1);
        for (Cell* cell = Cells, end = cell + vectors; cell < end; cell++, bit <<= 1)
        {
            T count = cell->Trials,
                hazard = cell->Hazard;
            T draws = TLanes.Less(default, count);
            cell->Drawn = default;
            if (TLanes.Bits(draws) == 0)
            {
                continue;
            }

            T each = TLanes.Divide(hazard, count);
            T isShort = TLanes.And(draws, TLanes.Less(each, TLanes.Broadcast(LaneSeries.LargestHazard)));
            T chance = LaneSeries<T, TLanes>.ChanceWithin(each);
            T mean = TLanes.Multiply(count, chance);
            (cell->Chance, cell->Mean) = (chance, mean);
            Sort(cell, bit, isShort, TLanes.Min(mean, hazard), ref searched, ref tried);
            if (TLanes.Bits(TLanes.AndNot(draws, isShort)) is not 0 and uint lanes)
            {
                LeaveSingly(cell, lanes);
            }
        }

        Invert(searched);
        Reject(tried, Hat.Binomial);
    }

    /// <summary>The successes among the trials, given the chance of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawBinomial(int vectors)
    {
        Debug.Assert(vectors <= _capacity);
        (ulong searched, ulong tried, ulong bit) = (0, 0, 1);
        for (Cell* cell = Cells, end = cell + vectors; cell < end; cell++, bit <<= 1)
        {
            T trials = cell->Trials;
            T countsFailures = TLanes.Less(TLanes.Broadcast(0.5), cell->Chance);
            T chance = TLanes.Blend(countsFailures, TLanes.Subtract(TLanes.Broadcast(1), cell->Chance), cell->Chance);
            T draws = TLanes.And(TLanes.Less(default, trials), TLanes.Less(default, chance));
            (cell->Drawn, cell->CountsFailures) = (default, countsFailures);
            if (TLanes.Bits(draws) != 0)
            {
                (cell->Chance, cell->Mean) = (chance, TLanes.Multiply(trials, chance));
                cell->Hazard = TLanes.Multiply(trials, LaneSeries<T, TLanes>.HazardOf(chance));
                Sort(cell, bit, draws, cell->Mean, ref searched, ref tried);
            }
        }

        Invert(searched);
        Reject(tried, Hat.Binomial);
        for (Cell* cell = Cells, end = cell + vectors; cell < end; cell++)
        {
            cell->Drawn = TLanes.Blend(cell->CountsFailures, TLanes.Subtract(cell->Trials, cell->Drawn), cell->Drawn);
        }
    }

    /// <summary>Poisson numbers whose means are the hazards: the limit of endless trials, each without a chance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawPoisson(int vectors)
    {
        Debug.Assert(vectors <= _capacity);
        (ulong searched, ulong tried, ulong bit) = (0, 0, 1);
        for (Cell* cell = Cells, end = cell + vectors; cell < end; cell++, bit <<= 1)
        {
            T mean = cell->Hazard;
            (cell->Trials, cell->Chance, cell->Mean, cell->Drawn) = (TLanes.Broadcast(double.PositiveInfinity), default, mean, default);
            Sort(cell, bit, TLanes.Less(default, mean), mean, ref searched, ref tried);
        }

        Invert(searched);
        Reject(tried, Hat.Poisson);
    }

    // Gives each lane that draws to inversion or to rejection.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sort(Cell* cell, ulong bit, T draws, T mean, ref ulong searched, ref ulong tried)
    {
        T isSmall = TLanes.Less(mean, TLanes.Broadcast(Samplers.LeastMeanForRejection));
        searched |= bit & IfAny(cell->IsSearched = TLanes.And(draws, isSmall));
        tried |= bit & IfAny(cell->IsOpen = TLanes.AndNot(draws, isSmall));
    }

    // All bits if a mask holds in any lane, without a branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong IfAny(T mask) => (ulong)(-(long)TLanes.Bits(mask) >> 63);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Lowest(ulong set) => set & (0 - set);

    // Where most leave in one leap, the series for the chance does not serve.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void LeaveSingly(Cell* cell, uint lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            RandomStream random = cell->Random[lane];
            Lanes.At(ref cell->Drawn, lane) = random.NextLeaving(Lanes.At(ref cell->Trials, lane), Lanes.At(ref cell->Hazard, lane));
            cell->Random[lane] = random;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(ulong set)
    {
        // None is likelier than 1 - hazard, which settles most draws of rare events without an exponential.
        Cell* cells = Cells;
        ulong open = 0;
        for (; set != 0; set &= set - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(set);
            RandomLanes<T, TLanes> ahead = cell->Random;
            T u = ahead.NextUniform(),
                isSearched = cell->IsSearched;
            cell->Random.Follow(ahead, isSearched);
            cell->Height = TLanes.And(u, isSearched);
            open |= Lowest(set) & IfAny(TLanes.And(isSearched, TLanes.Less(TLanes.Subtract(TLanes.Broadcast(1), cell->Hazard), u)));
        }

        for (set = open; set != 0; set &= set - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(set);
            T isSearched = cell->IsSearched,
                scale = TLanes.Divide(TLanes.Broadcast(1), TLanes.Subtract(TLanes.Broadcast(1), cell->Chance));
            cell->A = TLanes.And(isSearched, TLanes.Multiply(TLanes.Add(cell->Mean, cell->Chance), scale));
            cell->B = TLanes.And(isSearched, TLanes.Multiply(TLanes.Negate(cell->Chance), scale));
            cell->Level = LaneSeries<T, TLanes>.Survival(TLanes.And(isSearched, cell->Hazard));
            cell->Height = TLanes.Subtract(cell->Level, cell->Height);
        }

        for (int k = 0; open != 0 && k < LongestSearch; k += TermsInPass)
        {
            open = Search(open, k);
        }
    }

    // Goes on toward the quantile from some k, and gives the cells that have not reached it. The mass at k is the one before times
    // (n + 1) × odds/k - odds. The height is the mass so far less the quantile, so its sign bit counts the terms that fall short.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Search(ulong set, int k)
    {
        Cell* cells = Cells;
        ulong open = 0;
        ReadOnlySpan<double> reciprocals = _reciprocals.AsSpan(k, TermsInPass);
        for (; set != 0; set &= set - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(set);
            T mass = cell->Level,
                height = cell->Height,
                count = TLanes.Broadcast(TwoToThe52);
            Pass(cell, reciprocals[0], ref mass, ref height, ref count);
            Pass(cell, reciprocals[1], ref mass, ref height, ref count);
            Pass(cell, reciprocals[2], ref mass, ref height, ref count);
            Pass(cell, reciprocals[3], ref mass, ref height, ref count);
            Pass(cell, reciprocals[4], ref mass, ref height, ref count);
            Pass(cell, reciprocals[5], ref mass, ref height, ref count);
            (cell->Level, cell->Height) = (mass, height);
            cell->Drawn = TLanes.Min(TLanes.Add(cell->Drawn, TLanes.Subtract(count, TLanes.Broadcast(TwoToThe52))), cell->Trials);
            open |= Lowest(set) & IfAny(height);
        }

        return open;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pass(Cell* cell, double reciprocal, ref T mass, ref T height, ref T count)
    {
        count = TLanes.AddBits(count, TLanes.ShiftRight(height, 63));
        mass = TLanes.Multiply(mass, TLanes.MultiplyAdd(TLanes.Broadcast(reciprocal), cell->A, cell->B));
        height = TLanes.Add(height, mass);
    }

    /// <summary>The streams of one vector, what is asked of them, and the result. A draw may change what was asked.</summary>
    public struct Cell
    {
        public RandomLanes<T, TLanes> Random;
        public T Trials,
            Hazard,
            Chance,
            Drawn;

        // The rest is the sampler's own. Masks tell which lanes are inverted, and which still wait for a proposal to be taken.
        internal T Mean,
            CountsFailures,
            IsSearched,
            IsOpen;

        // The shape of the hat in rejection, and the terms of the recurrence in inversion.
        internal T A,
            B,
            Scale,
            Level,
            Doubt;

        // The latest trial, or the state of a search. A trial's depth is minus the logarithm of its height under the hat.
        internal T Proposal,
            Edge,
            Height,
            Depth;
    }
}
