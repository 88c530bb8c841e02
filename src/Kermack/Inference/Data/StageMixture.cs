using Kermack.Algebra;
using Kermack.Diagnostics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Kermack.Inference.Data;

/// <summary>
/// Delays with the mean 1 as one chain of exponential stages, which each delay leaves after a random number of them. That is Coxian form
/// (Cox 1955), and can come as near as one likes to any distribution. The stays lengthen along the chain, so a few reach far into a tail.
/// </summary>
/// <param name="Stays">The mean stay in each stage.</param>
/// <param name="Shares">For each delay, the share that ends after each stage.</param>
internal sealed record StageMixture(double[] Stays, double[][] Shares)
{
    /// <summary>
    /// The greatest area between a delay's cumulative curve and the chain's. It is how far a report is moved on average, so a smoothly
    /// changing count is wrong by at most what it changes in that time.
    /// </summary>
    public const double Tolerance = 1e-3;

    public const int MostStages = 100;

    private const int Points = 240;
    private const int TrialsForEachLength = 40;

    // The curves are compared until all but this share has been reported.
    private const double Tail = 1e-6;

    // A shorter stay would hold the solver to short steps.
    private const double ShortestStay = 1.0 / 300;

    // The total and the mean weigh so much more than the curve that they are as good as exact.
    private const double Binding = 1e3;

    /// <summary>The shortest chain found that is within <see cref="Tolerance"/> of them all; null if there is none.</summary>
    /// <param name="delays">From the narrowest to the widest.</param>
    public static StageMixture? Of(IContinuousDistribution[] delays)
    {
        double end = 1;
        while (delays[^1].CumulativeDistribution(end) < 1 - Tail)
        {
            end *= 1.25;
        }

        double Time(double point) => end * Math.Pow(point / Points, 3);
        double[] times = [.. Enumerable.Range(0, Points).Select(point => Time(point + 0.5))],
            widths = [.. Enumerable.Range(0, Points).Select(point => Time(point + 1) - Time(point))];
        double[][] waiting = Array.ConvertAll(delays, delay => Array.ConvertAll(times, time => 1 - delay.CumulativeDistribution(time)));
        double[][] sample = [.. new[] { 0, delays.Length / 2, delays.Length - 1 }.Distinct().Select(at => waiting[at])];

        // No chain of n stages has a variance below 1/n (Aldous and Shepp 1987).
        double spread = delays[^1].StdDev,
            fewest = Math.Max(3, Math.Ceiling(1 / delays[0].Variance));
        for (
            double count = fewest;
            count <= MostStages;
            count = count == MostStages ? count + 1 : Math.Min(MostStages, Math.Ceiling(1.25 * count))
        )
        {
            (double Error, double[] Stays) best = (double.PositiveInfinity, []);
            double Trial(Vector<double> shape)
            {
                Interruption.Check();
                double[] stays = StaysOf((int)count, shape[0], shape[1]);
                double error = stays.Min() >= ShortestStay ? Matched(stays, times, widths, sample).Error : 1 + (1 / stays.Min());
                best = error < best.Error ? (error, stays) : best;
                return error;
            }

            try
            {
                Vector<double> first = CreateVector.Dense([Math.Log(1 + (spread * (1 + spread))), 2 * spread]);
                NelderMeadSimplex.Minimum(ObjectiveFunction.Value(Trial), first, CreateVector.Dense([0.3, 0.8]), 0, TrialsForEachLength);
            }
            catch (MaximumIterationsException)
            {
                // The best trial serves, however far the search has come.
            }

            if (best.Error <= Tolerance && Matched(best.Stays, times, widths, waiting) is ( <= Tolerance, var shares))
            {
                return new StageMixture(best.Stays, shares);
            }
        }

        return null;
    }

    // The two numbers are the logarithms of the whole chain's mean, and of the last stay over the first.
    private static double[] StaysOf(int count, double length, double growth)
    {
        double[] stays = [.. Enumerable.Range(0, count).Select(stage => Math.Exp(growth * Math.Pow(stage / (count - 1.0), 3)))];
        double scale = Math.Exp(length) / stays.Sum();
        return Array.ConvertAll(stays, stay => stay * scale);
    }

    private static (double Error, double[][] Shares) Matched(double[] stays, double[] times, double[] widths, double[][] delays)
    {
        double[][] curves = Waiting(stays, times);
        double[] means = [.. stays.Select((_, stage) => stays[..(stage + 1)].Sum())];
        double[] Weighted(double[] curve, double mean) =>
            [.. curve.Select((share, at) => share * Math.Sqrt(widths[at])), Binding, Binding * mean];
        var fit = new NonNegativeFit([.. curves.Zip(means, Weighted)]);
        double[][] shares = Array.ConvertAll(delays, delay => fit.Of(Weighted(delay, 1)));
        double Error(double[] delay, double[] weights)
        {
            double[] gap = delay;
            for (int stage = 0; stage < weights.Length; stage++)
            {
                gap = weights[stage] == 0 ? gap : Vectors.Moved(gap, -weights[stage], curves[stage]);
            }

            return Vectors.Dot(Array.ConvertAll(gap, Math.Abs), widths);
        }

        return (delays.Zip(shares, Error).Max(), shares);
    }

    // For each stage, the share that has not left it by each time. The chain is moved on by uniformisation (Jensen 1953).
    private static double[][] Waiting(double[] stays, double[] times)
    {
        const double MostJumps = 100;
        double shortest = stays.Min();
        double[] leaving = Array.ConvertAll(stays, stay => shortest / stay),
            held = new double[stays.Length];
        double[][] curves = Array.ConvertAll(stays, _ => new double[times.Length]);
        held[0] = 1;
        for (int at = 0; at < times.Length; at++)
        {
            for (double left = (times[at] - (at == 0 ? 0 : times[at - 1])) / shortest; left > 0; left -= MostJumps)
            {
                (double[] jumped, held, double mean) = (held, new double[stays.Length], Math.Min(left, MostJumps));
                for (double jumps = 0, chance = Math.Exp(-mean); jumps < mean || chance > 1e-12; chance *= mean / ++jumps)
                {
                    for (int stage = stays.Length - 1; stage >= 0; stage--)
                    {
                        held[stage] += chance * jumped[stage];
                        jumped[stage] += (stage == 0 ? 0 : leaving[stage - 1] * jumped[stage - 1]) - (leaving[stage] * jumped[stage]);
                    }
                }
            }

            for (int stage = 0; stage < stays.Length; stage++)
            {
                // Numbers that fade away would slow the arithmetic down.
                held[stage] = held[stage] < 1e-100 ? 0 : held[stage];
                curves[stage][at] = held[stage] + (stage == 0 ? 0 : curves[stage - 1][at]);
            }
        }

        return curves;
    }
}
