using Kermack.Analysis;
using Kermack.Reports.Analyses;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class CaseCountTests
{
    private const string Inoculum = "\np = 0.002, s = 0.001, N = 100, m = 0.2, d = 0.1, I(0) = 0";

    // Gilligan and Kleczkowski (1997). The size is the integral of the incidence by a separate Runge-Kutta program.
    [Theory]
    [InlineData("I' = (p X + s I)(N - I) - m I; X' = -d X; X(0) = 50")]
    [InlineData("I' = p X N - p X I + s I N - s I^2 - m I; X' = -d X; X(0) = 50")]
    [InlineData("-> I @ (p X + s I)(N - I); I -> @ m I; X -> @ d X; X(0) = 50")]
    [InlineData("I' = (50 p exp(-d t) + s I)(N - I) - m I")]
    [InlineData("I' = (50 p exp(-d t) + s I) S - m I; S' = m I - (50 p exp(-d t) + s I) S; S(0) = N")]
    [InlineData("I' = (p X + s I) S - m I; S' = m I - (p X + s I) S; X' = -d X; X(0) = 50, S(0) = N")]
    public void Primary_infections_are_cases_and_no_loss_however_the_susceptible_are_written(string equations)
    {
        ModelAnalysis analysis = Analyze(equations + Inoculum);
        Check.Near(138.629436, analysis.FinalSize!.Value, 1e-6);
        Assert.Equal(Verdict.DiesOut, analysis.Course!.Verdict);
        Check.Near(0.001 * 100 / 0.2, analysis.ReproductionNumber!.AtStart!.Value, 1e-12);
    }

    [Fact]
    public void Without_recovery_primary_and_secondary_infections_take_everyone() =>
        Check.Near(100, Analyze("I' = (p X + s I)(N - I); X' = -d X; X(0) = 50" + Inoculum).Course!.Seen.Passages[0].Cases, 1e-3);

    // The size is 999(1 - u^5), where u is the root below 1 of 3u = 2 + 0.999u^4.
    [Theory]
    [InlineData("SI' = -g SI + τ (ξ SS SI/S - ξ SI^2/S - SI)")]
    [InlineData("SI' = τ ξ SI (SS - SI)/S - (τ + g) SI; R' = g I; R(0) = 0")]
    [InlineData("SI' = τ (ξ SS SI/S - ξ SI^2/S - SI) - g SI; II' = 2 τ (ξ SI^2/S + SI) - 2 g II; II(0) = 0")]
    [InlineData("SI' = -g SI + τ (ξ SS SI/S - ξ SI^2/S - SI); infected I, SI")]
    public void A_pairwise_model_counts_people_and_not_pairs(string pairs)
    {
        ModelAnalysis analysis = Analyze(
            $"""
            S' = -τ SI; I' = τ SI - g I; SS' = -2 τ ξ SS SI/S
            ξ = 0.8, τ = 0.5, g = 1, S(0) = 999, I(0) = 1, SI(0) = 4.995, SS(0) = 4990.005
            {pairs}
            """
        );
        Check.Near(650.58, analysis.FinalSize!.Value, 1e-5);
        Assert.Equal(Verdict.BreaksOutOnce, analysis.Course!.Verdict);
        Assert.Contains("read as pairs", AnalysisText.Plain(analysis, "pairs"));
    }

    [Fact]
    public void A_total_that_loses_the_isolated_holds_no_pairs() =>
        Assert.False(Model.Parse("X' = -bXY/N; Y' = bXY/N - kY; J' = kY - gJ; N' = gJ - kY; parameters b, k, g").Infection.CountsPairs);

    // In vivax malaria (White et al. 2016), those whose liver has cleared (I0) still infect mosquitoes, and can be infected again.
    // A case is in IL for (f + k)/(k(r + f + k)) = 5 days, and in I0 for k/r of that, so R0² = 7.5 bc/g = 3.
    [Theory]
    [InlineData("1 - Im", "")]
    [InlineData("Sm", "Sm' = g Im - c (I0 + IL) Sm; Sm(0) = 1")]
    [InlineData("Sm", "Sm' = g - g Sm - c (I0 + IL) Sm; Sm(0) = 1")]
    public void Cases_that_can_be_infected_again_stay_among_the_infected(string vectors, string rest)
    {
        Model model = Model.Parse(
            $"""
            S0' = -b Im S0 + r I0 + k SL; I0' = -b Im I0 - r I0 + k IL
            SL' = -b Im SL + r IL - f SL - k SL; IL' = b Im (S0 + SL + I0) + f SL - r IL - k IL
            Im' = c (I0 + IL) ({vectors}) - g Im
            b = 0.2, c = 0.2, g = 0.1, r = 0.2, k = 0.1, f = 0.1, S0(0) = 0.99, I0(0) = 0, SL(0) = 0, IL(0) = 0.01, Im(0) = 0
            {rest}
            """
        );
        Assert.Equal(Math.Sqrt(3), model.Analyze().ReproductionNumber!.Value!.Value, 1e-9);
        Assert.Empty(model.Infection.Imports);
    }

    // The faster strain has R0² = ab/(dg) = 4, which is in proportion to the susceptible vectors, so three quarters must be immune.
    [Theory]
    [InlineData("1 - V1 - V2", "1 - V2 - V1", "")]
    [InlineData("U", "U", "U = 1 - V1 - V2")]
    [InlineData("1 - V1", "1 - V1 - V2", "")]
    [InlineData("U", "U", "U' = d (V1 + V2) - a U (I1 + I2); U(0) = 1")]
    public void Strains_that_share_their_vectors_have_one_population_of_them(string first, string second, string rest)
    {
        ModelAnalysis analysis = Analyze(
            $"""
            S' = g (I1 + I2) - b S V1 - c S V2; I1' = b S V1 - g I1; I2' = c S V2 - g I2
            V1' = a I1 ({first}) - d V1; V2' = a I2 ({second}) - d V2
            a = 0.2, b = 0.2, c = 0.15, d = 0.1, g = 0.1, S(0) = 0.98, I1(0) = 0.01, I2(0) = 0.01, V1(0) = 0, V2(0) = 0
            {rest}
            """
        );
        Assert.Equal(2, analysis.Course!.Seen.Passages.Length);
        string text = AnalysisText.Plain(analysis, "strains");
        Assert.Equal(2, text.Split("alone needs 75%").Length - 1);
        Assert.DoesNotContain("would not stop it", text);
    }

    // Iwami, Takeuchi and Liu (2007) have birds and people. Two towns that infect each other are one kind of host.
    [Theory]
    [InlineData("0", 2)]
    [InlineData("0.0001 X I", 1)]
    public void Populations_are_not_added_where_one_only_spills_over_to_the_other(string back, int kinds)
    {
        ModelAnalysis analysis = Analyze(
            $"""
            X' = -0.002 X Y - {back}; Y' = 0.002 X Y + {back} - Y
            S' = -0.003 S I - 0.0005 S Y; I' = 0.003 S I + 0.0005 S Y - 2I
            X(0) = 999, Y(0) = 1, S(0) = 1000, I(0) = 0
            """
        );
        Assert.Equal(kinds, analysis.Course!.Seen.Passages.Length);
        Assert.Equal(kinds == 1, analysis.FinalSize is not null);
        Assert.All(analysis.Course.FinalSizes, (each, at) =>
            Check.Near((at == 0 ? 999 : 1000) - analysis.Course.Run.State[2 * at], each.Size, 1e-5)
        );
    }

    // Capasso and Paveri-Fontana's cholera, and Anderson and May's macroparasites at H = 200.
    [Theory]
    [InlineData("x' = 2y - 0.5x; y' = 0.1x/(1 + 0.01x) - 0.2y; x(0) = 1, y(0) = 0", "x, y", 2 * 0.1 / (0.5 * 0.2))]
    [InlineData("x' = 2y - 0.5x; y' = 10(1 - exp(-0.01x)) - 0.2y; x(0) = 1, y(0) = 0", "x, y", 2 * 0.1 / (0.5 * 0.2))]
    [InlineData(
        "H' = (2 - 0.01H) H - a P; P' = 6 P H/(10 + H) - (1.1 + 0.01H + a) P - 1.5 a P^2/H; a = 0.5, H(0) = 200, P(0) = 10",
        "P",
        6 * 200.0 / 210 / 3.6
    )]
    public void A_model_without_a_pool_needs_only_its_infected_named(string equations, string infected, double number) =>
        Check.Near(number, Analyze($"{equations}\ninfected {infected}").ReproductionNumber!.Value!.Value, 1e-9);

    private static ModelAnalysis Analyze(string text) => Model.Parse(text).Analyze(TestContext.Current.CancellationToken);
}
