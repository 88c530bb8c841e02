using System.Globalization;
using Kermack.Ensembles;
using Kermack.Ensembles.Sweeps;

namespace Kermack.Tests.Ensembles;

public class SampleTests
{
    [Theory]
    [InlineData(Sampling.Sobol, 1024)]
    [InlineData(Sampling.LatinHypercube, 1)]
    [InlineData(Sampling.LatinHypercube, 3)]
    [InlineData(Sampling.LatinHypercube, 257)]
    [InlineData(Sampling.LatinHypercube, 1024)]
    public void Every_slice_of_every_axis_has_one_point(Sampling kind, int count)
    {
        double[][] points = Points(kind, 70, count, seed: 5);
        Assert.All(Enumerable.Range(0, 70), axis =>
            Assert.Equal(Enumerable.Range(0, count), points.Select(point => (int)(point[axis] * count)).Order())
        );
        Assert.NotEqual(points[0], Points(kind, 70, count, seed: 6)[0]);
    }

    [Fact]
    public void Scrambling_keeps_a_point_in_every_square() =>
        Assert.Equal(
            1024,
            Points(Sampling.Sobol, 2, 1024, seed: 9).DistinctBy(point => ((int)(32 * point[0]), (int)(32 * point[1]))).Count()
        );

    [Theory]
    [InlineData(Sampling.LatinHypercube)]
    [InlineData(Sampling.Random)]
    public void The_axes_are_independent(Sampling kind)
    {
        // Chi-squared on 10 by 10 cells has 81 to 99 degrees of freedom, and so stays within 35 to 175.
        double[][] points = Points(kind, 4, 5000, seed: 2);
        Assert.All([(0, 1), (0, 2), (1, 3), (2, 3)], ((int X, int Y) pair) =>
            Assert.InRange(
                points
                    .CountBy(point => ((int)(10 * point[pair.X]), (int)(10 * point[pair.Y])))
                    .Sum(cell => Math.Pow(cell.Value - 50, 2) / 50),
                35,
                175
            )
        );
    }

    [Fact]
    public void The_direction_numbers_are_those_of_SciPy()
    {
        Outside.RequireProgram(Outside.Python, "-c", "import scipy");
        string printed = Outside
            .Execute(
                ".",
                Outside.Python,
                "-c",
                """
                from scipy.stats import qmc
                points = qmc.Sobol(53, scramble=False).random(2**14)
                print(*points[[2**k - 1 for k in range(1, 15)]].T.flat)
                """
            )
            .Text;

        // SciPy counts in Gray code, in which point 2^k - 1 is direction k alone.
        Assert.Equal(
            printed.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture)),
            SobolSample.Directions(53).SelectMany(axis => axis[..14]).Select(bits => Math.ScaleB(bits, -64))
        );
    }

    private static double[][] Points(Sampling kind, int dimensions, int count, ulong seed)
    {
        var sample = UnitSample.Of(kind, dimensions, count, seed);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => new double[dimensions])];
        for (int at = 0; at < count; at++)
        {
            sample.Fill(at, points[at]);
        }

        return points;
    }
}
