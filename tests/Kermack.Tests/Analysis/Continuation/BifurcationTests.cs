using System.Globalization;
using Kermack.Analysis;
using Kermack.Analysis.Continuation;
using Kermack.Analysis.Search;

namespace Kermack.Tests.Analysis.Continuation;

public class BifurcationTests
{
    private const string Sir = "S' = -b*S*I; I' = b*S*I - g*I; R' = g*I; b = 0.001, g = 0.2; S(0) = 500, I(0) = 10, R(0) = 0";
    private const string Sirs =
        "S' = -b*S*I + r*R; I' = b*S*I - k*I; R' = k*I - r*R; b = 0.001, k = 0.5, r = 0.02; S(0) = 999, I(0) = 1, R(0) = 0";
    private const string Measles =
        "S' = m*N - b*S*I/N - m*S; E' = b*S*I/N - (s + m)*E; I' = s*E - (g + m)*I; R' = g*I - m*R\n"
        + "b = R_0*(g + m)*(s + m)/s; R_0 = 15, N = 1e7, m = 1/25550, s = 1/8, g = 1/5; S(0) = N - 1, E(0) = 0, I(0) = 1, R(0) = 0";

    // The points are those of closed forms, but for the vaccine's fold and the Hopf points of staged immunity, which SciPy gave.
    [Theory]
    [InlineData(Sir, "b", 0, 0.002, "Transcritical 0.000392156862745")]
    [InlineData(Sir, "S(0)", 0, 1000, "Transcritical 190")]
    [InlineData(Sirs, "b", 1e-7, 10, "Transcritical 0.0005")]
    [InlineData(Sirs, "S(0)", 0, 1e7, "Transcritical 499")]
    [InlineData(Sirs, "r", 0, 1, "")]
    [InlineData(Measles, "R_0", 0, 20, "Transcritical 1")]
    [InlineData(
        "S' = m*(E + I + R) - 0.5*S*I; E' = 0.5*S*I - (0.2 + m)*E; I' = 0.2*E - (0.1 + m)*I; R' = 0.1*I - m*R\n"
            + "m = 0.01; S(0) = 1, E(0) = 0, I(0) = 0, R(0) = 0",
        "m",
        0,
        1,
        "Transcritical 0.170156211872"
    )]
    [InlineData(
        "index i, j in a, b\nC[i, j] = [[3, 1], [1, 3]]; S[i] -> I[i] @ q*S[i]*sum(j, C[i, j]*I[j]); I[i] -> S[i] @ I[i]\n"
            + "q = 1; S[i](0) = 0.9, I[i](0) = 0.1",
        "q",
        0,
        1,
        "Transcritical 0.25"
    )]
    [InlineData("x' = y; y' = m*(1 - x^2)*y - x; m = 1; x(0) = 0.5, y(0) = 0", "m", -1, 1, "Hopf 0")]
    [InlineData(Measles, "N", 10, 1e9, "")]
    [InlineData(
        "S' = -b*S*I - p*S + I + 0.01*V; V' = p*S - 0.1*b*V*I - 0.01*V; I' = b*S*I + 0.1*b*V*I - I; b = 5, p = 0.2; S(0) = 0.9, V(0) = 0, I(0) = 0.1",
        "b",
        0.5,
        10,
        "Fold 3.383281573 Transcritical 7"
    )]
    [InlineData(
        "index k in 1..5\nS -> I @ b*S*I; I -> R[1] @ I; R[k] -> R[k+1] @ w*R[k]; R[5] -> S @ w*R[5]; b = 2, w = 0.05; S(0) = 0.99, I(0) = 0.01, R[k](0) = 0",
        "b",
        0.5,
        4,
        "Transcritical 1 Hopf 1.11218008266 Hopf 1.48302428245"
    )]
    [InlineData("x' = 1 - (b + 1)*x + x^2*y; y' = b*x - x^2*y; b = 1; x(0) = 1, y(0) = 1", "b", 0, 5, "Hopf 2")]
    [InlineData(
        "x' = x*(1 - x/K) - x*y/(1 + x); y' = x*y/(1 + x) - 0.5*y; K = 2; x(0) = 1, y(0) = 1",
        "K",
        0.1,
        6,
        "Transcritical 1 Hopf 3"
    )]
    [InlineData("x' = a*x - x*y; y' = x*y - y; a = 1; x(0) = 2, y(0) = 1", "a", 0.1, 3, "")]
    [InlineData("x' = y; y' = x + a*y; a = 1; x(0) = -1, y(0) = 1", "a", -1, 1, "")]
    [InlineData("x' = 1 - (x - 3)^2 - (a - 2)^2; a = 2; x(0) = 3", "a", 0, 5, "Fold 1 Fold 3")]
    [InlineData("x' = a + x - x^3; a = 0; x(0) = -1", "a", -1, 1, "Fold -0.384900179460 Fold 0.384900179460")]
    [InlineData("x' = (a - 1)*x - x^3; a = 0; x(0) = -1", "a", -1, 3, "Pitchfork 1")]
    [InlineData("x' = (x - a)*(2 - x); a = 1; x(0) = -1", "a", 0.5, 3, "Transcritical 2")]
    [InlineData(
        "x' = b*x*(1 - x) - x - min(2*x, 0.2); b = 4; x(0) = 0.1",
        "b",
        1,
        6,
        "Fold 2.37979589711 Transcritical 3 Fold 3.33333333333"
    )]
    [InlineData(
        "S' = 1 - S - b*S*I - 3*S*J; I' = b*S*I - I - I^2; J' = 3*S*J - J; b = 2; S(0) = 1, I(0) = 1, J(0) = 1",
        "b",
        0.5,
        8,
        "Transcritical 1 Transcritical 3 Transcritical 4.37228132327"
    )]
    public void Locates_every_point_and_no_other(string text, string name, double low, double high, string points)
    {
        BifurcationDiagram diagram = Diagram(text, name, low, high);
        string[][] expected = [.. points.Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2)];
        Assert.Equal(expected.Select(point => point[0]), diagram.Points.Select(point => point.Kind.ToString()));
        Assert.All(expected.Zip(diagram.Points), pair =>
            Check.Near(double.Parse(pair.First[1], CultureInfo.InvariantCulture), pair.Second.At.Value, 2e-8)
        );
        Assert.DoesNotContain(diagram.Warnings, warning => warning.Code == Kermack.Diagnostics.Code.BranchLost);
    }

    [Fact]
    public void Follows_the_formula_of_each_branch_with_its_stability()
    {
        BifurcationDiagram diagram = Diagram(Sirs, "b", 0, 0.002);
        Assert.Equal(
            [
                (EquilibriumKind.DiseaseFree, Stability.Stable),
                (EquilibriumKind.DiseaseFree, Stability.Unstable),
                (EquilibriumKind.Endemic, Stability.Stable),
            ],
            diagram.Branches.Select(branch => (branch.Kind, branch.Stability!.Value))
        );
        Assert.All(diagram.Branches[2].Points, point =>
            Check.Near(0.02 * (1000 - (0.5 / point.Value)) / 0.52, point.Height, absolute: 1e-7)
        );
        Check.Near(0.0005, diagram.Branches[2].Points[0].Value);
        Assert.Equal(0.002, diagram.Branches[2].Points[^1].Value);
    }

    [Fact]
    public void Rounding_in_births_and_deaths_makes_no_fold_beside_the_threshold() =>
        Check.Near(
            (Math.Sqrt(0.41) - 0.3) / 2,
            Assert.Single(BifurcationSearch.Of(new VariedValue(Check.Example("seir"), "mu", "name"), 0, 1).Points).At.Value
        );

    [Fact]
    public void Agrees_with_the_search_for_equilibria_on_random_models()
    {
        var random = new Random(7);
        string Draw(double low, double high) =>
            (low * Math.Pow(high / low, random.NextDouble())).ToString("G3", CultureInfo.InvariantCulture).ToLowerInvariant();
        for (int trial = 0; trial < 4; trial++)
        {
            string text =
                "S -> I @ b*S*I/N*(1 + h*I/N); S -> V @ p*S; V -> I @ s*b*V*I/N; V -> S @ u*V; I -> R @ g*I; R -> S @ w*R\n"
                + $"b = 1, g = 1, h = {Draw(0.1, 1e3)}, p = {Draw(1e-4, 1)}, s = {Draw(0.01, 1)}, u = {Draw(1e-4, 0.1)}, w = {Draw(1e-4, 10)}, N = {Draw(1, 1e9)}\n"
                + "S(0) = N, V(0) = 0, I(0) = 0, R(0) = 0";
            BifurcationDiagram diagram = Diagram(text, "b", 0, 30);
            double[] cuts = [0, .. diagram.Points.Select(point => point.At.Value), 30];
            Assert.True(diagram.Warnings.Count == 0, text);
            foreach (double value in cuts.Zip(cuts.Skip(1), (low, high) => double.Lerp(low, high, 0.37)))
            {
                Assert.True(
                    Equilibria
                        .Of(diagram.Varied.At(value))
                        .Points.Select(point => point.Stability)
                        .Order()
                        .SequenceEqual(
                            diagram
                                .Branches.Where(branch => branch.Points[0].Value < value && value < branch.Points[^1].Value)
                                .Select(branch => branch.Stability)
                                .Order()
                        ),
                    $"b = {value} in {text}"
                );
            }
        }
    }

    [Theory]
    [InlineData("x' = a + x^2; a = 1; x(0) = 0", "a=1..2", 1, "K471")]
    [InlineData(Sir, "b=1", 2, "K201")]
    [InlineData(Sir, "b", 2, "K001")]
    public void Says_why_there_is_no_diagram(string text, string vary, int status, string code)
    {
        Outcome outcome = Command.WithInput(text, "bifurcate", "-", "--vary", vary);
        Assert.Equal(status, outcome.Status);
        Assert.Contains(code, outcome.Error);
    }

    private static BifurcationDiagram Diagram(string text, string name, double low, double high) =>
        BifurcationSearch.Of(new VariedValue(Model.Parse(text), name, "name"), low, high);
}
