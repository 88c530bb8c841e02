using Kermack.Analysis;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class InvariantSetTests
{
    // The sines keep the algebra out, so that Newton's method finds the points.
    [Theory]
    [InlineData("x' = sin(x - y); y' = y*sin(x - y)", 1, 1, 2, 2, true)]
    [InlineData("x' = sin(xy - 1); y' = x*sin(xy - 1)", 1, 1, 2, 0.5, true)]
    [InlineData("x' = sin(x)^2; y' = 1 - y", 0, 1, Math.PI, 1, false)]
    public void Equilibria_are_of_one_family_only_if_others_lie_between(
        string rates,
        double x1,
        double y1,
        double x2,
        double y2,
        bool areJoined
    )
    {
        var model = Model.Parse(rates + "; x(0) = 1, y(0) = 1");
        Assert.Equal(areJoined, new NewtonSearch(new ReducedSystem(model)).AreJoined([x1, y1], [x2, y2]));
    }

    private const string Proportions = """
        s' = b - bs - (β - α)si + δr; i' = βsi - (b + γ + α)i + αi^2; r' = γi - (b + δ)r + αir
        b = 0.01, β = 0.8, α = 0.15, γ = 0.2, δ = 0.05
        """;

    private const string Juveniles = """
        J' = bA - (m + d)J; S' = mJ - βSI - dS + γI; I' = βSI - (γ + d)I; A = S + I
        m = 0.1, d = 0.05, β = 0.003, γ = 0.2, J(0) = 50, S(0) = 99, I(0) = 1
        infected I
        """;

    [Theory]
    [InlineData("s(0) = 0.99, i(0) = 0.01, r(0) = 0")]
    [InlineData("s(0) = 0.7000000000000001, i(0) = 0.1, r(0) = 0.2")]
    [InlineData("s(0) = 1 - i(0), i(0) = 0.01, r(0) = 0\nc' = βsi, c(0) = 0")]
    public void Proportions_are_judged_on_their_simplex(string start)
    {
        ModelAnalysis analysis = Of($"{Proportions}\n{start}");
        Assert.Equal(["s + i + r = 1"], Totals(analysis));
        Assert.Equal([Stability.Unstable, Stability.Stable], analysis.Equilibria.Select(each => each.Stability));

        // With s = (b + γ + α - αi)/β and r = 1 - s - i, the equation of r is 0.0975 i^2 - 0.265 i + 0.0264 = 0.
        Check.Near((0.265 - Math.Sqrt((0.265 * 0.265) - (4 * 0.0975 * 0.0264))) / (2 * 0.0975), analysis.Equilibria[1].State["i"]);
    }

    // Without cases, S' = ρFR. So the model rests just on the lines F = 0 and R = 0, where a few cases grow at β(S + rF) - μ.
    [Fact]
    public void Two_lines_of_equilibria_that_meet_are_listed_once_each()
    {
        ModelAnalysis analysis = Of(
            """
            S' = -βSI - φSI + ρFR; F' = φSI - rβFI - ρFR; I' = βSI + rβFI - μI; R' = μI
            β = 0.2, φ = 0.5, r = 0.3, ρ = 0.1, μ = 0.1, S(0) = 0.999, F(0) = 0, I(0) = 0.001, R(0) = 0
            """
        );
        Assert.Equal([EquilibriumKind.DiseaseFree, EquilibriumKind.DiseaseFree], analysis.Equilibria.Select(each => each.Kind));
        Assert.Equal([false, true], analysis.Equilibria.Select(each => each.State["F"] > 0));
        Assert.All(analysis.Equilibria, each =>
        {
            Check.Near(1, each.State["S"] + each.State["F"]);
            Check.Near((0.2 * (each.State["S"] + (0.3 * each.State["F"]))) - 0.1, each.Eigenvalues[0].Real);
        });
    }

    // Off the simplex, (s + i - 1)' = (αi - b)(s + i - 1), which repels here. On it, i rests at (β - γ - α - b)/(β - α).
    [Theory]
    [InlineData("s' = b - bs - βsi + γi + αsi; i' = βsi - (γ + α + b)i + αi^2", 0.005)]
    [InlineData("s' = b - bs - βsi + γi + αsi; i' = βsi - (γ + α + b)i + αi^2", 0.3)]
    [InlineData("s -> i @ βsi; i -> s @ γi; -> s @ b + αsi; -> i @ αi^2; s -> @ bs; i -> @ (α + b)i", 0.07)]
    public void The_long_run_stays_on_a_simplex_that_repels(string equations, double infected)
    {
        string text = FormattableString.Invariant(
            $"{equations}\nb = 0.001, β = 0.61, γ = 0.2, α = 0.4, i(0) = {infected}, s(0) = 1 - i(0)"
        );
        Course course = Of(text).Course!;
        Assert.Equal(Verdict.Settles, course.Verdict);
        Check.Near(0.009 / 0.21, course.Run.State[1], 1e-6);
        Check.Near(1 - (0.009 / 0.21), Model.Parse(text).Simulate().Measure("equilibrium(s)"), 1e-6);
    }

    [Fact]
    public void A_start_off_the_simplex_is_not_held_to_it() =>
        Assert.Empty(Totals(Of($"{Proportions}\ns(0) = 0.99, i(0) = 0.02, r(0) = 0")));

    [Fact]
    public void A_start_in_names_may_lie_on_the_simplex() =>
        Assert.Equal(["s + i + r = 1"], Totals(Of($"{Proportions}\nparameters x\ns(0) = 1 - x, i(0) = x, r(0) = 0")));

    [Fact]
    public void A_level_takes_the_name_that_the_equations_give_it()
    {
        ModelAnalysis analysis = Of(
            "S' = rS(1 - (S + I)/K) - βSI + γI; I' = βSI - γI\nr = 1, K = 100, β = 0.01, γ = 0.2, S(0) = 99, I(0) = 1\ninfected I"
        );
        Assert.Equal(["S + I = K"], Totals(analysis));
        Assert.Equal("K - gamma/beta", analysis.Equilibria[1].Formulas["I"]);
    }

    [Fact]
    public void A_population_with_an_equation_of_its_own_is_the_sum_of_its_parts()
    {
        // Off that set the difference N - S - I grows at the rate αI/N - μ = 0.07, which no run can feel.
        ModelAnalysis analysis = Of(
            """
            N' = Λ - μN - αI; S' = Λ - βSI/N - μS - αI(N - S - I)/N; I' = βSI/N - (μ + α)I
            Λ = 10, μ = 0.01, α = 0.1, β = 0.55, N(0) = 1000, S(0) = 990, I(0) = 10
            infected I
            """
        );
        Assert.Equal(["N - S - I = 0"], Totals(analysis));
        Assert.Equal("Lambda/mu", analysis.Equilibria[0].Formulas["S"]);
        Equilibrium endemic = Assert.Single(analysis.Equilibria, each => each.Kind == EquilibriumKind.Endemic);
        Assert.Equal(Stability.Stable, endemic.Stability);

        // I/N = 1 - (μ + α)/β = 0.8, and N = Λ/(μ + αI/N).
        Check.Near(10 / 0.09, endemic.State["N"]);
    }

    [Fact]
    public void A_population_that_returns_to_its_size_keeps_its_formula()
    {
        ModelAnalysis analysis = Of(
            "S' = Λ - βSI - μS + γI; I' = βSI - (γ + μ)I\nΛ = 10, μ = 0.01, β = 0.001, γ = 0.2, S(0) = 999, I(0) = 1"
        );
        Assert.Empty(Totals(analysis));
        Assert.Equal("Lambda/mu", analysis.Equilibria[0].Formulas["S"]);
    }

    [Fact]
    public void Equal_competitors_may_still_be_parted()
    {
        // On x = y the state 1/3, 1/3 attracts, but across it the eigenvalue is 1/3.
        ModelAnalysis analysis = Of("x' = x(1 - x - 2y); y' = y(1 - y - 2x)\nx(0) = 0.1, y(0) = 0.1\ninfected none");
        Assert.Equal(EquilibriumType.Saddle, analysis.Equilibria.Single(each => each.State.Values.All(size => size > 0)).Type);
    }

    [Theory]
    [InlineData("b = d(m + d)/m", "")]
    [InlineData("b = 0.075", "b d m")]
    public void Births_that_replace_deaths_conserve_a_weighted_total(string births, string balanced)
    {
        // J + (1 + d/m)(S + I) stays at 200, J = d(S + I)/m at rest, and S = (γ + d)/β where the infection persists.
        ModelAnalysis analysis = Of($"{Juveniles}\n{births}");
        Assert.Equal([EquilibriumKind.DiseaseFree, EquilibriumKind.Endemic], analysis.Equilibria.Select(each => each.Kind));
        Assert.Equal(Stability.Stable, analysis.Equilibria[1].Stability);
        Check.Near(100 - (0.25 / 0.003), analysis.Equilibria[1].State["I"]);
        Assert.NotNull(analysis.Equilibria[1].Formulas["I"]);
        Assert.Equal(balanced, string.Join(" ", analysis.System!.Balanced.Order(StringComparer.Ordinal)));
    }

    [Theory]
    [InlineData("β = 0.2, f = 0.5, r = 0.3, ρ = 0.1, μ = 0.1, S(0) = 0.999, F(0) = 0, I(0) = 0.001, R(0) = 0")]
    [InlineData("parameters β, f, r, ρ, μ")]
    public void Families_that_meet_are_each_listed_once(string values)
    {
        // Without infection only ρFR moves, so F or R is empty.
        ModelAnalysis analysis = Of($"S' = -βSI - fSI + ρFR; F' = fSI - rβFI - ρFR; I' = βSI + rβFI - μI; R' = μI\ninfected I\n{values}");
        Assert.Equal(
            ["F I", "I R"],
            analysis
                .Worked.Select(each =>
                    string.Join(" ", analysis.System!.Compartments.Where((_, at) => each.Point.Family!.Values[at].IsZero))
                )
                .Order(StringComparer.Ordinal)
        );
        Assert.Distinct(analysis.Equilibria.Select(each => $"{each.State["S"]} {each.Formulas["S"]}"));
    }

    [Fact]
    public void An_endemic_family_is_shown_by_an_endemic_point()
    {
        // At βK = γ any number infected is at rest, and the disease-free state is the edge of that line.
        ModelAnalysis analysis = Of("S' = K - S; I' = βSI - γI\nK = 4, β = 1, γ = 4, S(0) = 4, I(0) = 1\ninfected I\ninfections βSI");
        Assert.Equal(
            [(EquilibriumKind.DiseaseFree, 0, ""), (EquilibriumKind.Endemic, 1.0, "I")],
            analysis.Equilibria.Select(each => (each.Kind, each.State["I"], string.Concat(each.Free)))
        );
    }

    private static ModelAnalysis Of(string text) => Model.Parse(text).Analyze(TestContext.Current.CancellationToken);

    private static IEnumerable<string> Totals(ModelAnalysis analysis) =>
        analysis.System!.Totals.Select(total => $"{total.Sum} = {total.Name}");
}
