using System.Runtime.Intrinsics;
using Kermack.Compilation;
using Kermack.Stochastic;
using Kermack.Tests.Support;

namespace Kermack.Tests.Stochastic;

public class RandomStreamTests
{
    // The outputs of the authors' reference program from the state 1, 2, 3, 4.
    [Fact]
    public void The_generator_is_xoshiro256_plus_plus()
    {
        var stream = new RandomStream
        {
            A = 1,
            B = 2,
            C = 3,
            D = 4,
        };
        ulong[] expected = [41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205, 9973669472204895162];
        Assert.Equal(expected, expected.Select(_ => stream.NextBits()).ToArray());
    }

    [Fact]
    public void Lanes_give_the_numbers_of_their_streams()
    {
        RandomStream[] streams = [.. Enumerable.Range(0, 4).Select(run => new RandomStream(7, run))];
        RandomLanes<Vector256<double>, FourLanes> lanes = default;
        for (int lane = 0; lane < 4; lane++)
        {
            lanes[lane] = streams[lane];
        }

        for (int draw = 0; draw < 100; draw++)
        {
            Vector256<double> drawn = lanes.NextUniform();
            Assert.All(Enumerable.Range(0, 4), lane => Assert.Equal(streams[lane].NextUniform(), drawn[lane]));
        }
    }

    [Fact]
    public void The_logarithm_of_the_lanes_has_thirteen_figures()
    {
        var random = new RandomStream(1, 0);
        foreach (
            double u in Enumerable
                .Range(0, 20_000)
                .Select(_ => random.NextUniform())
                .Concat([Math.ScaleB(1, -53), RandomStream.AlmostOne, Math.Sqrt(0.5)])
        )
        {
            Check.Near(-Math.Log(u), RandomLanes<double, OneLane>.MinusLog(u), 1e-13);
        }
    }

    // Pairs of first draws in an 8 by 8 table: chi-square with 63 degrees of freedom passes 114 once in 10,000 times.
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    [InlineData(1, -1)]
    public void Neighbouring_seeds_and_runs_are_independent(int seedStep, int runStep)
    {
        int[] cells = new int[64];
        for (long i = 2; i < 128_002; i += 2)
        {
            (long seed, long run) = (i * seedStep, i * Math.Abs(runStep));
            RandomStream one = new((ulong)seed, run),
                other = new((ulong)(seed + seedStep), run + runStep);
            cells[(8 * (int)(8 * one.NextUniform())) + (int)other.NextBelow(8)]++;
        }

        Assert.InRange(cells.Sum(count => Math.Pow(count - 1000, 2) / 1000), 0, 114);
    }
}
