using Kermack.Analysis;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class GroupTests
{
    // Under proportionate mixing with activity a, R0 = (q/γ) Σa²/Σa, and a group's share of the infections is a/Σa.
    private static Model Proportionate(int groups, string more = "") =>
        Model.Parse(
            $"""
            index i, j in 1..{groups}
            force = sum(j, j*I[j])/sum(j, j*1000)
            S[i] -> E[i] @ q*i*S[i]*force; E[i] -> I[i] @ σE[i]; I[i] -> R[i] @ γI[i]
            q = 1/{groups}, σ = 0.5, γ = 0.25
            S[i](0) = 899, E[i](0) = 0, I[i](0) = 1, R[i](0) = 100
            {more}
            """
        );

    [Fact]
    public void The_matrices_of_groups_are_written_without_guards()
    {
        const string Text = """
            index i, j in a, b
            S[i] -> I[i] @ q*S[i]*sum(j, C[i, j]*I[j]/N[j]); I[i] -> R[i] @ g*I[i]
            C[i, j] = [[8, 4], [1, 5]], N[i] = [1000, 4000], q = 0.05, g = 0.25
            S[i](0) = N[i] - 1, I[i](0) = 1, R[i](0) = 0
            """;
        string worked = Command.WithInput(Text, "analyze", "-").Text;
        Assert.Contains("F = [", worked);
        Assert.DoesNotContain("if(", worked);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    [InlineData(14)]
    [InlineData(80)]
    public void Proportionate_mixing_has_its_closed_form(int groups)
    {
        ModelAnalysis analysis = Proportionate(groups).Analyze(TestContext.Current.CancellationToken);
        double number = 4.0 / groups * ((2 * groups) + 1) / 3;
        Check.Near(number, analysis.ReproductionNumber!.Value!.Value, 1e-9);
        Check.Near(0.899 * number, analysis.ReproductionNumber.AtStart!.Value, 1e-9);
        Check.Near(1 - (1 / number), analysis.HerdImmunity!.Value, 1e-9);
        Check.Near(number, (1 + (analysis.GrowthRate!.Value / 0.5)) * (1 + (analysis.GrowthRate.Value / 0.25)), 1e-8);
        Check.Near(2.0 / (groups + 1), analysis.Invasion!.Shares[0].Groups[^1].Share, 1e-7);
        Check.Near(analysis.Model.Simulate(2000).Measure("S(0) - final(S)"), analysis.FinalSize!.Value, 1e-7);
    }

    [Fact]
    public void A_large_model_finds_its_endemic_state()
    {
        ModelAnalysis analysis = Proportionate(30, "R[i] -> S[i] @ 0.05R[i]").Analyze(TestContext.Current.CancellationToken);
        Assert.Equal([EquilibriumKind.DiseaseFree, EquilibriumKind.Endemic], analysis.Worked.Select(each => each.Point.Kind));
        CatalogueTests.HasZeroRates(analysis.Model, analysis.Worked[1].Point);
    }

    [Fact]
    public void The_recovered_return_to_their_own_group_although_people_move()
    {
        var model = Model.Parse(
            """
            index i in a, b
            β[i] = [0.3, 0.1]
            S[i] -> I[i] @ β[i]*S[i]*I[i]; I[i] -> R[i] @ 0.1*I[i]; R[a] -> R[b] @ 0.01*R[a]
            S[i](0) = 0.5, I[i](0) = 0, R[a](0) = 0.5, R[b](0) = 0
            """
        );
        Check.Near(3, Reproduction.Basic(model), 1e-12);
    }
}
