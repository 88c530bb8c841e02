using Kermack.Ensembles;
using Kermack.Ensembles.Statistics;
using Kermack.Stochastic;

namespace Kermack.Tests.Ensembles;

public class TallyTests
{
    [Fact]
    public void Gives_the_figures_of_NumPy()
    {
        Distribution found = Of(100, 9, -2, 4, double.NaN, 7, 4, 0, 15, double.PositiveInfinity).Summarise();
        Assert.Equal(
            (7, 2, -2.0, 2.0, 4.0, 8.0, 15.0, 0.0),
            (found.Count, found.Undefined, found.Min, found.Q25, found.Median, found.Q75, found.Max, found.QuantileError)
        );
        Assert.Equal(37.0 / 7, found.Mean);
        Check.Near(Math.Sqrt(228.0 / 7), found.StandardDeviation, 1e-15);
        Check.Near(-1.7, found.Q025, 1e-15);
        Check.Near(14.1, found.Q975, 1e-15);
    }

    [Theory]
    [InlineData(1e15, 1)]
    [InlineData(-1e15, 1)]
    [InlineData(0, 1e300)]
    [InlineData(0, 1e-300)]
    [InlineData(0, 5e-324)]
    public void Loses_nothing_to_a_large_mean_or_an_extreme_scale(double centre, double step)
    {
        Distribution found = Of(100, centre - step, centre + step, centre).Summarise();
        Assert.Equal((centre, step), (found.Mean, found.StandardDeviation));
    }

    [Fact]
    public void Keeps_what_a_plain_sum_would_cancel() => Assert.Equal(0.25, Of(100, 1e200, 1, -1e200, 0).Summarise().Mean);

    [Fact]
    public void Has_no_statistics_of_too_few_values()
    {
        Distribution none = Of(100, double.NaN).Summarise(),
            one = Of(100, 3).Summarise();
        Assert.All([none.Mean, none.Min, none.Median, none.StandardDeviation, one.StandardDeviation], value =>
            Assert.True(double.IsNaN(value))
        );
        Assert.Equal((3, 3, 3), (one.Mean, one.Q025, one.Max));
    }

    [Theory]
    [InlineData(0, 1, 64)]
    [InlineData(0, 30, 1024)]
    [InlineData(1e6, 0.01, 1024)]
    public void A_sketch_keeps_its_stated_error_and_ignores_order_and_grouping(double centre, double spread, int capacity)
    {
        var random = new RandomStream(1, 0);
        double[] values = [.. Enumerable.Range(0, 20_000).Select(_ => centre + Math.Sinh(spread * random.NextNormal()))];
        Distribution exact = Of(values.Length, values).Summarise(),
            sketched = Of(capacity, values).Summarise();
        Assert.True(exact.QuantileError == 0 && sketched.QuantileError > 0);
        Assert.Equal((exact.Min, exact.Max, exact.Mean), (sketched.Min, sketched.Max, sketched.Mean));
        Assert.All<Func<Distribution, double>>(
            [each => each.Q025, each => each.Q25, each => each.Median, each => each.Q75, each => each.Q975],
            quantile => Check.Near(quantile(exact), quantile(sketched), 0, sketched.QuantileError)
        );
        Assert.InRange(Of(capacity, values).Buckets().Length, capacity / 2, capacity);

        var joined = new Tally(capacity);
        foreach (double[] piece in values.OrderDescending().Chunk(3001))
        {
            using var bytes = new MemoryStream();
            Of(capacity, piece).Write(new BinaryWriter(bytes));
            joined.Absorb(new BinaryReader(new MemoryStream(bytes.ToArray())));
        }

        Assert.Equal(sketched, joined.Summarise());
    }

    [Fact]
    public void Counts_stay_exact_however_many_there_are()
    {
        Distribution found = Of(64, [.. Enumerable.Range(0, 41_000).Select(at => (double)(at % 41))]).Summarise();
        Assert.Equal((1, 10, 20, 39, 0), (found.Q025, found.Q25, found.Median, found.Q975, found.QuantileError));
    }

    private static Tally Of(int capacity, params double[] values)
    {
        var tally = new Tally(capacity);
        Array.ForEach(values, tally.Add);
        return tally;
    }
}
