using System.Numerics;
using System.Runtime.CompilerServices;
using Kermack.Compilation;

namespace Kermack.Stochastic;

// Transformed rejection, with a test that needs no factorials. Put K = k + ½ and M = (n + 1)p, and let J and Q be the same for the
// failures. Stirling's series about k + ½ makes ln f(k) a constant less the deviances of K from M and of J from Q, but for terms
// in 1/(24K) and 1/(24J). A trial that is too close to call in this way gets the exact test.
internal sealed unsafe partial class LaneSampler<T, TLanes>
{
    // Over the variance, this bounds what the terms in 1/24 change between the mode and half or twice the mean. Farther out the bound
    // on the error of the deviance is much the larger.
    private const double StirlingDoubt = 0.06;

    // This covers the rough logarithm, and the rounding of the exact test at the largest counts.
    private const double RoundingDoubt = 2e-5;

    // About one lane in five must try again. Packing those side by side first costs as much as it saves.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reject(ulong set, in Hat hat)
    {
        if (set != 0)
        {
            Shape(set, hat);
        }

        while (set != 0)
        {
            set = Judge(Propose(set, hat));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shape(ulong set, in Hat hat)
    {
        Cell* cells = Cells;
        for (ulong left = set; left != 0; left &= left - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(left);
            T chance = cell->Chance,
                variance = TLanes.Multiply(cell->Mean, TLanes.Subtract(TLanes.Broadcast(1), chance));
            T spread = TLanes.Sqrt(variance),
                precision = TLanes.Divide(TLanes.Broadcast(1), variance);

            // These round as those of a single draw do, so that the proposals are the same.
            T b = TLanes.Add(TLanes.Broadcast(hat.B), TLanes.Multiply(TLanes.Broadcast(2.53), spread));
            T a = TLanes.Add(TLanes.Broadcast(hat.A), TLanes.Multiply(TLanes.Broadcast(hat.APerB), b));
            (cell->A, cell->B) = (TLanes.Add(a, TLanes.Multiply(TLanes.Broadcast(0.01), chance)), b);

            T excess = TLanes.Divide(TLanes.Broadcast(hat.Excess), TLanes.Subtract(b, TLanes.Broadcast(hat.Pole)));
            cell->Scale = TLanes.Multiply(spread, TLanes.Add(TLanes.Broadcast(hat.Scale), excess));
            cell->Doubt = TLanes.MultiplyAdd(precision, TLanes.Broadcast(StirlingDoubt), TLanes.Broadcast(RoundingDoubt));

            // BTRS measures from the mass at the mode, and PTRS from 1/√(2π × mean). The centre rounds as the exact test's does.
            T centre = TLanes.Multiply(TLanes.Add(cell->Trials, TLanes.Broadcast(1)), chance);
            T past = TLanes.Subtract(TLanes.Add(TLanes.Floor(centre), TLanes.Broadcast(0.5)), centre);
            T level = hat.IsPoisson ? TLanes.Broadcast(1.0 / 24) : TLanes.Multiply(TLanes.Multiply(past, past), TLanes.Broadcast(0.5));
            cell->Level = TLanes.Multiply(level, precision);
        }
    }

    // Gives the cells in which the squeeze leaves a proposal to be judged.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Propose(ulong set, in Hat hat)
    {
        Cell* cells = Cells;
        for (ulong left = set; left != 0; left &= left - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(left);
            RandomLanes<T, TLanes> ahead = cell->Random;
            cell->Proposal = TLanes.Subtract(ahead.NextUniform(), TLanes.Broadcast(0.5));
            cell->Height = ahead.NextUniform();
            cell->Random.Follow(ahead, cell->IsOpen);
        }

        ulong open = 0;
        T box = TLanes.Broadcast(hat.Box),
            boxPole = TLanes.Broadcast(hat.BoxPole),
            boxLoss = TLanes.Broadcast(hat.BoxLoss),
            shift = TLanes.Broadcast(hat.Shift);
        for (ulong left = set; left != 0; left &= left - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(left);
            T u = cell->Proposal,
                edge = cell->Edge = TLanes.Subtract(TLanes.Broadcast(0.5), TLanes.Abs(u));
            T slope = TLanes.Add(TLanes.Divide(TLanes.Add(cell->A, cell->A), edge), cell->B);
            T k = cell->Proposal = TLanes.Floor(TLanes.Add(TLanes.Add(TLanes.Multiply(slope, u), cell->Mean), shift));
            T isSqueezed = TLanes.And(
                TLanes.LessOrEqual(TLanes.Broadcast(0.07), edge),
                TLanes.LessOrEqual(boxLoss, TLanes.Multiply(TLanes.Subtract(box, cell->Height), TLanes.Subtract(cell->B, boxPole)))
            );

            // A lane that stays open gets another proposal in place of this one.
            cell->Drawn = TLanes.Blend(cell->IsOpen, k, cell->Drawn);
            open |= Lowest(left) & IfAny(cell->IsOpen = TLanes.AndNot(cell->IsOpen, isSqueezed));
        }

        return open;
    }

    // Gives the cells that must try again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Judge(ulong set)
    {
        Cell* cells = Cells;
        for (ulong left = set; left != 0; left &= left - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(left);
            T square = TLanes.Multiply(cell->Edge, cell->Edge);
            T height = TLanes.Multiply(TLanes.Multiply(cell->Height, cell->Scale), square);
            cell->Depth = LaneSeries<T, TLanes>.RoughLogRatio(TLanes.MultiplyAdd(cell->B, square, cell->A), height);
        }

        ulong open = 0;
        for (ulong left = set; left != 0; left &= left - 1)
        {
            Cell* cell = cells + BitOperations.TrailingZeroCount(left);
            T k = cell->Proposal,
                doubt = cell->Doubt,
                centre = TLanes.Add(cell->Mean, cell->Chance);
            T past = TLanes.Subtract(TLanes.Add(k, TLanes.Broadcast(0.5)), centre),
                rest = TLanes.Subtract(TLanes.Add(cell->Trials, TLanes.Broadcast(1)), centre);
            T deviance = TLanes.Add(
                LaneSeries<T, TLanes>.Deviance(past, TLanes.Add(centre, centre), ref doubt),
                LaneSeries<T, TLanes>.Deviance(TLanes.Negate(past), TLanes.Add(rest, rest), ref doubt)
            );
            T room = TLanes.Subtract(TLanes.Add(cell->Depth, cell->Level), deviance);
            T isPossible = TLanes.And(cell->IsOpen, TLanes.And(TLanes.LessOrEqual(default, k), TLanes.LessOrEqual(k, cell->Trials)));
            cell->IsOpen = TLanes.AndNot(cell->IsOpen, TLanes.And(isPossible, TLanes.Less(doubt, room)));
            if (TLanes.Bits(TLanes.And(isPossible, TLanes.LessOrEqual(TLanes.Abs(room), doubt))) is not 0 and uint close)
            {
                JudgeSingly(cell, close);
            }

            open |= Lowest(left) & IfAny(cell->IsOpen);
        }

        return open;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void JudgeSingly(Cell* cell, uint lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            double n = Lanes.At(ref cell->Trials, lane),
                k = Lanes.At(ref cell->Proposal, lane),
                edge = Lanes.At(ref cell->Edge, lane),
                v = Lanes.At(ref cell->Height, lane);
            bool isTaken = double.IsFinite(n)
                ? Samplers.AcceptsBinomial(n, Lanes.At(ref cell->Chance, lane), k, edge, v)
                : Samplers.AcceptsPoisson(Lanes.At(ref cell->Mean, lane), k, edge, v);
            Lanes.At(ref cell->IsOpen, lane) = OneLane.Mask(!isTaken);
        }
    }

    // Hörmann's constants. The hat's height is (Scale + Excess/(b - Pole)) standard deviations, and the squeeze is
    // Box - BoxLoss/(b - BoxPole) of it.
    private readonly record struct Hat(
        bool IsPoisson,
        double B,
        double A,
        double APerB,
        double Shift,
        double Scale,
        double Excess,
        double Pole,
        double Box,
        double BoxLoss,
        double BoxPole
    )
    {
        private const double RootOfTau = 2.5066282746310002;

        public static readonly Hat Binomial = new(false, 1.15, -0.0873, 0.0248, 0.5, 2.83, 5.1, 0, 0.92, 4.2, 0);
        public static readonly Hat Poisson = new(
            true,
            0.931,
            -0.059,
            0.02483,
            0.43,
            1.1239 * RootOfTau,
            1.1328 * RootOfTau,
            3.4,
            0.9277,
            3.6224,
            2
        );
    }
}
