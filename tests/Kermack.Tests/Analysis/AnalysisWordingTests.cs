using System.Text.RegularExpressions;
using Kermack.Reports.Analyses;

namespace Kermack.Tests.Analysis;

public class AnalysisWordingTests
{
    private const string Start = "; S(0) = 1, I(0) = 0.1";

    // The eigenvalues are a ± i and c, so the period is 2π.
    [Theory]
    [InlineData(0.1, -1, "unstable, saddle-focus", true)]
    [InlineData(0.1, -1, "period of 6.28319 units of time, in waves that grow.", true)]
    [InlineData(-2, -3, "period of 6.28319", true)]
    [InlineData(-0.2, -0.1, "period of 6.28319", true)]
    [InlineData(-2, -0.1, "period", false)]
    public void An_oscillation_is_told_where_it_can_be_seen(double a, double c, string phrase, bool isTold) =>
        Assert.Equal(
            isTold,
            Text(FormattableString.Invariant($"x' = a x - y; y' = x + a y; z' = c z; a = {a}, c = {c}, x(0) = 1, y(0) = 1, z(0) = 1"))
                .Contains(phrase, StringComparison.Ordinal)
        );

    // With N held at 10, the threshold is S = (1 + 0.1*10)/0.5. Were the total to fall with S, it would be 2.5.
    [Theory]
    [InlineData("S' = S - 0.1SN - 0.5SI; I' = 0.5SI - (1 + 0.1N)I; N = S + I", "4, with the population's total held fixed")]
    [InlineData(
        "S' = S - 0.1SN - 0.5SI; I' = 0.5SI - (1 + 0.1N)I; N' = S - I - 0.1N^2; N(0) = 1.1",
        "4, with the population's total held fixed"
    )]
    [InlineData("S' = 10 - S - 0.5SI; I' = 0.5SI - 2I", "threshold S = 4. ")]
    public void The_threshold_says_where_it_holds_the_total_fixed(string equations, string phrase) =>
        Assert.Contains(phrase, Text(equations + Start));

    [Fact]
    public void The_imaginary_unit_is_not_written_as_a_compartment() =>
        Assert.Contains("sqrt(-1)", Text("s' = a s - s i; i' = s i - m i; a = 1, m = 2, s(0) = 1, i(0) = 1"));

    private static string Text(string model) =>
        Regex.Replace(AnalysisText.Plain(Model.Parse(model).Analyze(TestContext.Current.CancellationToken), "model"), @"\s+", " ");
}
