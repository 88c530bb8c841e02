using Kermack.Stochastic;
using MathNet.Numerics.Distributions;

namespace Kermack.Tests.Stochastic;

public class SamplerTests
{
    private const int Draws = 100_000;

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(19, 0.5)]
    [InlineData(20, 0.5)]
    [InlineData(50, 0.97)]
    [InlineData(100, 0.11)]
    [InlineData(1000, 0.7)]
    [InlineData(5_000_000, 1e-7)]
    [InlineData(5_000_000, 3e-6)]
    [InlineData(5_000_000, 0.002)]
    public void Binomial_draws_are_exact(int trials, double chance)
    {
        var random = new RandomStream(1, trials);
        Chances.Follow([.. Enumerable.Range(0, Draws).Select(_ => random.NextBinomial(trials, chance))], k =>
            Binomial.PMF(chance, trials, k)
        );
    }

    [Theory]
    [InlineData(1, 0.7)]
    [InlineData(3, 9.9)]
    [InlineData(300, 5.9)]
    [InlineData(40, 12)]
    [InlineData(5_000_000, 0.3)]
    public void Those_who_leave_are_binomial(int count, double hazard)
    {
        var random = new RandomStream(4, count);
        Chances.Follow([.. Enumerable.Range(0, Draws).Select(_ => random.NextLeaving(count, hazard))], k =>
            Binomial.PMF(1 - Math.Exp(-hazard / count), count, k)
        );
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(9.9)]
    [InlineData(10)]
    [InlineData(37.5)]
    [InlineData(20_000)]
    public void Poisson_draws_are_exact(double mean)
    {
        var random = new RandomStream(2, (long)mean);
        Chances.Follow([.. Enumerable.Range(0, Draws).Select(_ => random.NextPoisson(mean))], k => Poisson.PMF(mean, k));
    }

    // So far out the normal curve is right to one part in a million, and log-factorials that cancelled would show.
    [Fact]
    public void Draws_keep_their_shape_at_the_largest_counts()
    {
        var random = new RandomStream(3, 0);
        Chances.FollowCurve([.. Enumerable.Range(0, Draws).Select(_ => random.NextBinomial(4e15, 0.5))], k =>
            Normal.CDF(2e15, Math.Sqrt(1e15), k)
        );
        Chances.FollowCurve([.. Enumerable.Range(0, Draws).Select(_ => random.NextPoisson(1e15))], k =>
            Normal.CDF(1e15, Math.Sqrt(1e15), k)
        );
        Chances.Follow([.. Enumerable.Range(0, Draws).Select(_ => random.NextBinomial(1e15, Samplers.ChanceWithin(3e-15)))], k =>
            Poisson.PMF(3, k)
        );
    }
}
