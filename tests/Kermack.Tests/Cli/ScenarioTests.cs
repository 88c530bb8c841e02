using System.Text.Json;

namespace Kermack.Tests.Cli;

public class ScenarioTests
{
    private const string Decay = "x' = -kx, k = 1, x(0) = 1\nuntil 1\nscenario half: k = k/2\nscenario \"=fixed\": k = 3";

    [Fact]
    public void Infections_are_counted_from_their_flows()
    {
        JsonElement scenarios = Command.Run("compare", "vaccination", "--json").Json.GetProperty("scenarios");
        double Total(string scenario, string key) =>
            scenarios.GetProperty(scenario).GetProperty(key).GetProperty("total new infections").GetDouble();
        Check.Near(
            Check.Example("vaccination").WithScenario("campaign").Simulate().Measure("final(I + R) - I(0)"),
            Total("campaign", "measures")
        );
        Check.Near(Total("campaign", "measures") - Total("baseline", "measures"), Total("campaign", "differences"));
    }

    [Theory]
    [InlineData("half", 2)]
    [InlineData("=fixed", 4)]
    [InlineData("baseline", 4)]
    public void A_scenario_acts_on_a_value_that_is_set_but_does_not_undo_it(string scenario, double rate) =>
        Assert.Equal(
            rate,
            Command
                .WithInput(Decay, "show", "-", "--scenario", scenario, "--set", "k=4", "--json")
                .Json.GetProperty("parameters")
                .GetProperty("k")
                .GetDouble()
        );

    [Fact]
    public void Writes_a_row_for_each_scenario() =>
        Assert.Equal(
            "scenario,k,change in k\nbaseline,1,0\nhalf,0.5,-0.5\n'=fixed,3,2\n",
            Command.WithInput(Decay, "compare", "-", "--measure", "k", "--out", "-").Text
        );

    [Fact]
    public void A_system_that_is_no_epidemic_is_compared_by_its_end() =>
        Assert.Contains("0.606531", Command.WithInput(Decay, "compare", "-").Text);

    [Fact]
    public void Plots_show_totals_unless_groups_are_asked_for()
    {
        Assert.DoesNotContain("I[old]", Command.Run("run", "ages").Text);
        Assert.Contains("I[old]", Command.Run("run", "ages", "--by", "i").Text);
    }
}
