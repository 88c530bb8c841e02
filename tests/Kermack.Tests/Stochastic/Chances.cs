using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Chance;
using Kermack.Language.Reading;
using Kermack.Simulation;
using Kermack.Stochastic;
using MathNet.Numerics.Distributions;

namespace Kermack.Tests.Stochastic;

/// <summary>Runs the engine itself, and judges samples. A right simulator fails each judgement for one seed in ten thousand.</summary>
internal static class Chances
{
    private const double Risk = 1e-4;

    public static RunPlan Plan(string text, params string[] measures)
    {
        var model = Model.Parse(text);
        return new RunPlan(model, new SimulationOptions())
        {
            Chance = ChanceMethod.Exact,
            Seed = 1,
            Measures = [.. measures.Select(measure => Fragments.Measure(model, measure, "measure"))],
        };
    }

    public static RunPlan Leaping(this RunPlan plan, double? step) =>
        plan with
        {
            Chance = ChanceMethod.Leap,
            Options = plan.Options with { Step = step },
        };

    /// <summary>Each of a run's results, over all runs.</summary>
    public static double[][] Sample(this RunPlan plan, int runs, int? lanes = null, int first = 0)
    {
        double[] results = new double[runs * plan.Width];
        ChanceEngine.Prepare(plan, lanes)().Compute(first, [], results, new Diagnostic?[runs]);
        return
        [
            .. Enumerable
                .Range(0, plan.Width)
                .Select(at => Enumerable.Range(0, runs).Select(run => results[(run * plan.Width) + at]).ToArray()),
        ];
    }

    /// <summary>Pearson's test of whole numbers, with neighbours pooled until 20 are expected in each cell.</summary>
    public static void Follow(double[] sample, Func<int, double> mass, int from = 0)
    {
        Assert.All(sample, value => Assert.True(value >= from && value == Math.Floor(value), $"{value} is impossible."));
        Dictionary<double, int> seen = sample.CountBy(value => value).ToDictionary();
        (double statistic, int cells, double expected, double observed, double expectedLeft, double observedLeft) = (
            0,
            0,
            0,
            0,
            sample.Length,
            sample.Length
        );
        for (int k = from; expectedLeft - expected >= 40; k++)
        {
            (expected, observed) = (expected + (sample.Length * mass(k)), observed + seen.GetValueOrDefault(k));
            if (expected >= 20 && expectedLeft - expected >= 20)
            {
                (statistic, cells) = (statistic + (Math.Pow(observed - expected, 2) / expected), cells + 1);
                (expectedLeft, observedLeft, expected, observed) = (expectedLeft - expected, observedLeft - observed, 0, 0);
            }
        }

        statistic += Math.Pow(observedLeft - expectedLeft, 2) / expectedLeft;
        Assert.True(ChiSquared.CDF(cells, statistic) < 1 - Risk, $"Chi-square is {statistic:F1} on {cells} degrees of freedom.");
    }

    /// <summary>The same for a continuous distribution, in twenty cells that are equally likely.</summary>
    public static void FollowCurve(double[] sample, Func<double, double> cumulative) =>
        Follow([.. sample.Select(value => Math.Min(19, Math.Floor(20 * cumulative(value))))], _ => 0.05);

    public static void HaveMean(IEnumerable<double> values, double mean)
    {
        double[] sample = [.. values];
        double average = sample.Average(),
            error = Math.Sqrt(sample.Sum(value => Math.Pow(value - average, 2)) / (sample.Length - 1) / sample.Length);
        Assert.InRange(average, mean - (3.9 * error), mean + (3.9 * error));
    }
}
