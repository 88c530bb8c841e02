using Kermack.Algebra;

namespace Kermack.Inference.Search;

/// <summary>One end of an interval.</summary>
/// <param name="Point">Where the cost has risen by the threshold; null where it never does, or where that could not be found.</param>
/// <param name="IsLost">Whether the searches failed, so that it is not known to be open.</param>
/// <param name="Lowest">The best point that was met on the way.</param>
internal sealed record ProfileEnd(Point? Point, bool IsLost, Point Lowest)
{
    /// <summary>Whether it is open, and the fit as far out as the profile went is as good as the estimate's.</summary>
    public bool IsLevel { get; init; }
}

/// <summary>
/// Follows the least cost that is possible as one quantity moves away from its estimate, until it has risen by a threshold
/// (Venzon and Moolgavkar 1988, Appl. Stat. 37:87). The root of twice the rise is nearly a straight line, so secants find that fast.
/// </summary>
/// <param name="unknowns">The unknowns.</param>
/// <param name="least">The cost at the estimate.</param>
/// <param name="threshold">The rise that ends the interval.</param>
/// <param name="holding">Minimises the cost with the quantity held at a level, from a start.</param>
internal sealed class Profile(IReadOnlyList<Unknown> unknowns, double least, double threshold, Func<double, double[], Optimum> holding)
{
    private const int MostTrials = 150;
    private const int MostFailures = 8;

    private readonly double _goal = Math.Sqrt(2 * threshold);

    /// <summary>How closely an end is found, in standard errors.</summary>
    public required double Accuracy { get; init; }

    /// <param name="from">A point inside the interval.</param>
    /// <param name="level">The quantity there.</param>
    /// <param name="tangent">How the point moves with the level.</param>
    /// <param name="error">The level's standard error.</param>
    /// <param name="limit">The furthest level, which also gives the direction.</param>
    /// <param name="remote">A level beyond which a profile that has stopped rising is taken to be open.</param>
    public ProfileEnd End(Point from, double level, double[] tangent, double error, double limit, double remote)
    {
        Trial inside = new(level, new Optimum(from, true), Height(from));
        (Trial? outside, Point lowest, int side, int failures, bool isFlat) = (null, from, 0, 0, false);
        double step = Math.Sign(limit - level) * Math.Clamp(_goal * error, 1e-9, 0.5),
            insideWeight = 1,
            outsideWeight = 1;
        for (int trials = 0; trials < MostTrials && failures < MostFailures; trials++)
        {
            if (inside.Level == limit || IsStrained(inside.Found.Point) || (isFlat && (inside.Level - remote) * (limit - level) > 0))
            {
                return new ProfileEnd(null, false, lowest) { IsLevel = inside.Found.Cost < least + Searches.Same };
            }

            bool isClosed = outside is not null && Math.Abs(outside.Level - inside.Level) < 1e-10 + (1e-5 * Math.Abs(inside.Level - level));
            double next =
                outside is null ? (step > 0 ? Math.Min(inside.Level + step, limit) : Math.Max(inside.Level + step, limit))
                : isClosed ? outside.Level
                : Between(inside, insideWeight, outside, outsideWeight);
            Optimum found = holding(next, Vectors.Moved(inside.Found.At, next - inside.Level, tangent));
            found = found.HasConverged ? found : new[] { found, holding(next, inside.Found.At) }.MinBy(each => each.Cost)!;
            Trial trial = new(next, found, Height(found.Point));
            failures += found.HasConverged ? 0 : 1;
            lowest = found.Cost < lowest.Cost ? found.Point : lowest;
            if (Math.Abs(trial.Height - _goal) < Accuracy || (isClosed && trial.Height > _goal))
            {
                bool isOpen = IsStrained(found.Point);
                return new ProfileEnd(
                    found.HasConverged && !isOpen ? (isClosed ? inside.Found.Point : found.Point) : null,
                    !found.HasConverged && !isOpen,
                    lowest
                );
            }

            // An end of the bracket that stays put counts for half each time (the Illinois rule).
            if (trial.Height > _goal)
            {
                (outside, insideWeight, outsideWeight, side) = (trial, side > 0 ? insideWeight / 2 : 1, 1, 1);
                continue;
            }

            double moved = next - inside.Level,
                rise = trial.Height - inside.Height;
            isFlat = Math.Abs(moved) > 0.1 && found.Cost - inside.Found.Cost < 1e-3 * Math.Abs(moved);
            tangent =
                Math.Abs(moved) > 1e-3 * Math.Abs(next - level)
                    ? Array.ConvertAll(Vectors.Moved(found.At, -1, inside.Found.At), each => each / moved)
                    : tangent;
            step = Math.Clamp(moved * (rise > 0 ? Math.Min((_goal - trial.Height) / rise, 3) : 3), -4, 4);

            // A search from afar may have missed the valley, in which case what lay outside now lies inside.
            (inside, outside, insideWeight, outsideWeight, side) = (
                trial,
                isClosed ? null : outside,
                1,
                side < 0 ? outsideWeight / 2 : 1,
                -1
            );
        }

        return new ProfileEnd(null, true, lowest);
    }

    private double Height(Point point) => Math.Sqrt(2 * Math.Max(point.Cost - least, 0));

    private double Between(Trial inside, double insideWeight, Trial outside, double outsideWeight)
    {
        (double below, double above) = (insideWeight * (_goal - inside.Height), outsideWeight * (outside.Height - _goal));
        return inside.Level + ((outside.Level - inside.Level) * (above > 5 * _goal ? 0.25 : below / (below + above)));
    }

    // Whether the cost rises only because some unknown has met the stand-in for zero or infinity.
    private bool IsStrained(Point point) =>
        unknowns
            .Where(
                (unknown, k) =>
                    (!unknown.HasFloor && point.At[k] <= unknown.LowestCoordinate && point.Gradient[k] > 1e-3)
                    || (!unknown.HasCeiling && point.At[k] >= unknown.HighestCoordinate && point.Gradient[k] < -1e-3)
            )
            .Any();

    private sealed record Trial(double Level, Optimum Found, double Height);
}
