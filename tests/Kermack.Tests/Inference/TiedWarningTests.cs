using Kermack.Diagnostics;
using Kermack.Questions;

namespace Kermack.Tests.Inference;

public class TiedWarningTests
{
    private static FitRequest Request(string lines) =>
        new(Model.Parse($"X' = 0\nX(0) = 1, a = 1, b = 0.5\nobserve y ~ normal(b, 1)\nfit a in 0..10\n{lines}"))
        {
            Data = new DataRequest { Text = "t,y\n1,4\n2,5\n3,6" },
            Starts = 1,
        };

    [Theory]
    [InlineData("a = 2*a", true)]
    [InlineData("at 4: a = 0", true)]
    [InlineData("b = 2*b", false)]
    public void A_scenario_that_changes_a_prior_is_named(string change, bool warns)
    {
        FitRequest request = Request($"fit b ~ normal(a, 1)\nscenario s: {change}") with
        {
            Forecast = 1,
            Scenario = ["s"],
            Evaluate = true,
            Starts = null,
        };
        Assert.Equal(warns, request.Ask().Warnings.Any(found => found.Code == Code.BadForecast));
    }

    [Fact]
    public void An_observed_value_is_not_blamed_for_its_unknown_bound() =>
        Assert.StartsWith("a is not", Request("fit b in 0..a").Ask().Warnings.Single(found => found.Code == Code.NotIdentifiable).Message);
}
