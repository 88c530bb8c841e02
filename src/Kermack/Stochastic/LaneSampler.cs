using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Stochastic;

/// <summary>
/// The draws of <see cref="Samplers"/> for many vectors at once. Each lane takes the same numbers from its own stream as a single draw
/// would, and comes to the same result. The work goes in short passes over lists of the vectors that need it, so the processor can
/// overlap one vector with the next and has few branches to guess.
/// </summary>
internal sealed unsafe partial class LaneSampler<T, TLanes>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
{
    // Below a mean of ten, less than 1e-24 of a distribution lies beyond this.
    private const int LongestSearch = 60;

    private readonly LaneMemory<T> _memory;
    private readonly LaneMemory<nint> _lists;
    private readonly Cell** _searched;
    private readonly Cell** _tried;
    private readonly double[] _reciprocals = new double[LongestSearch + 1];
    private readonly int _capacity;

    public LaneSampler(int capacity)
    {
        (_memory, _lists) = (new LaneMemory<T>(capacity * sizeof(Cell) / sizeof(T)), new LaneMemory<nint>(2 * capacity));
        Cells = (Cell*)_memory.First;
        _searched = (Cell**)_lists.First;
        _tried = _searched + capacity;
        _capacity = capacity;
        for (int k = 1; k <= LongestSearch; k++)
        {
            _reciprocals[k] = 1.0 / k;
        }
    }

    /// <summary>One for each vector. They are valid while this object is held.</summary>
    public Cell* Cells { get; }

    public ref Cell this[int vector] => ref Cells[vector];

    /// <summary>How many of the trials leave, given the hazard of them all. A lane without trials draws nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawLeaving(int vectors)
    {
        Debug.Assert(vectors <= _capacity);
        Cell** searched = _searched,
            tried = _tried;
        for (Cell* cell = Cells, end = cell + vectors; cell < end; cell++)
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
            Sort(cell, isShort, TLanes.Min(mean, hazard), ref searched, ref tried);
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
        Cell** searched = _searched,
            tried = _tried;
        for (Cell* cell = Cells, end = cell + vectors; cell < end; cell++)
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
                Sort(cell, draws, cell->Mean, ref searched, ref tried);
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
        Cell** searched = _searched,
            tried = _tried;
        for (Cell* cell = Cells, end = cell + vectors; cell < end; cell++)
        {
            T mean = cell->Hazard;
            (cell->Trials, cell->Chance, cell->Mean, cell->Drawn) = (TLanes.Broadcast(double.PositiveInfinity), default, mean, default);
            Sort(cell, TLanes.Less(default, mean), mean, ref searched, ref tried);
        }

        Invert(searched);
        Reject(tried, Hat.Poisson);
    }

    // Gives each lane that draws to inversion or to rejection.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Sort(Cell* cell, T draws, T mean, ref Cell** searched, ref Cell** tried)
    {
        T isSmall = TLanes.Less(mean, TLanes.Broadcast(Samplers.LeastMeanForRejection));
        Keep(cell, cell->IsSearched = TLanes.And(draws, isSmall), ref searched);
        Keep(cell, cell->IsOpen = TLanes.AndNot(draws, isSmall), ref tried);
    }

    // Adds a cell to a list if a mask holds in any lane, without a branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(Cell* cell, T mask, ref Cell** end)
    {
        *end = cell;
        end += (TLanes.Bits(mask) + 255) >> 8;
    }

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
    private void Invert(Cell** end)
    {
        // None is likelier than 1 - hazard, which settles most draws of rare events without an exponential.
        Cell** kept = _searched;
        for (Cell** at = _searched; at < end; at++)
        {
            Cell* cell = *at;
            RandomLanes<T, TLanes> ahead = cell->Random;
            T u = ahead.NextUniform(),
                isSearched = cell->IsSearched;
            cell->Random.Follow(ahead, isSearched);
            cell->Height = TLanes.And(u, isSearched);
            Keep(cell, TLanes.And(isSearched, TLanes.Less(TLanes.Subtract(TLanes.Broadcast(1), cell->Hazard), u)), ref kept);
        }

        for (Cell** at = _searched; at < kept; at++)
        {
            Cell* cell = *at;
            T isSearched = cell->IsSearched,
                scale = TLanes.Divide(TLanes.Broadcast(1), TLanes.Subtract(TLanes.Broadcast(1), cell->Chance));
            cell->A = TLanes.And(isSearched, TLanes.Multiply(cell->Mean, scale));
            cell->B = TLanes.And(isSearched, TLanes.Multiply(cell->Chance, scale));
            cell->Level = LaneFunctions<T, TLanes>.Exp(TLanes.Negate(TLanes.And(isSearched, cell->Hazard)));
        }

        Search(kept);
    }

    // The quantile, from the mass at zero upward. The mass at k + 1 is that at k times (n - k) × odds/(k + 1).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(Cell** end)
    {
        ref double reciprocals = ref _reciprocals[0];
        T one = TLanes.Broadcast(1);
        for (Cell** at = _searched; at < end; at++)
        {
            Cell* cell = *at;
            T rise = cell->A,
                odds = cell->B,
                mass = cell->Level,
                left = TLanes.Subtract(cell->Height, mass),
                drawn = default;
            nint k = 0;
            do
            {
                // Three terms to a test make the end of the loop easier to guess.
                Pass(TLanes.Broadcast(Unsafe.Add(ref reciprocals, k + 1)), odds, one, ref rise, ref mass, ref left, ref drawn);
                Pass(TLanes.Broadcast(Unsafe.Add(ref reciprocals, k + 2)), odds, one, ref rise, ref mass, ref left, ref drawn);
                Pass(TLanes.Broadcast(Unsafe.Add(ref reciprocals, k + 3)), odds, one, ref rise, ref mass, ref left, ref drawn);
            } while (TLanes.Bits(TLanes.Less(default, left)) != 0 && (k += 3) < LongestSearch);

            cell->Drawn = TLanes.Blend(cell->IsSearched, TLanes.Min(drawn, cell->Trials), cell->Drawn);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pass(T reciprocal, T odds, T one, ref T rise, ref T mass, ref T left, ref T drawn)
    {
        drawn = TLanes.Add(drawn, TLanes.And(TLanes.Less(default, left), one));
        mass = TLanes.Multiply(mass, TLanes.Multiply(rise, reciprocal));
        left = TLanes.Subtract(left, mass);
        rise = TLanes.Subtract(rise, odds);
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

        // The latest trial. Its depth is minus the logarithm of its height under the hat.
        internal T Proposal,
            Edge,
            Height,
            Depth;
    }
}
