using Kermack.Algebra;
using Kermack.Inference.Gradients;
using Kermack.Inference.Sampling;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Latent;

/// <summary>
/// Draws plausible values where something is integrated out. The few axes come from adaptive importance sampling of their marginal
/// likelihood, with weights against the mixture of all rounds (Cornuet, Marin, Mira and Robert 2012, Scand. J. Stat. 39:798). The scores
/// then come from the guides at each one's mode.
/// </summary>
internal sealed class ImportanceSampler(Objective objective, Point best, FitOptions options)
{
    private const int Purpose = 604;
    private const int InRound = 100;
    private const int MostRounds = 6;

    // With this many effective draws of the axes, their share of a band's error is small beside that of the thousand paths.
    private const double Enough = 100;

    // With fewer the bands are rough.
    private const double Fewest = 30;

    // Proposals have Student's tails, so that no weight can be very large.
    private const int Freedom = 6;

    // How many draws the proposal from before a round is worth.
    private const double Memory = 10;

    // The 97.5% point of the standard normal.
    private const double HalfInterval = 1.96;

    // A path that the model cannot follow is drawn again, this many times at most.
    private const int MostAttempts = 20;

    private readonly ulong _seed = RandomStream.Branch(options.Seed, Purpose);

    /// <summary>Vectors of values, and the names of the axes if their draws are too few. Without intervals the axes are those of the best point.</summary>
    public (double[][] Draws, string[] Unsettled) Draw(int count, Intervals? intervals, WeakPrior? prior)
    {
        (Mode?[] modes, double[] weights) = intervals is null ? ([best.Mode], [1]) : Weighed(intervals, prior!);

        // Even steps through the weights add less noise than drawing from them would.
        var chosen = new Mode[count];
        double reached = 0;
        for (int at = 0, from = -1; at < count; chosen[at++] = modes[from] ?? best.Mode!)
        {
            while (reached < (at + 0.5) / count && from + 1 < weights.Length)
            {
                reached += weights[++from];
            }
        }

        double[][] draws = objective.Progress.Map("Drawing plausible runs", count, options.Threads, objective.ForThread, (own, at) =>
        {
            var random = new RandomStream(_seed, at);
            return Enumerable
                    .Range(0, MostAttempts)
                    .Select(_ => own.Laplace.Run(chosen[at].Axes, chosen[at].Choice(1, _ => random.NextNormal())))
                    .FirstOrDefault(run => double.IsFinite(run.Cost))
                    ?.Values
                ?? chosen[at].Run.Values;
        });
        return (draws, intervals is null || Effective(weights) >= Fewest ? [] : [.. objective.Axes.Select(axis => axis.Name)]);
    }

    private static double Effective(double[] weights) => 1 / Vectors.Dot(weights, weights);

    private (Mode?[] Modes, double[] Weights) Weighed(Intervals intervals, WeakPrior prior)
    {
        (List<Proposal> proposals, List<Point> points, double[] weights) = ([First(intervals, prior)], [], []);
        Box box = objective.Box;
        for (int round = 0; round < MostRounds && (round < 2 || Effective(weights) < Enough); round++)
        {
            proposals.AddRange(round == 0 ? [] : [Adapted(proposals[^1], points, weights)]);
            points.AddRange(
                objective.Progress.Map("Weighing plausible values", InRound, options.Threads, objective.ForThread, (own, at) =>
                {
                    double[] place = proposals[^1].Draw(new RandomStream(_seed, ~(points.Count + at)));
                    Point point = box.Nearest(place).AsSpan().SequenceEqual(place)
                        ? own.Near(best).At(place, Wanted.None)
                        : new Point(place, [], []) { Cost = double.PositiveInfinity };
                    point.Cost -= own.AxesAt(place).Select((value, k) => prior.Kernel(k, value).Log + Math.Log(own.Axes[k].Stretch(value))).Sum();
                    return point;
                })
            );
            double least = points.Min(point => double.IsNaN(point.Cost) ? double.PositiveInfinity : point.Cost);
            weights = [.. points.Select(point => point.Mode is null ? 0 : Math.Exp(least - point.Cost) / proposals.Sum(each => each.Density(point.At)))];
            double total = weights.Sum();
            weights = Array.ConvertAll(weights, weight => total > 0 ? weight / total : 1.0 / weights.Length);
        }

        return ([.. points.Select(point => point.Mode)], weights);
    }

    // The curvature gives the correlations. The profiles give the widths, which it misjudges for a spread.
    private Proposal First(Intervals intervals, WeakPrior prior)
    {
        int size = best.At.Length;
        double[] covariance = new Cholesky(best.Curvature, shift: 1 / (WeakPrior.Width * WeakPrior.Width)).Inverse(),
            centre = new double[size],
            factors = new double[size];
        Box box = objective.Box;
        for (int k = 0; k < size; k++)
        {
            double lower = intervals.Ends[2 * k].Point?.At[k] ?? Math.Max(prior.Centres[k] - (HalfInterval * WeakPrior.Width), box.Lower[k]),
                upper = intervals.Ends[(2 * k) + 1].Point?.At[k] ?? Math.Min(prior.Centres[k] + (HalfInterval * WeakPrior.Width), box.Upper[k]);
            (centre[k], factors[k]) = ((lower + upper) / 2, (upper - lower) / (2 * HalfInterval * Math.Sqrt(covariance[k * (size + 1)])));
        }

        return new Proposal(centre, [.. covariance.Select((entry, at) => entry * factors[at / size] * factors[at % size])]);
    }

    private static Proposal Adapted(Proposal earlier, List<Point> points, double[] weights)
    {
        double share = Effective(weights) / (Effective(weights) + Memory + earlier.Centre.Length);
        double[] centre = Vectors.Moved(earlier.Centre, -share, earlier.Centre),
            scale = Vectors.Moved(earlier.Scale, -share, earlier.Scale);
        foreach ((Point point, double weight) in points.Zip(weights))
        {
            Vectors.Add(centre, share * weight, point.At);
        }

        foreach ((Point point, double weight) in points.Zip(weights))
        {
            Vectors.AddSquare(scale, share * weight, Vectors.Moved(point.At, -1, centre));
        }

        return new Proposal(centre, scale);
    }

    /// <summary>Student's t in several dimensions.</summary>
    private sealed record Proposal(double[] Centre, double[] Scale)
    {
        private readonly Cholesky _factor = new(Scale);

        public double[] Draw(RandomStream random)
        {
            double[] normals = new double[Centre.Length + Freedom];
            for (int at = 0; at < normals.Length; at++)
            {
                normals[at] = random.NextNormal();
            }

            return Vectors.Moved(Centre, Math.Sqrt(Freedom) / Vectors.Length(normals.AsSpan(Centre.Length)), _factor.Times(normals[..Centre.Length]));
        }

        /// <summary>But for a factor that all proposals share.</summary>
        public double Density(double[] place) =>
            Math.Pow(1 + (Math.Pow(Vectors.Length(_factor.Forward(Vectors.Moved(place, -1, Centre))), 2) / Freedom), -(Freedom + Centre.Length) / 2.0)
            / Math.Exp(_factor.LogDeterminant);
    }
}
