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

    [Fact]
    public void Endless_jumps_are_an_error() =>
        Assert.Equal("K207", Check.Refusal(() => Model.Parse("y' = mod(t - 5, t), y(0) = 0").Simulate(until: 3)).Code);
}
