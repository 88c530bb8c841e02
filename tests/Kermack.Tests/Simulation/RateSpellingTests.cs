namespace Kermack.Tests.Simulation;

/// <summary>Usual ways to write a rate that plain arithmetic cannot evaluate everywhere.</summary>
public class RateSpellingTests
{
    private const double PiSquared = Math.PI * Math.PI;

    [Theory]
    [InlineData("exp(t - 30)/(1 + exp(t - 30))", 970)]
    [InlineData("w/(1 + w), w = exp(t - 30)", 970)]
    [InlineData("exp(-5(t - 300))/(1 + exp(-5(t - 300)))^2", 0.2)]
    [InlineData("(exp(3(t - 30)) - exp(-3(t - 30)))/(exp(3(t - 30)) + exp(-3(t - 30)))", 940)]
    [InlineData("ln(1 + exp(5(t - 30)))", (2.5 * 970 * 970) + (PiSquared / 30))]
    [InlineData("exp(y - 30)/(1 + exp(y - 30)), y' = 1, y(0) = 0", 970)]
    [InlineData("exp(t)/cosh(t)", 2000 - 0.6931471805599453)]
    [InlineData("exp(t - 300)/(1 + exp(t - 300))^(3/2)", 2)]
    public void Exponentials_do_not_overflow(string rate, double area) => CheckArea(rate, area);

    [Theory]
    [InlineData("exp(-t)*sin(t)/t", Math.PI / 4)]
    [InlineData("2/t*(t/10)^2*exp(-(t/10)^2)", 1)]
    [InlineData("exp(-2(ln(t) - 3)^2)/t*sqrt(2/pi)", 1)]
    [InlineData("(1 - exp(-t))/t", 7.484970943883669)]
    public void A_rate_starts_from_its_limit(string rate, double area) => CheckArea(rate, area);

    [Theory]
    [InlineData("1/t")]
    [InlineData("x/t")]
    [InlineData("1 + x/t")]
    public void A_pole_at_the_start_is_an_error(string rate) =>
        Assert.Equal("K203", Check.Refusal(() => Model.Parse($"x' = {rate}, x(0) = 0").Simulate()).Code);

    [Theory]
    [InlineData("(t > 100)*(t < 100.5)", 0.5)]
    [InlineData("1 - 0.6*(t >= 30)", 418)]
    [InlineData("2*(10 < t < 20 or t > 995)", 30)]
    public void A_condition_beside_a_sign_is_a_number(string rate, double area) => CheckArea(rate, area);

    [Fact]
    public void A_condition_after_a_value_may_be_a_remark() =>
        Assert.Equal("K109", Check.Refusal(() => Model.Parse("x' = 2*x (t > 0), x(0) = 1")).Code);

    private static void CheckArea(string rate, double area)
    {
        Model model = Model.Parse($"x' = {rate}, x(0) = 0, k = 1\nuntil 1000");
        Check.Near(area, model.Simulate().Measure("final(x)"));
        Check.Near(area, model.Sweep(new() { Vary = ["k=1..2:32"], Measures = ["final(x)"] }).Measures["final(x)"].Mean);
    }
}
