using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Particles;

/// <summary>Where one climb ended, and the cost that plain filters found there.</summary>
internal sealed record Summit(StudentProposal Swarm, double Cost)
{
    public double[] Numbers => [Cost, .. Swarm.Centre, .. Swarm.Scale];

    public static Summit Of(double[] numbers, int axes) =>
        new(new StudentProposal(numbers[1..(axes + 1)], numbers[(axes + 1)..]), numbers[0]);
}

/// <summary>Seeks the maximum of the likelihood from several starts, and then follows its profile along each axis.</summary>
internal sealed class ParticleSearch(ParticleSetting setting)
{
    private const int UsualStarts = 4;
    private const int MostRefined = 8;
    private const int ScreenedPerStart = 12;
    private const int MostScreened = 500;
    private const int InScreen = 200;
    private const int InFirstClimb = 2000;

    // A climb averages over its passes, so it needs fewer particles than the filters that judge where it ended.
    private const int ClimbersPerJudge = 3;
    private const int FewestClimbers = 500;

    // A row that all particles miss counts as this much in the screen, so that fewer misses come first.
    private const double Miss = 1000;

    // A profile is followed until it has fallen this far, which is past the cut-off of 1.92 by some Monte Carlo errors.
    private const double Fallen = 3.2;

    // A factor of a hundred, beyond which a profile that has not fallen counts as open.
    private const double Remote = 4.6;

    // The last comparisons tell costs apart that differ by a tenth, so they have this many times the particles.
    private const int JudgesAtEnd = 4;

    // This many deviations from the peak, the fall stands out from the noise, and a skewed peak is still nearly a parabola.
    private const double Beside = 0.6;

    private const int FewestOnSide = 4;
    private const int MostOnSide = 24;

    private static readonly Cooling FromAfar = new(30, 0.25, 0.04);
    private static readonly Cooling FromNear = new(12, 0.04, 0.015);
    private static readonly Cooling AlongProfile = new(8, 0.03, 0.015);
    private static readonly double[] Decades = [0.3, 1, 1, 2];

    private readonly Objective _objective = setting.Objective;
    private readonly SwarmCode _code = new(setting.Model, setting.Objective);

    private int Threads => setting.Options.Threads;

    public int StartCount => setting.Options.Starts ?? UsualStarts;

    /// <summary>The ends of the climbs from some of the starts, in their order.</summary>
    public Summit[] Climb(int first, int count)
    {
        (List<double[]> starts, int size) = (Starts().GetRange(first, count), _objective.Axes.Length);
        double[] wide = [.. Enumerable.Range(0, size * size).Select(at => at % (size + 1) == 0 ? Math.Pow(FromAfar.FirstJolt, 2) : 0)];
        return Climbed(
            "Searching for the best fit",
            [.. starts.Select(start => new StudentProposal(start, wide))],
            FromAfar,
            setting.Options.Particles ?? InFirstClimb,
            first
        );
    }

    /// <summary>Goes on from the first few summits with small jolts and enough particles. The best then comes first.</summary>
    public Summit[] Refine(Summit[] summits, int count)
    {
        Summit[] refined = Climbed(
            "Refining the best fit",
            [.. summits.Take(MostRefined).Select(each => each.Swarm)],
            FromNear,
            count,
            StartCount
        );
        return [.. refined.Concat(summits[refined.Length..]).OrderBy(summit => summit.Cost)];
    }

    /// <summary>For each axis, the summits that were reached with it held at a row of levels.</summary>
    public Summit[][] Profiles(Summit best, int count, int round)
    {
        List<Summit>[] sides = setting.Progress.Map(
            "Working out the intervals",
            2 * _objective.Axes.Length,
            Threads,
            NewClimber,
            (climber, at) =>
                Side(climber, best, at / 2, at % 2 == 0 ? -1 : 1, count, setting.Seed(ParticleUse.Profiling, (round * 1000L) + at))
        );
        return [.. sides.Chunk(2).Select(pair => (Summit[])[.. pair[0], .. pair[1]])];
    }

    /// <summary>The best of some places, moved to the top of a parabola along each of a swarm's own directions.</summary>
    public double[] Closest(double[][] places, StudentProposal swarm, int count)
    {
        double[] Costs(double[][] some, int firstJob) =>
            setting.Progress.Map("Comparing the best values", some.Length, Threads, NewClimber, (climber, at) =>
                climber.Cost(some[at], JudgesAtEnd * count, setting.Seed(ParticleUse.Comparing, firstJob + at))
            );
        double[] costs = Costs(places, 0),
            centre = places[Array.IndexOf(costs, costs.Min())],
            moved = [.. centre];
        bool IsInside(double[] place) => _objective.Box.Nearest(place).SequenceEqual(place);
        double[][] steps =
        [
            .. centre
                .Select((_, k) => swarm.Factor.Times([.. centre.Select((_, other) => other == k ? Beside : 0)]))
                .Where(step => IsInside(Vectors.Moved(centre, 1, step)) && IsInside(Vectors.Moved(centre, -1, step))),
        ];

        // The least of several noisy costs is too low, so the centre's is found again.
        double[] around = Costs(
            [centre, .. steps.SelectMany(step => new[] { Vectors.Moved(centre, -1, step), Vectors.Moved(centre, 1, step) })],
            places.Length
        );
        foreach (
            (double[] step, double[] ends) in steps.Zip(around[1..].Chunk(2)).Where(each => Vectors.AreFinite([around[0], .. each.Second]))
        )
        {
            double curvature = Math.Max(ends[0] + ends[1] - (2 * around[0]), Beside * Beside / 2);
            Vectors.Add(moved, Math.Clamp((ends[0] - ends[1]) / (2 * curvature), -1, 1), step);
        }

        // On a curved ridge, steps that each gain may lose together.
        moved = _objective.Box.Nearest(moved);
        return Costs([moved], places.Length + around.Length)[0] < around[0] + (Beside * Beside / 2) ? moved : centre;
    }

    private IteratedFilter NewClimber() => new(setting, _code);

    private static Summit Reached(IteratedFilter climber, StudentProposal from, Box box, Cooling cooling, int count, ulong seed)
    {
        try
        {
            StudentProposal swarm = climber.Climb(
                from,
                box,
                cooling,
                Math.Max(count / ClimbersPerJudge, Math.Min(count, FewestClimbers)),
                seed
            );
            return new Summit(swarm, climber.Cost(swarm.Centre, count, seed));
        }
        catch (KermackException)
        {
            return new Summit(new StudentProposal(box.Nearest(from.Centre), from.Scale), double.PositiveInfinity);
        }
    }

    private Summit[] Climbed(string stage, StudentProposal[] starts, Cooling cooling, int count, int firstJob) =>
        setting.Progress.Map(stage, starts.Length, Threads, NewClimber, (climber, at) =>
            Reached(climber, starts[at], _objective.Box, cooling, count, setting.Seed(ParticleUse.Searching, firstJob + at))
        );

    // The guess, and then the best of the equations' own optimum and of many scattered points.
    private List<double[]> Starts()
    {
        (int count, Box box) = (StartCount, _objective.Box);
        List<double[]> points =
        [
            .. MultiStart
                .Hypercube(
                    _objective.Axes,
                    Math.Min((count - 1) * ScreenedPerStart, Math.Max(count, MostScreened)),
                    Decades,
                    new RandomStream(setting.Seed(ParticleUse.Screening), 0)
                )
                .Select(box.Nearest),
        ];
        points.AddRange(
            count > 1 && !_objective.IsMarginal ? [MultiStart.Run(_objective, setting.Options with { Starts = UsualStarts }).All[0].At] : []
        );
        double[] costs = setting.Progress.Map("Choosing where to start", points.Count, Threads, setting.NewFilter, (filter, at) =>
        {
            try
            {
                return -filter
                    .Run(_objective.ValuesAt(points[at]), InScreen, setting.Seed(ParticleUse.Screening, at + 1), isStrict: false)
                    .Conditionals.Sum(log => Math.Max(log, -Miss));
            }
            catch (KermackException)
            {
                return double.PositiveInfinity;
            }
        });
        return
        [
            [.. _objective.Axes.Select(axis => axis.Coordinate(axis.Guess))],
            .. points.Index().OrderBy(each => costs[each.Index]).Take(count - 1).Select(each => each.Item),
        ];
    }

    // Steps outward, each from where the last one ended, at a pace that makes about five of them before the profile has fallen.
    private List<Summit> Side(IteratedFilter climber, Summit best, int k, int sign, int count, ulong seed)
    {
        (Box box, int size, double[] scale) = (_objective.Box, _objective.Axes.Length, best.Swarm.Scale);
        (double limit, double own) = (sign < 0 ? box.Lower[k] : box.Upper[k], best.Swarm.Centre[k]);
        (double step, double least, Summit inside) = (Math.Clamp(Math.Sqrt(scale[k * (size + 1)]) / 2, 1e-4, 0.3), best.Cost, best);
        double[] tangent = [.. Enumerable.Range(0, size).Select(other => scale[(other * size) + k] / (scale[k * (size + 1)] + 1e-12))];
        (List<Summit> found, double? outside) = ([], null);
        while (found.Count < MostOnSide && inside.Swarm.Centre[k] != limit && Math.Abs(inside.Swarm.Centre[k] - own) < Remote)
        {
            double from = inside.Swarm.Centre[k],
                level = (from + outside) / 2 ?? (sign < 0 ? Math.Max(from - step, limit) : Math.Min(from + step, limit));
            var start = new StudentProposal(Vectors.Moved(inside.Swarm.Centre, level - from, tangent), Given(scale, k));
            found.Add(Reached(climber, start, box.Holding(k, level), AlongProfile, count, RandomStream.Branch(seed, found.Count)));
            least = Math.Min(least, found[^1].Cost);
            (inside, outside) = found[^1].Cost > least + Fallen ? (inside, level) : (found[^1], outside);
            step *= inside.Cost < least + (Fallen / 4) && found.Count >= 2 ? 1.5 : 1;

            // Once it has fallen, the gap is halved until points lie on both sides of the cut-off, or the fall is shown to be a cliff.
            if (
                outside is double beyond
                && found.Count >= FewestOnSide
                && (inside.Cost > least + (Fallen / 3) || Math.Abs(beyond - inside.Swarm.Centre[k]) < Math.Abs(beyond - own) / 50)
            )
            {
                break;
            }
        }

        return found;
    }

    // The covariance of the other axes where one is known.
    private static double[] Given(double[] scale, int k)
    {
        var cost = new Quadratic(new double[(int)Math.Sqrt(scale.Length)], [.. scale]);
        cost.Row(k)[k] += 1e-12;
        cost.Minimise(k);
        return cost.Curvature;
    }
}
