using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class AnalyzeCommandTests
{
    [Theory]
    [InlineData("SIS", 400, 0.6)]
    [InlineData("SIRD", 240, 0.76)]
    [InlineData("vertical transmission", (0.12 - 0.006) / 0.4, 1 - ((0.12 - 0.006) / 0.4))]
    [InlineData("incidence saturating in S", 0.21 / (0.002 - 0.00021), 1 - (0.21 / 1.79))]
    [InlineData("cholera", 6600, 0.34)]
    public void The_threshold_keeps_the_population_whole(string name, double threshold, double immunity)
    {
        JsonElement json = Json(CatalogueTests.TextOf(name));
        Check.Near(threshold, json.GetProperty("threshold").GetProperty("S").GetDouble());
        Check.Near(immunity, json.GetProperty("herd_immunity").GetDouble());
    }

    [Fact]
    public void Hosts_and_vectors_each_have_their_herd_immunity()
    {
        string model = CatalogueTests.TextOf("host and vector in fractions");
        Assert.Equal(JsonValueKind.Null, Json(model).GetProperty("herd_immunity").ValueKind);
        Assert.Contains("population of y alone needs 93.3%", Command.WithInput(model, "analyze", "-").Text);
    }

    [Fact]
    public void Missing_values_leave_formulas_and_conditions()
    {
        const string Model = "parameters β, γ, μ\nS' = μ - βSI - μS; I' = βSI - (γ + μ)I; R' = γI - μR";
        JsonElement json = Json(Model);
        Assert.Equal(JsonValueKind.Null, json.GetProperty("r0").GetProperty("value").ValueKind);
        Assert.Equal("(gamma + mu)/beta", json.GetProperty("equilibria")[1].GetProperty("formulas").GetProperty("S").GetString());
        Assert.Contains(
            "It exists where beta > gamma + mu (that is, R0 > 1).\n  It is stable wherever it exists.",
            Command.WithInput(Model, "analyze", "-").Text
        );
    }

    [Theory]
    [InlineData("S' = -βSI; I' = βSI - γI; β = 0.3, γ = 0.1, S(0) = 999, I(0) = 1", Code.HugeReproduction)]
    [InlineData("S' = Λ - βSI; I' = βSI - γI; Λ = 1, β = 0.001, γ = 0.1, S(0) = 99, I(0) = 1", Code.NoReproduction)]
    [InlineData("x' = cos(x) - x; x(0) = 0", Code.IncompleteSearch)]
    [InlineData("S' = -βSI; I' = βSI - γI; β = 0.3*exp(-t/50), γ = 0.1, S(0) = 0.99, I(0) = 0.01", Code.HeldFixed)]
    [InlineData("S' = -SI; I' = SI - I/2; S(0) = 0.99, I(0) = 0.01\nevery 5: S = S/2", Code.HeldFixed)]
    public void Doubts_are_warnings(string model, string code) =>
        Assert.Equal(code, Assert.Single(Json(model).GetProperty("warnings").EnumerateArray()).GetProperty("code").GetString());

    [Fact]
    public void The_model_may_state_its_own_reading()
    {
        JsonElement json = Json(CatalogueTests.TextOf("virus dynamics") + "\ninfected I, V\ninfections βTV, pI");
        Check.Near(Math.Sqrt(2.4e-8 * 1e6 * 3000 / 23), json.GetProperty("r0").GetProperty("value").GetDouble());
    }

    [Fact]
    public void Latex_keeps_a_title_as_text()
    {
        string latex = Command.WithInput("title \"50% & \\input{x}\"\n" + CatalogueTests.TextOf("SIS"), "analyze", "-", "--latex").Text;
        Assert.Contains(@"50\% \& \textbackslash{}input\{x\}", latex);
        Assert.Contains(@"\mathcal{R}_0 &= \frac{\beta}{\gamma} = 2.5", latex);
    }

    [Fact]
    public void The_plot_marks_the_threshold_and_the_equilibrium()
    {
        var analysis = Check.Example("sirs").Analyze(TestContext.Current.CancellationToken);
        var chart = Kermack.Reports.Analyses.AnalysisChart.Of(analysis, "", new(analysis, new(analysis.Model, new())));
        Assert.Equal(
            ["threshold S = 500", "equilibrium I = 16.13", "equilibrium R = 483.9"],
            chart.Layers.OfType<Kermack.Reports.Charts.HorizontalRule>().Select(rule => rule.Text)
        );
    }

    private static JsonElement Json(string model) => Command.WithInput(model, "analyze", "-", "--json").Json;
}
