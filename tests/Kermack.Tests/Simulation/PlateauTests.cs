namespace Kermack.Tests.Simulation;

/// <summary>Functions of time whose slope, as it is computed, is rounding noise over a long stretch.</summary>
public class PlateauTests
{
    [Theory]
    [InlineData("exp(t - 30)/(1 + exp(t - 30))", 270)]
    [InlineData("exp(t + 36)/(1 + exp(t + 36))", 300)]
    [InlineData("sinh(t)/cosh(t)", 299.30685281944005)]
    [InlineData("sin(t)^2 + cos(t)^2", 300)]
    [InlineData("(1 + t/7)/(7 + t)", 300 / 7.0)]
    [InlineData("exp(t)/(1 + exp(t)) + exp(-((t - 200)/0.001)^2)/0.001", 299.30685281944005 + 1.772453850905516)]
    public void A_plateau_is_crossed(string rate, double area)
    {
        Model model = Model.Parse($"x' = {rate}, x(0) = 0, k = 1\nuntil 300");
        Check.Near(area, model.Simulate().Measure("final(x)"));
        Check.Near(area, model.Simulate().Measure($"total({rate})"), 1e-7);
        Check.Near(area, model.Sweep(new() { Vary = ["k=1..2:32"], Measures = ["final(x)"] }).Measures["final(x)"].Mean);
    }

    // x never rises above 1, and the solver promises six figures.
    [Theory]
    [InlineData("1/(1 + exp(5(t - 30)))")]
    [InlineData("(1 - tanh(t - 50))/2")]
    [InlineData("1 - 0.5exp(-(t - 50)^2)")]
    public void A_fast_compartment_leaves_an_exact_rest_smoothly(string target)
    {
        Model model = Model.Parse($"x' = -k*(x - f), f = {target}, x(0) = 1, k = 1\nuntil 51");
        foreach (string rate in (string[])["1e2", "1e3", "1e4", "1e6"])
        {
            Check.Near(1, Model.Parse($"x' = -{rate}*(x - f), f = {target}, x(0) = 1\nuntil 200").Simulate().Measure("peak(x)"), 1e-6);
        }

        Check.Near(1, model.Sweep(new() { Vary = ["k=10..300:32"], Measures = ["peak(x)"] }).Measures["peak(x)"].Max, 1e-6);
    }

    [Fact]
    public void Endless_jumps_are_an_error() =>
        Assert.Equal("K207", Check.Refusal(() => Model.Parse("y' = mod(t - 5, t), y(0) = 0").Simulate(until: 3)).Code);
}
