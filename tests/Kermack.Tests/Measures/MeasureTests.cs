using Kermack.Diagnostics;

namespace Kermack.Tests.Measures;

public class MeasureTests
{
    // x = sin t and y = cos t; z = 1 - exp(-t) levels off.
    private static readonly Trajectory Run = Model
        .Parse("x' = y, y' = -x, z' = 1 - z, w = 2x, k = 3\nx(0) = 0, y(0) = 1, z(0) = 0")
        .Simulate(100);

    [Theory]
    [InlineData("x(1) + w(1)", 2.5244129544236893)]
    [InlineData("x'(0) + w'(0) + dx/dt(0)", 4)]
    [InlineData("peak(x) - trough(w)", 3)]
    [InlineData("total(exp(x)', 0, 1)", 1.319776824715853)]
    [InlineData("peak_time(x)", Math.PI / 2)]
    [InlineData("trough_time(x')", Math.PI)]
    [InlineData("peak_time(y)", 0)]
    [InlineData("peak_time(x, 5, 20)", 2.5 * Math.PI)]
    [InlineData("peak(x, 2, 3)", 0.9092974268256817)]
    [InlineData("peak(x,2,100)", 1)]
    [InlineData("y(trough_time(x*y))", -0.7071067811865476)]
    [InlineData("peak_time(z)", 100)]
    [InlineData("peak_time(min(t, 7))", 7)]
    [InlineData("peak_time(exp(-((t - 30)/0.01)^2))", 30)]
    [InlineData("when(x > 0.5)", Math.PI / 6)]
    [InlineData("when(x = 0.5)", Math.PI / 6)]
    [InlineData("when(x > cos(0.001))", (Math.PI / 2) - 0.001)]
    [InlineData("when(x < 0 and y > 0)", 1.5 * Math.PI)]
    [InlineData("when(y >= 1)", 0)]
    [InlineData("when(t >= 100)", 100)]
    [InlineData("when(x > 0, 4, 10)", 2 * Math.PI)]
    [InlineData("when(x > peak(x)/2)", Math.PI / 6)]
    [InlineData("total(x, 0, pi)", 2)]
    [InlineData("total(x, pi, 0)", -2)]
    [InlineData("total(x > 0.5, 0, 4)", 2 * Math.PI / 3)]
    [InlineData("total(abs(x), 0, 20pi)", 40)]
    [InlineData("total(sin(40t)^2, 0, pi)", Math.PI / 2)]
    [InlineData("1 + total(x*x' + y*y') + peak(x^2 + y^2 - 1) + trough(x*x' + y*y')", 1)]
    [InlineData("final(z) > 0.5", 1)]
    [InlineData("2k + if(k > 1, 1, when(x > 2))", 7)]
    public void Are_located_on_the_continuous_solution(string measure, double value) => Check.Near(value, Run.Measure(measure), 2e-7);

    [Theory]
    [InlineData("when(x > 2)")]
    [InlineData("x(when(x > 2)) + 1")]
    [InlineData("when(x > 2) < 5")]
    [InlineData("when(z' < 0)")]
    [InlineData("when(z > 1)")]
    [InlineData("peak(sqrt(x))")]
    [InlineData("peak(1/(z - 0.5))")]
    [InlineData("peak(1/(z - 0.5)^2)")]
    [InlineData("total(1/(t - 5))")]
    [InlineData("total(1/(z - 0.5)^2)")]
    public void What_has_no_value_is_not_a_number(string measure) => Assert.Equal(double.NaN, Run.Measure(measure));

    [Theory]
    [InlineData(Method.Auto, 1e3)]
    [InlineData(Method.Auto, 1e6)]
    [InlineData(Method.Dop853, 1e4)]
    [InlineData(Method.Rodas, 1e4)]
    public void Noise_at_an_equilibrium_is_no_turn(Method method, double until)
    {
        Trajectory run = Model
            .Parse("S' = -0.001SI + 0.3I, I' = 0.001SI - 0.3I, S(0) = 999, I(0) = 1")
            .Simulate(new SimulationOptions { Until = until, Method = method });
        Assert.Equal((double.NaN, until, until), (run.Measure("when(I' < 0)"), run.Measure("peak_time(I)"), run.Measure("trough_time(S)")));
    }

    [Fact]
    public void A_level_that_only_rounding_reaches_is_no_peak()
    {
        Model model = Model.Parse("x' = k(1 - x), y' = x - y, k = 3.9, x(0) = y(0) = 0");
        Assert.Equal(100, model.Simulate().Measure("peak_time(x)"));
        Assert.Equal(100, model.Sweep(new() { Vary = ["k=1..9:200"], Measures = ["peak_time(x)"] }).Measures["peak_time(x)"].Mean);
    }

    [Fact]
    public void A_peak_that_an_event_cuts_short_counts()
    {
        Trajectory run = Model.Parse("x' = 1, x(0) = 0\nat 6: x = 0").Simulate(10);
        Check.Near(12, run.Measure("peak(x) + peak_time(x) + x(6)"));
        Check.Near(4, run.Measure("peak(x, 6, 10)"));
    }

    [Theory]
    [InlineData("x", Code.BadMeasure, "final(x)")]
    [InlineData("x(101)", Code.BadMeasure, "Until = 101")]
    [InlineData("peek(x)", Code.UnknownName, "peak")]
    [InlineData("peak(x, 1)", Code.WrongArguments, "commas")]
    [InlineData("when(x > 5,000)", Code.AmbiguousComma, "5000")]
    [InlineData("x(3)'", Code.WrongTarget, "I'(20)")]
    [InlineData("Reff^2(3)", Code.AmbiguousBracket, "*(3)")]
    [InlineData("(x + y)(3)", Code.AmbiguousBracket, "*(3)")]
    public void A_wrong_one_says_how_to_ask(string measure, string code, string mend)
    {
        Diagnostic error = Check.Refusal(() => Run.Measure(measure));
        Assert.Equal(code, error.Code);
        Assert.Contains(mend, error.Mend);
    }
}
