using MathNet.Numerics;

namespace Kermack.Inference.Ranking;

/// <summary>
/// Pareto-smoothed importance sampling (Vehtari, Gelman and Gabry 2017, Statistics and Computing 27:1413). The largest weights are
/// replaced by the quantiles of a generalised Pareto distribution that is fitted to them, and its shape k tells how heavy their tail is.
/// </summary>
internal static class ParetoSmoothing
{
    private const int FewestInTail = 5;

    /// <summary>The logarithm of the sum of the numbers that have these logarithms.</summary>
    public static double LogSum(double[] logs) =>
        logs.Max() is var most && double.IsFinite(most) ? most + Math.Log(logs.Sum(log => Math.Exp(log - most))) : most;

    /// <summary>The logarithms of the smoothed weights, which add up to 1, and k. That is infinite where the tail is too short to fit.</summary>
    public static (double[] Logs, double Shape) Smoothed(double[] logRatios)
    {
        double most = logRatios.Max();
        double[] logs = Array.ConvertAll(logRatios, log => log - most);
        int count = (int)Math.Ceiling(Math.Min(0.2 * logs.Length, 3 * Math.Sqrt(logs.Length)));
        int[] order = [.. Enumerable.Range(0, logs.Length).OrderBy(at => logs[at])];
        (int[] tail, double cutoff) = (order[^count..], Math.Exp(logs[order[^(count + 1)]]));
        double[] excesses = Array.ConvertAll(tail, at => Math.Exp(logs[at]) - cutoff);

        // A sampler repeats draws, and a row may not depend on the values at all. Weights that are level at the top have no tail.
        (double shape, double scale) =
            count < FewestInTail ? (double.PositiveInfinity, 0)
            : excesses[^1] == 0 ? (0, 0)
            : Fitted(Array.FindAll(excesses, excess => excess > 0));
        if (double.IsFinite(shape) && scale > 0)
        {
            tail = tail[^excesses.Count(excess => excess > 0)..];
            foreach ((int rank, int at) in tail.Index())
            {
                double quantile = scale * SpecialFunctions.Expm1(-shape * Math.Log(1 - ((rank + 0.5) / tail.Length))) / shape;
                logs[at] = Math.Min(Math.Log(cutoff + quantile), 0);
            }
        }

        double total = LogSum(logs);
        return (Array.ConvertAll(logs, log => log - total), shape);
    }

    // Zhang and Stephens (2009, Technometrics 51:316) average θ = -k/σ over a grid, by its profile likelihood.
    private static (double Shape, double Scale) Fitted(double[] rising)
    {
        if (rising.Length < FewestInTail)
        {
            return (double.PositiveInfinity, 0);
        }

        (int count, int points) = (rising.Length, 30 + (int)Math.Sqrt(rising.Length));
        double quartile = rising[(int)((count / 4.0) + 0.5) - 1];
        double ShapeAt(double theta) => rising.Average(excess => SpecialFunctions.Log1p(-theta * excess));
        double[] grid =
        [
            .. Enumerable.Range(1, points).Select(at => (1 / rising[^1]) + ((1 - Math.Sqrt(points / (at - 0.5))) / (3 * quartile))),
        ];
        double[] profile = Array.ConvertAll(grid, theta => ShapeAt(theta) is var own ? count * (Math.Log(-theta / own) - own - 1) : 0);
        double total = LogSum(profile),
            mean = grid.Zip(profile, (theta, log) => theta * Math.Exp(log - total)).Sum(),
            shape = ShapeAt(mean);

        // A weak prior, worth ten weights at k = 1/2, steadies the estimate from a short tail.
        return (double.IsNaN(shape) ? double.PositiveInfinity : ((count * shape) + 5) / (count + 10), -shape / mean);
    }
}
