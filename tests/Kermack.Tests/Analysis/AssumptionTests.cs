using Kermack.Algebra;
using Kermack.Analysis;

namespace Kermack.Tests.Analysis;

public class AssumptionTests
{
    private const string Competitors = """
        S' = S(1 - S - c X) - b S I; I' = b S I - g I; X' = X(1 - X - k S)
        b = 3, g = 1, S(0) = 0.5, I(0) = 0.01

        """;

    // By Lotka and Volterra, X cannot invade S = 1 just where k > 1, and the two coexist just where c < 1 and k < 1.
    [Theory]
    [InlineData("c = 0.5, k = 2, X(0) = 0.5", 0.5, 1.1, true)]
    [InlineData("c = 0.5, k = 2, X(0) = 0.5", 0.5, 0.9, false)]
    [InlineData("c = 0.5, k = 2, X(0) = 0", 0.5, 0.9, true)]
    [InlineData("c = 0.5, k = 0.5, X(0) = 0.5", 0.9, 0.9, true)]
    [InlineData("c = 0.5, k = 0.5, X(0) = 0.5", 0.5, 2, false)]
    [InlineData("c = 0.5, k = 0.5, X(0) = 0.5", 2, 2, false)]
    public void A_formula_holds_only_where_the_uninfected_stay_at_its_state(string values, double c, double k, bool holds)
    {
        ModelAnalysis analysis = Model.Parse(Competitors + values).Analyze(TestContext.Current.CancellationToken);
        Assert.Equal(holds, analysis.Invasion!.Matrices!.Assumptions.All(what => what.Evaluate(leaf => leaf.Name == "c" ? c : k) > 0));
    }

    [Theory]
    [InlineData(3, 2)]
    [InlineData(2, 5)]
    public void The_growth_rate_of_two_strains_is_that_of_the_faster(double a, double b)
    {
        Invasion invasion = Model
            .Parse("S' = 1 - aSI - bSJ - S; I' = aSI - gI; J' = bSJ - gJ; a = 4, b = 3, g = 1, S(0) = 1, I(0) = 0.1, J(0) = 0.1")
            .Analyze(TestContext.Current.CancellationToken)
            .Invasion!;
        Dictionary<string, double> values = new()
        {
            ["a"] = a,
            ["b"] = b,
            ["g"] = 1,
        };
        Assert.Empty(invasion.Withheld);
        Assert.Equal(Math.Max(a, b) - 1, invasion.Growth.Formula!.Evaluate(leaf => values[leaf.Name]));
    }
}
