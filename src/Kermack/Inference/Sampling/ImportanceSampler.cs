using Kermack.Algebra;
using Kermack.Inference.Search;
using Kermack.Stochastic;

namespace Kermack.Inference.Sampling;

/// <summary>
/// Draws a few axes whose cost is dear, or only estimated, by adaptive importance sampling with weights against the mixture of all rounds
/// (Cornuet, Marin, Mira and Robert 2012, Scand. J. Stat. 39:798). An unbiased estimate of the likelihood serves as well as the true one.
/// </summary>
/// <param name="objective">The axes.</param>
/// <param name="prior">Keeps open ends finite, and tells how wide each axis is.</param>
/// <param name="options">The seed and the threads.</param>
/// <param name="enough">The points in a round, and the effective draws at which it stops.</param>
internal sealed class ImportanceSampler(Objective objective, WeakPrior prior, FitOptions options, int enough)
{
    private const int Purpose = 604;
    private const int MostRounds = 6;

    // With fewer effective draws the bands are rough.
    private const double Fewest = 30;

    /// <summary>Points in proportion to their weights, with equal ones side by side, and the names of the axes if they are too few.</summary>
    /// <param name="count">How many.</param>
    /// <param name="best">Stands in where no point has a weight.</param>
    /// <param name="covariance">Gives the correlations of the first proposal.</param>
    /// <param name="tool">Makes what a thread needs.</param>
    /// <param name="cost">The cost at some coordinates, given a number that no other point has.</param>
    public (Point[] Points, string[] Unsettled) Draw<TTool>(
        int count,
        Point best,
        double[] covariance,
        Func<TTool> tool,
        Func<TTool, double[], int, Point> cost
    )
    {
        (List<StudentProposal> proposals, List<Point> points, double[] weights) = ([First(covariance)], [], []);
        (Box box, ulong seed, double effective) = (objective.Box, RandomStream.Branch(options.Seed, Purpose), 0);
        for (int round = 0; round < MostRounds && (round < 2 || effective < enough); round++)
        {
            proposals.AddRange(
                round == 0 ? [] : [proposals[^1].Toward(StudentProposal.Of(points.ConvertAll(point => point.At), weights), effective)]
            );
            points.AddRange(objective.Progress.Map("Weighing plausible values", enough, options.Threads, tool, (own, at) =>
                {
                    var random = new RandomStream(seed, points.Count + at);
                    double[] place = proposals[^1].Draw(ref random);
                    return box.Nearest(place).AsSpan().SequenceEqual(place)
                        ? cost(own, place, points.Count + at)
                        : new Point(place, [], []) { Cost = double.PositiveInfinity };
                }));
            double[] logs =
            [
                .. points.Select(point => double.IsFinite(point.Cost) ? LogWeight(point, proposals) : double.NegativeInfinity),
            ];
            double highest = logs.Max(),
                total = logs.Sum(log => Math.Exp(log - highest));
            weights = Array.ConvertAll(logs, log => total > 0 ? Math.Exp(log - highest) / total : 0);
            effective = total > 0 ? 1 / Vectors.Dot(weights, weights) : 0;
        }

        // Even steps through the weights add less noise than drawing from them would.
        (var chosen, double reached) = (new Point[count], 0);
        for (int at = 0, from = -1; at < count; chosen[at++] = weights[from] > 0 ? points[from] : best)
        {
            while (reached < (at + 0.5) / count && from + 1 < weights.Length)
            {
                reached += weights[++from];
            }
        }

        return (chosen, effective >= Fewest ? [] : [.. objective.Axes.Select(axis => axis.Name)]);
    }

    private double LogWeight(Point point, List<StudentProposal> proposals) =>
        objective.AxesAt(point.At).Select((value, k) => prior.Kernel(k, value).Log + Math.Log(objective.Axes[k].Stretch(value))).Sum()
        - point.Cost
        - Math.Log(proposals.Sum(each => Math.Exp(each.LogDensity(point.At))));

    // The profiles give the widths, which a curvature misjudges for a spread.
    private StudentProposal First(double[] covariance)
    {
        int size = objective.Axes.Length;
        (double Lower, double Upper)[] spans = [.. Enumerable.Range(0, size).Select(prior.Span)];
        double[] factors = [.. spans.Select((span, k) => (span.Upper - span.Lower) / (4 * Math.Sqrt(covariance[k * (size + 1)])))];
        return new StudentProposal(
            Array.ConvertAll(spans, span => (span.Lower + span.Upper) / 2),
            [.. covariance.Select((entry, at) => entry * factors[at / size] * factors[at % size])]
        );
    }
}
