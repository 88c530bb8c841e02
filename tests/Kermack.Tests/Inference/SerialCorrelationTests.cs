using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Modeling;
using MathNet.Numerics.Distributions;

namespace Kermack.Tests.Inference;

public class SerialCorrelationTests
{
    [Fact]
    public void An_outlier_does_not_hide_a_run()
    {
        double[] values = [.. Enumerable.Range(0, 60).Select(row => (row < 30 ? 1 : -1) + (0.5 * Math.Sin(row * row)))];
        values[45] = 40;
        Assert.Contains(Code.ResidualsRun, Fits.Fit(Fits.Still + "fit m in -9..9\nobserve y ~ normal(m)", Fits.Table(values)).Codes());
    }

    // The ranks 1, 2, 4, 3 have the ratio (1 + 4 + 1)/5.
    [Fact]
    public void The_correlation_is_that_of_the_ranks() =>
        Check.Near(1 - (1.2 / 2), Of(NoiseKind.Normal, [-1, 0, 3, 0.1], [0, 0, 0, 0], 1).Value);

    // Of 1,000 right models, 50 should fall below the 5% level, with a deviation of 7. Long tails of zeros must not count as runs.
    [Theory]
    [InlineData(5, 40, double.PositiveInfinity)]
    [InlineData(30, 12, double.PositiveInfinity)]
    [InlineData(5000, 40, 2)]
    public void False_alarms_come_at_the_stated_rate(double peak, int rows, double k)
    {
        var random = new Random(1);
        double[] means = [.. Enumerable.Range(0, rows).Select(row => peak * Math.Exp(-Math.Pow((row - (rows / 2.0)) * 6 / rows, 2)))];
        double Count(double mean) => Poisson.Sample(random, double.IsFinite(k) ? Gamma.Sample(random, k, k / mean) : mean);
        NoiseKind kind = double.IsFinite(k) ? NoiseKind.NegBin : NoiseKind.Poisson;
        Assert.InRange(Enumerable.Range(0, 1000).Count(_ => Of(kind, Array.ConvertAll(means, Count), means, k).Chance < 0.05), 29, 71);
    }

    private static SerialCorrelation Of(NoiseKind kind, double[] values, double[] centres, double spread) =>
        SerialCorrelation.Of(
            new FittedSeries(new("y", kind, Expr.One, Expr.One, values, values), centres, Array.ConvertAll(values, _ => spread))
        );
}
