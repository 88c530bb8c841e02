using Kermack.Modeling;
using Kermack.Reports.Analyses;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class DeadEndTests
{
    private const string Values = "\nb = 0.001, g = 0.2, h = 0.1, p = 0.6, S(0) = 990, I(0) = 10, A(0) = 0, R(0) = 0";

    // In each, 0.6 of the contacts go to I, so S ends where ln(990/S) = 0.005*(10 + 0.6*(990 - S)): at 57.39026.
    [Theory]
    [InlineData("S' = -bSI; I' = pbSI - gI; A' = (1 - p)bSI - hA; R' = gI + hA", 1)]
    [InlineData("S' = -bSI; I' = 0.6bSI - gI; A' = 0.4bSI - hA; R' = gI + hA", 1)]
    [InlineData("S' = -bSI; I' = pbSI - gI; A' = 0.1bSI - hA; R' = gI + hA + (0.9 - p)bSI", 1)]
    [InlineData("f = bI; S -> I @ p*f*S; S -> A @ q*f*S; I -> R @ gI; A -> R @ hA; q = 0.4", 1)]
    [InlineData("S -> I @ 0.0006*S*I; S -> A @ v*S*I; I -> R @ gI; A -> R @ hA; v = 0.0004", 0.6)]
    [InlineData("S -> I @ c*S*I; S -> A @ (2/3)*c*S*I; I -> R @ gI; c = 0.0006", 0.6)]
    public void Counts_the_shares_of_a_contact_but_no_vaccination(string equations, double counted)
    {
        var model = Model.Parse(equations + Values);
        Check.Near(counted * (990 - 57.39026), model.Analyze(TestContext.Current.CancellationToken).FinalSize!.Value, 1e-6);
        Check.Near(3, model.Analyze(TestContext.Current.CancellationToken).ReproductionNumber!.Value!.Value, 1e-12);
    }

    [Fact]
    public void Tells_traced_cases_from_traced_contacts_who_are_released()
    {
        var model = Model.Parse(
            """
            S -> E @ b*c*(1 - q)*S*I; S -> F @ b*c*q*S*I; S -> P @ (1 - b)*c*q*S*I; P -> S @ P/14
            E -> I @ E/5; F -> H @ F/5; I -> R @ I/5; H -> R @ H/5
            parameters b, c, q
            """
        );
        Assert.Equal(["E", "F"], model.Infection.Cases.Select(flow => flow.To));
        Assert.Equal(["F", "H"], new DeadEnds(model, model.Infection).Stages().Order());
    }

    [Fact]
    public void Names_the_isolated()
    {
        var model = Model.Parse("S' = -bSI; I' = bSI - gI - pI; A' = pI - hA; R' = gI + hA" + Values);
        Assert.Contains(
            "Those who have caught it also pass through A,",
            AnalysisText.Plain(model.Analyze(TestContext.Current.CancellationToken), "isolation")
        );
    }

    [Fact]
    public void A_model_may_say_that_it_is_no_epidemic()
    {
        var analysis = Model
            .Parse("x' = rx(1 - x/K) - hx\nr = 1, K = 100, h = 0.3, x(0) = 10\ninfected none")
            .Analyze(TestContext.Current.CancellationToken);
        Assert.Null(analysis.ReproductionNumber);
        Assert.Equal([0, 70], analysis.Worked.Select(each => Math.Round(each.Point.State[0], 9)));
    }
}
