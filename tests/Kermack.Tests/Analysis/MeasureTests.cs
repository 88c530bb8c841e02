using Kermack.Analysis;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class MeasureTests
{
    private const string Sirs =
        "S' = -bSI + rR\nI' = bSI - kI\nR' = kI - rR\nC' = bSI\nb = .001, k = .5, r = 1\nS(0) = 999, I(0) = 1, R(0) = 0, C(0) = 0";

    [Theory]
    [InlineData("R0()", 2)]
    [InlineData("equilibrium(I)", 1000.0 / 3)]
    [InlineData("equilibrium(I/R) + R0()", 4)]
    public void Measures_match_the_hand_results(string measure, double expected) =>
        Check.Near(expected, Model.Parse(Sirs).Simulate().Measure(measure), 1e-10);

    [Fact]
    public void A_counter_that_keeps_rising_has_no_equilibrium() =>
        Assert.Equal(double.NaN, Model.Parse(Sirs).Simulate().Measure("equilibrium(C)"));

    [Fact]
    public void R0_follows_a_definition_that_is_replaced()
    {
        var model = Model.Parse(
            "S' = Λ - bSI - mS\nI' = bSI - aI\nR' = gI - mR\na = g + m, g = 1, m = 0.25, b = 0.1, Λ = 10\nS(0) = 9, I(0) = 1, R(0) = 0"
        );
        Check.Near(3.2, Reproduction.Basic(model), 1e-12);
        Check.Near(2, Reproduction.Basic(model.With("a", 2)), 1e-12);
    }

    [Fact]
    public void Equilibria_come_with_their_stability()
    {
        Equilibria found = Equilibria.Of(Model.Parse(Sirs));
        Assert.True(found.Complete);
        Assert.Equal([Stability.Unstable, Stability.Stable], found.Points.Select(point => point.Stability));
        Check.Near(2 * Math.PI * Math.Sqrt(18), found.Points[1].Period);
    }
}
