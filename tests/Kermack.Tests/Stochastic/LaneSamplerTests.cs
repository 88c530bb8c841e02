using Kermack.Compilation;
using Kermack.Stochastic;
using Kermack.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Kermack.Tests.Stochastic;

public class LaneSamplerTests
{
    public enum Law
    {
        Leaving,
        Binomial,
        Poisson,
    }

    // Neighbouring lanes differ in every way: none or 1e15 trials, and means on either side of ten.
    [Theory]
    [InlineData(Law.Leaving, 4, 400_000)]
    [InlineData(Law.Binomial, 4, 400_000)]
    [InlineData(Law.Poisson, 4, 400_000)]
    [InlineData(Law.Leaving, 1, 6400)]
    [InlineData(Law.Binomial, 2, 8000)]
    [InlineData(Law.Leaving, 8, 8000)]
    public void Each_lane_draws_what_its_stream_would_alone(Law law, int lanes, int count)
    {
        var chooser = new RandomStream(7, lanes);
        (double Trials, double Value) Ask(int at)
        {
            double trials = Math.Floor(Math.Pow(10, chooser.NextUniform() * (at % 5 == 0 ? 15.5 : 3))) - 1,
                share = at % 3 == 0 ? Math.Pow(10, -2 + (4 * chooser.NextUniform())) / (trials + 1) : chooser.NextUniform();
            return (trials, law == Law.Binomial ? Math.Min(share, 1) : trials * share);
        }

        (double Trials, double Value)[] asked = [.. Enumerable.Range(0, count).Select(Ask)];
        (double, ulong)[] alone =
        [
            .. asked.Select(
                (ask, at) =>
                {
                    var random = new RandomStream(1, at);
                    double drawn =
                        law == Law.Poisson ? random.NextPoisson(ask.Value)
                        : law == Law.Binomial ? random.NextBinomial(ask.Trials, ask.Value)
                        : ask.Trials > 0 ? random.NextLeaving(ask.Trials, ask.Value)
                        : 0;
                    return (drawn, random.NextBits());
                }
            ),
        ];
        Assert.Empty(
            LaneWidth
                .Create(new Draws(law, asked), lanes)
                .Index()
                .Where(each => each.Item != alone[each.Index])
                .Select(each => asked[each.Index])
        );
    }

    [Theory]
    [InlineData(Law.Leaving, 3, 1.9)]
    [InlineData(Law.Leaving, 300, 9.9)]
    [InlineData(Law.Leaving, 25, 15)]
    [InlineData(Law.Leaving, 23_000, 120)]
    [InlineData(Law.Binomial, 20, 0.5)]
    [InlineData(Law.Binomial, 50, 0.97)]
    [InlineData(Law.Binomial, 1000, 0.7)]
    [InlineData(Law.Poisson, 0, 9.9)]
    [InlineData(Law.Poisson, 0, 10)]
    [InlineData(Law.Poisson, 0, 500)]
    public void Draws_are_exact(Law law, int trials, double value) =>
        Chances.Follow(
            [.. LaneWidth.Create(new Draws(law, [.. Enumerable.Repeat(((double)trials, value), 100_000)])).Select(each => each.Drawn)],
            k =>
                law == Law.Poisson
                    ? Poisson.PMF(value, k)
                    : Binomial.PMF(law == Law.Binomial ? value : 1 - Math.Exp(-value / trials), trials, k)
        );

    // The chances are from the C library's expm1.
    [Theory]
    [InlineData(1e-17, 1e-17)]
    [InlineData(1e-3, 0.0009995001666250085)]
    [InlineData(0.3, 0.2591817793182821)]
    [InlineData(0.689, 0.49792210399322695)]
    public void The_series_are_right_to_rounding(double hazard, double chance)
    {
        Check.Near(1, LaneSeries<double, OneLane>.ChanceWithin(hazard) / chance, 1e-15);
        Check.Near(1, LaneSeries<double, OneLane>.HazardOf(chance) / hazard, 1e-15);
    }

    [Fact]
    public void The_exponential_and_the_rough_logarithm_keep_their_bounds()
    {
        var random = new RandomStream(5, 0);
        for (int trial = 0; trial < 10_000; trial++)
        {
            (double x, double top, double bottom) = (
                20 * random.NextUniform(),
                1 / random.NextUniform(),
                Math.Pow(random.NextUniform(), 9)
            );
            Check.Near(1, LaneSeries<double, OneLane>.Survival(x) / Math.Exp(-x), 2e-15);
            Assert.InRange(LaneSeries<double, OneLane>.RoughLogRatio(top, bottom) - Math.Log(top / bottom), -4e-6, 4e-6);
            Assert.InRange(LaneSeries<double, OneLane>.RoughLogRatio(bottom, top) + Math.Log(top / bottom), -4e-6, 4e-6);
        }
    }

    // Each draw, and the next bits of its stream.
    private sealed class Draws(Law law, (double Trials, double Value)[] asked) : IForLanes<(double Drawn, ulong Next)[]>
    {
        public (double Drawn, ulong Next)[] Create<T, TLanes>()
            where T : unmanaged
            where TLanes : struct, ILanes<T>
        {
            const int Vectors = 50;
            (int width, int block) = (Lanes.Count<T>(), Vectors * Lanes.Count<T>());
            var sampler = new LaneSampler<T, TLanes>(Vectors);
            Action<int> draw =
                law == Law.Poisson ? sampler.DrawPoisson
                : law == Law.Binomial ? sampler.DrawBinomial
                : sampler.DrawLeaving;
            var results = new (double, ulong)[asked.Length];
            for (int first = 0; first < asked.Length; first += block)
            {
                for (int at = 0; at < block; at++)
                {
                    ref LaneSampler<T, TLanes>.Cell cell = ref sampler[at / width];
                    cell.Random[at % width] = new RandomStream(1, first + at);
                    Lanes.At(ref cell.Trials, at % width) = asked[first + at].Trials;
                    Lanes.At(ref law == Law.Binomial ? ref cell.Chance : ref cell.Hazard, at % width) = asked[first + at].Value;
                }

                draw(Vectors);
                for (int at = 0; at < block; at++)
                {
                    ref LaneSampler<T, TLanes>.Cell cell = ref sampler[at / width];
                    results[first + at] = (Lanes.At(ref cell.Drawn, at % width), cell.Random[at % width].NextBits());
                }
            }

            return results;
        }
    }
}
