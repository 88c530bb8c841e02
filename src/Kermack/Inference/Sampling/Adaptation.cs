using Kermack.Algebra;
using Kermack.Inference.Search;

namespace Kermack.Inference.Sampling;

/// <summary>Runs one chain. Its warm-up tunes the step size, and learns the posterior's covariance in windows of growing length.</summary>
internal static class Adaptation
{
    private const double TargetAcceptance = 0.85;

    // How many draws the covariance from before a window is worth.
    private const int Memory = 10;

    public static MarkovChain Run(Nuts sampler, Point mode, int warmUp, int samples)
    {
        double[] covariance = new Cholesky(mode.Curvature).Inverse();
        sampler.Metric = new Cholesky(covariance);
        Point point = sampler.Scatter(mode);
        Tune(sampler, ref point, warmUp / 10);
        foreach (int length in new[] { warmUp / 10, warmUp / 5, 2 * warmUp / 5 })
        {
            covariance = Covariance(Tune(sampler, ref point, length), covariance);
            sampler.Metric = new Cholesky(covariance);
        }

        Tune(sampler, ref point, warmUp / 5);
        (double[][] draws, int divergences, int cutShort) = (new double[samples][], 0, 0);
        for (int at = 0; at < samples; at++)
        {
            point = sampler.Next(point);
            (draws[at], divergences, cutShort) = (
                point.At,
                divergences + (sampler.HasDiverged ? 1 : 0),
                cutShort + (sampler.WasCutShort ? 1 : 0)
            );
        }

        return new MarkovChain(draws, divergences, cutShort);
    }

    // Dual averaging, with the constants of Hoffman and Gelman (2014, section 3.2).
    private static double[][] Tune(Nuts sampler, ref Point point, int length)
    {
        double[][] draws = new double[length][];
        (double centre, double shortfall, double average) = (Math.Log(2 * sampler.StepSize), 0, 0);
        for (int count = 1; count <= length; count++)
        {
            point = sampler.Next(point);
            draws[count - 1] = point.At;
            shortfall += (TargetAcceptance - sampler.Acceptance - shortfall) / (count + 10);
            double log = centre - (Math.Sqrt(count) * shortfall / 0.05);
            average += (log - average) * Math.Pow(count, -0.75);
            sampler.StepSize = Math.Exp(count < length ? log : average);
        }

        return draws;
    }

    private static double[] Covariance(double[][] draws, double[] earlier)
    {
        double[] mean = new double[draws[0].Length],
            covariance = new double[earlier.Length];
        double weight = 1.0 / (draws.Length - 1 + Memory);
        Array.ForEach(draws, draw => Vectors.Add(mean, 1.0 / draws.Length, draw));
        Array.ForEach(draws, draw => Vectors.AddSquare(covariance, weight, Vectors.Moved(draw, -1, mean)));
        Vectors.Add(covariance, Memory * weight, earlier);
        return covariance;
    }
}
