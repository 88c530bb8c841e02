using System.Text.Json;

namespace Kermack.Tests.Cli;

public class PhaseWindowTests
{
    private const string Fractions = "s' = births - 3 s i - s/10\ni' = 3 s i - i\nbirths = 0.1\ns(0) = 0.99, i(0) = 0.01";

    private static JsonElement Plane(params string[] flags) => Command.WithInput(Fractions, ["phase", "-", "--json", .. flags]).Json;

    private static (double X, double Y)[] Corners(JsonElement plane) => [.. Along(plane, "x").Zip(Along(plane, "y"))];

    private static IEnumerable<double> Along(JsonElement plane, string axis) =>
        plane.GetProperty("feasible").GetProperty(axis).EnumerateArray().Select(value => value.GetDouble());

    [Fact]
    public void Fractions_have_a_triangle() => Assert.Equal([(0, 0), (1, 0), (0, 1)], Corners(Plane("--y-range=..1")));

    [Theory]
    [InlineData("births=0.2")]
    [InlineData("s(0)=5")]
    public void A_sum_that_may_pass_one_has_none(string change) => Assert.Empty(Corners(Plane("--set", change)));
}
