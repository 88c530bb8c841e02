using Kermack.Algebra;
using Kermack.Inference.Search;

namespace Kermack.Inference.Sampling;

/// <summary>How long a chain is, and how carefully it steps.</summary>
/// <param name="WarmUp">The steps that are thrown away.</param>
/// <param name="Samples">Those that are kept.</param>
/// <param name="Acceptance">The mean chance of acceptance that the step size is tuned to. A higher one passes sharper bends.</param>
internal sealed record ChainPlan(int WarmUp, int Samples, double Acceptance = 0.85);

/// <summary>Runs one chain. Its warm-up tunes the step size, and learns the posterior's covariance in windows of growing length.</summary>
internal static class Adaptation
{
    // How many draws the covariance from before a window is worth, at least.
    private const int LeastMemory = 10;

    /// <param name="sampler">The sampler.</param>
    /// <param name="mode">Where it starts.</param>
    /// <param name="curvature">That of the first coordinates there, whose covariance is learnt.</param>
    /// <param name="plan">How long it is.</param>
    public static MarkovChain Run(Nuts sampler, Point mode, double[] curvature, ChainPlan plan)
    {
        (int warmUp, int samples, double target) = plan;
        double[] covariance = new Cholesky(curvature).Inverse();
        sampler.Metric = new Cholesky(covariance);
        Point point = sampler.Scatter(mode);
        Tune(sampler, target, ref point, warmUp / 10);
        foreach (int length in new[] { warmUp / 10, warmUp / 5, 2 * warmUp / 5 })
        {
            covariance = Covariance(Tune(sampler, target, ref point, length), covariance);
            sampler.Metric = new Cholesky(covariance);
        }

        Tune(sampler, target, ref point, warmUp / 5);
        (double[][] draws, int divergences, int cutShort) = (new double[samples][], 0, 0);
        for (int at = 0; at < samples; at++)
        {
            point = sampler.Next(point);
            (draws[at], divergences, cutShort) = (
                point.Values,
                divergences + (sampler.HasDiverged ? 1 : 0),
                cutShort + (sampler.WasCutShort ? 1 : 0)
            );
        }

        return new MarkovChain(draws, divergences, cutShort);
    }

    // Dual averaging, with the constants of Hoffman and Gelman (2014, section 3.2).
    private static double[][] Tune(Nuts sampler, double target, ref Point point, int length)
    {
        double[][] draws = new double[length][];
        (double centre, double shortfall, double average) = (Math.Log(2 * sampler.StepSize), 0, 0);
        for (int count = 1; count <= length; count++)
        {
            point = sampler.Next(point);
            draws[count - 1] = point.At;
            shortfall += (target - sampler.Acceptance - shortfall) / (count + 10);
            double log = centre - (Math.Sqrt(count) * shortfall / 0.05);
            average += (log - average) * Math.Pow(count, -0.75);
            sampler.StepSize = Math.Exp(count < length ? log : average);
        }

        return draws;
    }

    private static double[] Covariance(double[][] draws, double[] earlier)
    {
        double[] mean = new double[(int)Math.Sqrt(earlier.Length)],
            covariance = new double[earlier.Length];

        // A window has too few draws to learn a large matrix, whose entries would be mostly noise.
        int memory = Math.Max(LeastMemory, earlier.Length / 4);
        double weight = 1.0 / (draws.Length - 1 + memory);
        Array.ForEach(draws, draw => Vectors.Add(mean, 1.0 / draws.Length, draw));
        Array.ForEach(draws, draw => Vectors.AddSquare(covariance, weight, Vectors.Moved(draw[..mean.Length], -1, mean)));
        Vectors.Add(covariance, memory * weight, earlier);
        return covariance;
    }
}
