using Kermack.Algebra;
using Kermack.Analysis.Scaling;
using Kermack.Questions.Wording;
using Kermack.Reports.Dynamics;
using Kermack.Simulation;

namespace Kermack.Tests.Analysis.Scaling;

public class RescalingTests
{
    private const string Start = "; S(0) = 990, I(0) = 10, R(0) = 0";
    private const string Sir = "S' = -b*S*I; I' = b*S*I - g*I; R' = g*I; b = 0.0005, g = 0.2" + Start;

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Outside.Project("examples"), "*.epi").Select(path => Path.GetFileNameWithoutExtension(path))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void An_example_runs_the_same_without_dimensions(string name) => AssertAgrees(Check.Example(name));

    [Theory]
    [InlineData(Sir, "R_0")]
    [InlineData("S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I; N = S + I + R; b = 0.5, g = 0.2" + Start, "R_0")]
    [InlineData("S' = -b*S*I/N; I' = b*S*I/N - g*I; N = 1000, b = 0.5, g = 0.2; S(0) = 900, I(0) = 100", "R_0")]
    [InlineData("S' = -0.0005*S*I; I' = 0.0005*S*I - 0.2*I; R' = 0.2*I" + Start, "R_0")]
    [InlineData("S -> E @ b*S*I; E -> I @ s*E; I -> R @ g*I; b = 0.0005, g = 0.2, s = 0.3; E(0) = 0" + Start, "R_0 s_hat")]
    [InlineData("S' = m*(I + R) - b*S*I; I' = b*S*I - (g + m)*I; R' = g*I - m*R; b = 0.0005, g = 0.2, m = 0.01" + Start, "b_hat m_hat")]
    [InlineData(
        "S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = g*I - m*R; L = 9, b = 0.0005, g = 0.2, m = 0.01" + Start,
        "b_hat m_hat"
    )]
    [InlineData(Sir + "\nat 10: b = b/2", "R_0 tau_1")]
    [InlineData(Sir + "\nwhen I > 50: g = 0.4\nevery 7 from 3 until 40: S = S - 5, R = R + 5", null)]
    [InlineData("S' = -b*S*I; I' = b*S*I - g*I; R' = g*I; b = c*g, c = 0.003, g = 0.2" + Start + "\nat 10: c = c/2", null)]
    [InlineData(
        "S' = -b*S*I; I' = b*S*I - g*I; R' = g*I; b = if(t < 12, 1, 0.3)*c*(1 + cos(2*pi*t/T)), T = 9, c = 0.001, g = 0.2" + Start,
        null
    )]
    [InlineData("x' = a*x - b*x*y; y' = d*x*y - c*y; a = 1, b = 0.1, c = 1.5, d = 0.07; x(0) = 10, y(0) = 5; until 9", "c_hat")]
    [InlineData("P' = r*P*(1 - P/K); r = 0.3, K = 800; P(1900) = 5; until 1920", "")]
    [InlineData("x' = v; v' = -k*x; k = 3; x(0) = 2, v(0) = -1; until 2", "")]
    [InlineData(
        "index i, j in a, b\nN[i] = [100, 400]; C[i, j] = [[8, 4], [1, 5]]; S[i] -> I[i] @ q*S[i]*sum(j, C[i, j]*I[j]/N[j])\n"
            + "I[i] -> R[i] @ g*I[i]; q = 0.05, g = 0.25; I[i](0) = 1, R[i](0) = 0, S[i](0) = N[i] - 1",
        "C_a_a_hat C_a_b_hat C_b_a_hat C_b_b_hat"
    )]
    public void Leaves_the_fewest_parameters_and_the_same_run(string text, string? parameters)
    {
        Dimensionless form = AssertAgrees(Model.Parse(text));
        if (parameters is not null)
        {
            Assert.Equal(parameters, string.Join(' ', form.Parameters.Select(each => each.Name).Order(StringComparer.Ordinal)));
        }
    }

    [Fact]
    public void Takes_a_model_without_values() =>
        Assert.Contains(
            "parameters R_0   # beta*N/gamma",
            Command.WithInput("parameters β, γ\nS' = -βSI; I' = βSI - γI; R' = γI", "show", "-", "--dimensionless").Text
        );

    [Fact]
    public void Gives_the_scales_as_json_and_latex()
    {
        var json = Command.Run("show", "sir", "--dimensionless", "--latex", "--json").Json;
        Check.Near(2.55, json.GetProperty("parameters").GetProperty("R_0").GetDouble());
        Check.Near(5, json.GetProperty("dimensionless").GetProperty("time").GetProperty("unit").GetDouble());
        Assert.Contains(@"\tau &= ", json.GetProperty("latex").GetString());
    }

    private static Dimensionless AssertAgrees(Model model)
    {
        Dimensionless form = Rescaling.Of(model);
        (Trajectory original, Trajectory rescaled) = (model.Simulate(), Model.Parse(DimensionlessText.Text(form, "Test")).Simulate());
        double time = double.Lerp(model.Start, model.End, 0.317);
        foreach ((string name, Rescaled scaled) in model.Compartments.Zip(form.Compartments))
        {
            Check.Near(
                original.Measure($"{name}({NumberText.Exact(time)})"),
                scaled.Unit * rescaled.Measure($"{scaled.Name}({NumberText.Exact(time / form.Time.Unit)})"),
                relative: 1e-6,
                absolute: 1e-12
            );
        }

        Check.Near(model.End, rescaled.End * form.Time.Unit);
        return form;
    }
}
