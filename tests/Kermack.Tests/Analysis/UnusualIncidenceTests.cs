using Kermack.Analysis;

namespace Kermack.Tests.Analysis;

public class UnusualIncidenceTests
{
    private const string Rest = "\nI -> R @ I/10\nS(0) = 990, I(0) = 10, R(0) = 0";

    [Theory]
    [InlineData("S -> I @ 0.0004*S*I; S -> I @ 0.0001*S; R -> S @ R/100")]
    [InlineData("S -> I @ 0.0004*S*(I + 0.5)")]
    [InlineData("S -> I @ 0.0003*S*(I + 0.7); S -> I @ S/777; S -> I @ S/31")]
    public void Imported_infection_in_a_closed_population_has_no_R0(string flows)
    {
        Model model = Model.Parse(flows + Rest);
        Assert.Null(model.Analyze().ReproductionNumber!.Value);
        Assert.Contains(model.Analyze().Warnings, warning => warning.Message.Contains("cases arise even when", StringComparison.Ordinal));
        Assert.True(double.IsNaN(model.Simulate().Measure("R0()")));
    }

    [Theory]
    [InlineData("S -> I @ 0.0004*S*(I + imported); imported = 0")]
    [InlineData("S -> I @ 0.0004*S*(I + W); W' = -W, W(0) = 5")]
    public void A_source_that_is_off_or_fades_leaves_R0_alone(string flows) =>
        Check.Near(4, Model.Parse(flows + Rest).Analyze().ReproductionNumber!.Value!.Value, 1e-9);

    [Theory]
    [InlineData("0.004*S^0.9*I^0.8")]
    [InlineData("0.0004*S*I*exp(-I/100)")]
    public void The_states_without_infection_are_one_family_at_any_kind_of_rate(string rate)
    {
        Equilibrium only = Assert.Single(Model.Parse($"S -> I @ {rate}" + Rest).Analyze().Equilibria);
        Assert.Equal(1000, only.State["S"]);
        Assert.Single(only.Free);
    }

    [Fact]
    public void Two_shares_are_both_written_as_what_is_left_of_one()
    {
        string? formula = Model
            .Parse(
                """
                S -> E @ b*(1 - q)*S*(I + h*A); E -> I @ p*s*E; E -> A @ (1 - p)*s*E; I -> R @ (g + d)*I; A -> R @ k*A
                parameters b, q, h, p, s, g, d, k
                """
            )
            .Analyze()
            .ReproductionNumber!.Formula;
        Assert.Contains("(1 - q)", formula);
        Assert.Contains("(1 - p)", formula);
    }

    [Fact]
    public void A_rate_without_a_derivative_gets_no_Jacobian()
    {
        string text = Command.WithInput("S -> I @ 0.004*S^0.9*I^0.8" + Rest, "analyze", "-").Text;
        Assert.Contains("The rates have no derivative here", text);
        Assert.DoesNotContain("0^", text);
        Assert.DoesNotContain("J =", text);
    }
}
