using System.Runtime.Intrinsics;
using Kermack.Algebra;
using Kermack.Compilation;

namespace Kermack.Tests.Compilation;

public class LaneFunctionTests
{
    [Theory]
    [InlineData("Exp")]
    [InlineData("Sin")]
    [InlineData("Cos")]
    public void Functions_are_within_two_units_and_the_same_at_every_width(string name)
    {
        (Op op, var random) = (Enum.Parse<Op>(name), new Random(1));
        double[] edges =
        [
            0,
            1e-200,
            Math.PI,
            Math.PI / 2,
            709.7,
            709.8,
            -708.5,
            -745,
            -746,
            1e9,
            1e22,
            double.NegativeInfinity,
            double.NaN,
        ];
        foreach (double x in edges.Concat(Enumerable.Range(0, 20_000).Select(i => (random.NextDouble() - 0.5) * Math.Pow(10, (i % 9) - 1))))
        {
            (double expected, double one) = (Arithmetic.Unary(op, x), LaneFunctions<double, OneLane>.Unary(x, op, isTuned: true));
            double unit = Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected);
            Assert.True(expected.Equals(one) || Math.Abs(one - expected) <= 2 * unit, $"{name}({x:R}) is {expected:R}, not {one:R}.");
            Assert.Equal(one, LaneFunctions<Vector128<double>, TwoLanes>.Unary(Vector128.Create(1e12, x), op, isTuned: true)[1]);
            Assert.Equal(one, LaneFunctions<Vector256<double>, FourLanes>.Unary(Vector256.Create(x), op, isTuned: true)[3]);
            Assert.Equal(one, LaneFunctions<Vector512<double>, EightLanes>.Unary(Vector512.Create(x), op, isTuned: true)[7]);
        }
    }
}
