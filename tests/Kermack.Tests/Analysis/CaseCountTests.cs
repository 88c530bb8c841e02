using Kermack.Analysis;
using Kermack.Reports.Analyses;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class CaseCountTests
{
    private const string Inoculum = "\np = 0.002, s = 0.001, N = 100, m = 0.2, d = 0.1, I(0) = 0";

    // Gilligan and Kleczkowski (1997). The size is the integral of the incidence by SciPy's solve_ivp.
    [Theory]
    [InlineData("I' = (p X + s I)(N - I) - m I; X' = -d X; X(0) = 50")]
    [InlineData("I' = p X N - p X I + s I N - s I^2 - m I; X' = -d X; X(0) = 50")]
    [InlineData("-> I @ (p X + s I)(N - I); I -> @ m I; X -> @ d X; X(0) = 50")]
    [InlineData("I' = (50 p exp(-d t) + s I)(N - I) - m I")]
    [InlineData("I' = (p X + s I) S - m I; S' = m I - (p X + s I) S; X' = -d X; X(0) = 50, S(0) = N")]
    public void Primary_infections_are_cases_and_no_loss_however_the_susceptible_are_written(string equations)
    {
        ModelAnalysis analysis = Analyze(equations + Inoculum);
        Check.Near(138.629, analysis.FinalSize!.Value, 1e-5);
        Check.Near(0.001 * 100 / 0.2, analysis.ReproductionNumber!.AtStart!.Value, 1e-12);
    }

    [Fact]
    public void Without_recovery_primary_and_secondary_infections_take_everyone() =>
        Check.Near(100, Analyze("I' = (p X + s I)(N - I); X' = -d X; X(0) = 50" + Inoculum).Course!.Seen.Passages[0].Cases, 1e-3);

    private static ModelAnalysis Analyze(string text) => Model.Parse(text).Analyze(TestContext.Current.CancellationToken);
}
