using System.Reflection;
using Kermack.Compilation;

namespace Kermack.Tests.Compilation;

public class LanesTests
{
    private static readonly double[] Awkward = [0, -0.0, 1, -2.5, 1e-310, 1e300, double.PositiveInfinity, double.NaN];

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Every_width_gives_the_bits_of_one_lane(int lanes)
    {
        foreach (double x in Awkward)
        {
            foreach (double y in Awkward)
            {
                Assert.Equal(LaneWidth.Create(new Operations(x, y), 1), LaneWidth.Create(new Operations(x, y), lanes));
            }
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Emitted_code_calls_methods_that_do_what_the_lanes_do(int lanes) =>
        Assert.Empty(LaneWidth.Create(new DifferingMethods(), lanes));

    private sealed class DifferingMethods : IForLanes<List<LaneOperation>>
    {
        public List<LaneOperation> Create<T, TLanes>()
            where T : unmanaged
            where TLanes : struct, ILanes<T>
        {
            static object? Result(MethodInfo method, double[] numbers) =>
                method.Invoke(
                    null,
                    [.. method.GetParameters().Zip(numbers, (each, x) => each.ParameterType == typeof(T) ? (object)TLanes.Broadcast(x) : x)]
                );

            return
            [
                .. from operation in Enum.GetValues<LaneOperation>()
                from x in Awkward
                from y in Awkward
                let numbers = new[] { x, y, 3 }
                where
                    !Equals(
                        Result(typeof(TLanes).GetMethod(operation.ToString())!, numbers),
                        Result(LaneMethods<T, TLanes>.Of(operation), numbers)
                    )
                select operation,
            ];
        }
    }

    private sealed class Operations(double left, double right) : IForLanes<long[]>
    {
        public long[] Create<T, TLanes>()
            where T : unmanaged
            where TLanes : struct, ILanes<T>
        {
            (T x, T y) = (TLanes.Broadcast(left), TLanes.Broadcast(right));
            T less = TLanes.Less(x, y);
            T[] results =
            [
                less,
                TLanes.LessOrEqual(x, y),
                TLanes.Equal(x, y),
                TLanes.Blend(less, x, y),
                TLanes.Select(x, x, y),
                TLanes.Min(x, y),
                TLanes.Max(x, y),
                TLanes.And(x, y),
                TLanes.Or(x, y),
                TLanes.Xor(x, y),
                TLanes.AndNot(x, y),
                TLanes.Abs(x),
                TLanes.Sqrt(x),
                TLanes.Floor(x),
                TLanes.AddBits(x, y),
                TLanes.ShiftLeft(x, 5),
                TLanes.ShiftRight(x, 5),
                TLanes.Negate(x),
            ];
            Assert.Equal(left < right ? (1u << Lanes.Count<T>()) - 1 : 0, TLanes.Bits(less));
            return Array.ConvertAll(results, result => BitConverter.DoubleToInt64Bits(Lanes.At(ref result, Lanes.Count<T>() - 1)));
        }
    }
}
