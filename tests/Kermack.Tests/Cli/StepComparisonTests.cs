using System.Text.Json;

namespace Kermack.Tests.Cli;

public class StepComparisonTests
{
    private static Outcome Growth(params string[] flags) => Command.WithInput("x' = x, x(0) = 1\nuntil 1", ["run", "-", .. flags]);

    // On x' = x a method of order p multiplies by the first p + 1 terms of the series of exp(h).
    [Theory]
    [InlineData("euler", 1)]
    [InlineData("heun", 2)]
    [InlineData("rk4", 4)]
    public void Each_step_has_its_value_its_error_and_the_order(string method, int order)
    {
        double[] terms = [1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24];
        double End(double step) => Math.Pow(terms.Take(order + 1).Select((term, power) => term * Math.Pow(step, power)).Sum(), 1 / step);
        JsonElement steps = Growth("--method", method, "--step", "0.5,1/10", "--json").Json.GetProperty("steps");
        JsonElement Of(int at, string key) => steps[at].GetProperty(key).GetProperty("final(x)");
        Check.Near(End(0.5), Of(0, "values").GetDouble(), 1e-12);
        Check.Near(End(0.1) - Math.E, Of(1, "errors").GetDouble(), 1e-4);
        Check.Near(Math.Log((End(0.5) - Math.E) / (End(0.1) - Math.E), 5), Of(1, "orders").GetDouble(), 1e-4);
        Assert.Equal(JsonValueKind.Null, Of(0, "orders").ValueKind);
    }

    [Fact]
    public void An_exact_method_shows_no_order() =>
        Assert.Matches(
            "0.5 +2 +none to 9 figures +-\n",
            Command.WithInput("x' = 1, x(0) = 1\nuntil 1", "run", "-", "--method=euler", "--step=1,0.5").Text
        );

    [Fact]
    public void A_thousand_is_still_one_step() =>
        Assert.False(
            Growth("--method=euler", "--step=1,000", "--until=2000", "--json").Output.Contains("\"steps\"", StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("euler", "0,5")]
    [InlineData("euler", "1,1")]
    [InlineData("euler", "1,")]
    [InlineData("euler", "1,nothing")]
    [InlineData("auto", "1,0.5")]
    public void Wrong_lists_are_refused(string method, string steps) => Assert.Equal(2, Growth("--method", method, "--step", steps).Status);

    [Fact]
    public void The_file_holds_the_comparison() =>
        Assert.StartsWith(
            "measure,step,value,accurate,error,order\nfinal(x),1,2,2.71828182",
            Growth("--method=euler", "--step=1,0.5", "--out=-").Text,
            StringComparison.Ordinal
        );
}
