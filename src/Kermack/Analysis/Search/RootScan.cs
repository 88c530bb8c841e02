using Kermack.Simulation;

namespace Kermack.Analysis.Search;

/// <summary>The two sides of an equation at one value. They are NaN where the equation cannot be worked out.</summary>
internal readonly record struct Trial(double Value, double Left, double Right)
{
    // Ten times the error that the solver allows in a step.
    private const double Noise = 1e-9;

    public double Gap => Left - Right;

    public double Size => Math.Max(Math.Abs(Left), Math.Abs(Right));

    public bool IsDefined => double.IsFinite(Gap);

    public bool Holds => IsDefined && Math.Abs(Gap) <= (Noise * Size) + 1e-200;
}

/// <summary>A value at which an equation holds; where it holds on a whole stretch, that stretch.</summary>
internal sealed record Solution(double Low, double High)
{
    public bool IsStretch => Low != High;
}

/// <summary>Finds every solution that trials of a costly, partly undefined and perhaps discontinuous equation reveal.</summary>
/// <param name="attempt">Works the equation out at a value.</param>
internal sealed class RootScan(Func<double, Trial> attempt)
{
    private const int MostEdges = 6,
        MostDips = 6,
        MostCrossings = 40;

    private readonly SortedDictionary<double, Trial> _trials = [];

    /// <summary>By rising value.</summary>
    public Trial[] Trials => [.. _trials.Values];

    /// <summary>Where the sides change places without meeting: at a jump or a pole.</summary>
    public List<double> Jumps { get; } = [];

    public Trial Try(double value) => _trials.TryGetValue(value, out Trial known) ? known : _trials[value] = attempt(value);

    /// <summary>Refines the trials made so far, and gives the solutions by rising value.</summary>
    /// <param name="usualGap">A difference between the sides that is plainly not zero.</param>
    public List<Solution> Solve(double usualGap)
    {
        Jumps.Clear();
        ApproachEdges();
        DescendDips();
        Trial[] trials = Trials;
        List<Solution> found = [];
        for (int i = 0, crossings = 0; i < trials.Length; i++)
        {
            if (trials[i].Holds)
            {
                int first = i;
                while (i + 1 < trials.Length && trials[i + 1].Holds)
                {
                    i++;
                }

                found.AddRange(AmongHolding(trials, first, i, usualGap) is { } solution ? [solution] : []);
            }
            else if (i + 1 < trials.Length && Straddle(trials[i], trials[i + 1]) && crossings++ < MostCrossings)
            {
                found.AddRange(Crossing(trials[i], trials[i + 1]) is double root ? [new Solution(root, root)] : []);
            }
        }

        return found;
    }

    private static bool Straddle(Trial one, Trial other) =>
        one.IsDefined && other.IsDefined && !one.Holds && !other.Holds && (one.Gap < 0) != (other.Gap < 0);

    private static bool AreClose(double one, double other, double share) =>
        Math.Abs(one - other) <= share * Math.Max(Math.Abs(one), Math.Abs(other));

    // A measure often runs through all its values just before it ceases to exist, as when(I > 100) does.
    private void ApproachEdges()
    {
        Trial[] trials = Trials;
        foreach (
            (Trial one, Trial other) in trials
                .Zip(trials.Skip(1))
                .Where(pair => pair.First.IsDefined != pair.Second.IsDefined)
                .Take(MostEdges)
        )
        {
            (double good, double bad) = one.IsDefined ? (one.Value, other.Value) : (other.Value, one.Value);
            for (int halving = 0; halving < 30 && good != 0 && !AreClose(good, bad, 1e-9); halving++)
            {
                double middle = (good + bad) / 2;
                (good, bad) = Try(middle).IsDefined ? (middle, bad) : (good, middle);
            }
        }
    }

    // Two solutions can lie between neighbouring trials. A golden-section search of each dip in the gap finds the sign between them.
    private void DescendDips()
    {
        Trial[] all = Trials;
        IEnumerable<int> dips = Enumerable
            .Range(1, Math.Max(0, all.Length - 2))
            .Where(i =>
                !all[i].Holds && all[i].IsDefined && all[i - 1].Gap / all[i].Gap > 1 + 1e-6 && all[i + 1].Gap / all[i].Gap > 1 + 1e-6
            );
        foreach (int i in dips.OrderBy(i => Math.Abs(all[i].Gap)).Take(MostDips))
        {
            (double low, Trial best, double high) = (all[i - 1].Value, all[i], all[i + 1].Value);
            for (int step = 0; step < 30 && best.Gap / all[i].Gap > 0 && !best.Holds; step++)
            {
                bool above = high - best.Value > best.Value - low;
                Trial next = Try(double.Lerp(best.Value, above ? high : low, 0.381966));
                (low, best, high) =
                    next.Gap / best.Gap < 1
                        ? (above ? best.Value : low, next, above ? high : best.Value)
                        : (above ? low : next.Value, best, above ? next.Value : high);
            }
        }
    }

    // False position and halving by turns: the one is fast, and the other is sure.
    private double? Crossing(Trial low, Trial high)
    {
        double width = high.Value - low.Value;
        for (int step = 0; step < 120 && !AreClose(low.Value, high.Value, 1e-13); step++)
        {
            double share = step % 2 == 0 ? Math.Clamp(low.Gap / (low.Gap - high.Gap), 1e-3, 1 - 1e-3) : 0.5;
            Trial middle = Try(double.Lerp(low.Value, high.Value, share));
            if (middle.Gap == 0)
            {
                return middle.Value;
            }

            if (!middle.IsDefined)
            {
                Jumps.Add(middle.Value);
                return null;
            }

            (low, high) = (middle.Gap < 0) == (low.Gap < 0) ? (middle, high) : (low, middle);
        }

        // Across a solution the gap shrinks with the bracket. Across a jump it stays, and across a pole it grows.
        Trial best = Math.Abs(low.Gap) < Math.Abs(high.Gap) ? low : high;
        double leap = Math.Abs(high.Gap - low.Gap),
            reach = 1e-5 * Math.Max(Math.Abs(best.Value), 1e-3 * width);
        if (leap <= 1e-7 * best.Size || leap <= 0.01 * Math.Abs(attempt(best.Value + reach).Gap - attempt(best.Value - reach).Gap))
        {
            return best.Value;
        }

        Jumps.Add(best.Value);
        return null;
    }

    // Trials that hold may be a root, a stretch with a sharp end, or only the tail of a curve that never quite arrives.
    private Solution? AmongHolding(Trial[] trials, int first, int last, double usualGap)
    {
        Trial? before = first > 0 ? trials[first - 1] : null,
            after = last + 1 < trials.Length ? trials[last + 1] : null;
        bool isPoint = AreClose(trials[first].Value, trials[last].Value, 1e-3);
        bool isExact = Array.TrueForAll(trials[first..(last + 1)], trial => trial.Gap == 0);
        if (before is { } below && after is { } above && Straddle(below, above) && (isPoint || !isExact))
        {
            return (isExact ? trials[first].Value : Crossing(below, above)) is double root ? new Solution(root, root) : null;
        }

        double End(Trial inside, Trial? outside) =>
            outside is not { } beyond || isPoint
                ? inside.Value
                : Bisection.Edge(beyond.Value, inside.Value, attempt, (test, value) =>
                    test(value) is var at && (isExact ? at.Gap == 0 : at.Holds)
                );
        bool IsSharp(double end, Trial? outside, int side) =>
            outside is { IsDefined: true }
            && attempt(end + (side * 0.01 * Math.Abs(end))) is var near
            && Math.Abs(near.Gap) > 1e-7 * Math.Max(near.Size, usualGap);

        (double low, double high) = (End(trials[first], before), End(trials[last], after));
        bool staysExact = isExact && before is not { IsDefined: true } && after is not { IsDefined: true };
        return IsSharp(low, before, -1) || IsSharp(high, after, 1) || staysExact || (before ?? after) is null
                ? new Solution(low, isPoint ? low : high)
            : low <= 0 && high >= 0 ? new Solution(0, 0)
            : null;
    }
}
