using Kermack.Analysis;
using Kermack.Diagnostics;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class SheddingTests
{
    // The hosts die at the rate at which they shed. R0 is (0.6 + 21*0.12*1000/(36000*0.23))/0.5.
    [Theory]
    [InlineData("0.12", "- 0.12i + 0.12i^2")]
    [InlineData("0.12", "- 0.12i(1 - i)")]
    [InlineData("a", "- a i + a i^2")]
    public void A_total_of_proportions_passes_nobody_on(string rate, string deaths)
    {
        ModelAnalysis analysis = Analyze(
            $"""
            N' = -{rate} i N; W' = {rate} i N - 0.23W
            s' = -0.6 s i - 21 s W/(36000 + W) + 0.38i + {rate} s i
            i' = 0.6 s i + 21 s W/(36000 + W) - 0.38i {deaths}
            a = 0.12, N(0) = 1000, s(0) = 0.995, i(0) = 0.005, W(0) = 100
            """
        );
        Assert.DoesNotContain(analysis.Model.Flows, flow => flow is { From: "N", To: not null });
        Check.Near((0.6 + (21 * 0.12 * 1000 / (36000 * 0.23))) / 0.5, analysis.ReproductionNumber!.Value!.Value, 1e-9);

        // Were N and W vectors, R0 would be the root of R² = 1.2R + 0.608696. A name leaves no such doubt.
        Assert.Equal(
            rate != "a",
            analysis.Warnings.Any(each => each.Code == Code.TwoReadings && each.Message.EndsWith("R0 = 1.58422.", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("M' = -0.1 M I; V' = 0.1 M I - 0.2V; S' = -0.3 S V; I' = 0.3 S V - 0.1I")]
    [InlineData("N' = -0.1 i N; M' = 9 - 0.1 M i - 0.2M; V' = 0.1 M i - 0.2V; s' = -s V/N + 0.1 s i; i' = s V/N - 0.1i + 0.1i^2")]
    public void A_vector_whose_rate_equals_that_of_the_deaths_is_still_infected(string equations) =>
        Assert.Contains(Model.Parse(equations).Flows, flow => flow is { From: "M", To: "V" });

    // Each case infects 0.001(1 + 0.1/0.05)/0.3 = 1% of the susceptible, who are 1000 without W and 1050 with it.
    [Fact]
    public void A_bare_number_that_may_be_shedding_or_a_move_gives_both_numbers()
    {
        string message = Assert.Single(Branching("0.2", "0.1", "0.1", "").Warnings, each => each.Code == Code.TwoReadings).Message;
        Assert.Contains("Germs were taken, which gives R0 = 10.", message);
        Assert.Contains("population, which gives R0 = 10.5.", message);
    }

    [Theory]
    [InlineData("m", 10.5)]
    [InlineData("x", 10)]
    public void Names_tell_a_move_from_shedding(string gain, double number)
    {
        ModelAnalysis analysis = Branching("g", "m", gain, "g = 0.2, m = 0.1, x = 0.1");
        Check.Near(number, analysis.ReproductionNumber!.Value!.Value, 1e-9);
        Assert.DoesNotContain(analysis.Warnings, each => each.Code == Code.TwoReadings);
    }

    private static ModelAnalysis Branching(string recovery, string loss, string gain, string values) =>
        Analyze(
            $"""
            S' = -0.001 S (I + W); I' = 0.001 S (I + W) - {recovery} I - {loss} I; R' = {recovery} I; W' = {gain} I - 0.05W
            S(0) = 999, I(0) = 1, R(0) = 0, W(0) = 50
            {values}
            """
        );

    private static ModelAnalysis Analyze(string text) => Model.Parse(text).Analyze(TestContext.Current.CancellationToken);
}
