using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Analysis;
using Kermack.Language.Reading;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class EquilibriumCheckTests
{
    private const string Water = """
        S' = n(H - S) - aSB/(K + B); I' = aSB/(K + B) - rI; B' = B(nb - mb) + eI
        parameters n, H, a, K, r, nb, mb, e
        infected I, B
        """;

    // The endemic state is S = (g + m)/b and I = L/(g + m) - m/b. At these values g = m, so that a wrong formula can give its numbers.
    private static readonly Model Births = Model.Parse(
        "S' = L - bSI - mS; I' = bSI - (g + m)I\nL = 1, b = 0.5, g = 0.1, m = 0.1, S(0) = 5, I(0) = 1"
    );

    [Theory]
    [InlineData("(g + m)/b; L/(g + m) - m/b", null, true)]
    [InlineData("2*g/b; L/(g + m) - m/b", null, false)]
    [InlineData("(g + m)/b; L/(g + m) - g/b", null, false)]
    [InlineData("(g + m)/b; I", "b*(g + m)*I - L*b + m*(g + m)", true)]
    [InlineData("(g + m)/b; I", "b*(g + m)*I - L*b + g*(g + m)", false)]
    public void A_formula_must_rest_at_other_values_too(string formulas, string? residual, bool passes) =>
        Assert.Equal(passes, CheckOf(Births).Rests(Read(Births, formulas), residual is null ? null : Read(Births, residual)[0]));

    [Theory]
    [InlineData("N; 0", true)]
    [InlineData("N/2; 0", false)]
    public void A_formula_must_keep_the_totals(string formulas, bool passes)
    {
        var model = Model.Parse("S' = -bSI/N + gI; I' = bSI/N - gI\nb = 1, g = 0.5, N = 100, S(0) = 99, I(0) = 1");
        Assert.Equal(passes, CheckOf(model).Rests(Read(model, formulas)));
    }

    [Theory]
    [InlineData("L*b - m*(g + m)", true)]
    [InlineData("L*b - m*m", false)]
    [InlineData("L*b - 10*m*(g + m)", false)]
    public void A_condition_of_existence_must_agree_with_the_signs(string positive, bool passes) =>
        Assert.Equal(passes, CheckOf(Births).ExistsJustIf(Read(Births, "(g + m)/b; L/(g + m) - m/b"), Conditions(Births, positive)));

    [Theory]
    [InlineData("K*r*(mb - nb) - H*a*e", true)]
    [InlineData("1 - H*a*e/(K*r*(mb - nb))", false)]
    [InlineData("mb - nb", false)]
    public void A_condition_of_stability_must_agree_with_the_eigenvalues(string positive, bool passes)
    {
        var model = Model.Parse(Water);
        Assert.Equal(passes, CheckOf(model).IsStableJustIf(Read(model, "H; 0; 0"), Conditions(model, positive)));
    }

    [Fact]
    public void Conditions_carry_what_the_formula_of_R0_assumes()
    {
        string text = Text(Water);
        Assert.Contains("It is stable where K*r*mb > H*a*e + K*r*nb (that is, R0 < 1) and mb > nb.", text);
        Assert.Contains("It exists where H*a*e + K*r*nb > K*r*mb (that is, R0 > 1) and mb > nb.", text);
    }

    [Fact]
    public void A_condition_speaks_of_R0_only_beside_the_assumptions()
    {
        (var model, var algebra) = (Model.Parse(Water), new Symbolic(["a", "nb", "mb"]));
        ThresholdCondition threshold = ThresholdCondition.Of(algebra, Read(model, "a/(mb - nb)")[0], Read(model, "mb - nb"))!;
        Assert.Equal(Conditions(model, "a + nb - mb")[0], threshold.Above);
        Assert.Equal(0, threshold.SideOf(algebra, threshold.Above, [threshold.Above]));
        Assert.Equal(1, threshold.SideOf(algebra, threshold.Above, [threshold.Above, .. Conditions(model, "mb - nb")]));
    }

    [Fact]
    public void A_condition_that_lacks_an_assumption_is_withheld()
    {
        var model = Model.Parse(Water);
        var system = new ReducedSystem(model, cancellation: TestContext.Current.CancellationToken);
        var careless = ThresholdCondition.Of(system.Algebra, Read(model, "H*a*e/(K*r*(mb - nb))")[0], []);
        WorkedEquilibrium free = new EquilibriumFormulas(system, Read(model, "H; 0; 0"), careless).All()[0];
        Assert.Null(free.StableIf);
        Assert.Equal([EquilibriumClaim.Stability], free.Withheld);
    }

    [Fact]
    public void A_formula_that_needs_a_coincidence_is_withheld()
    {
        // The infection kills, so no total is conserved, and the population rests without it only because b = d.
        var model = Model.Parse(
            "S' = b(S + I) - βSI - dS; I' = βSI - (d + a)I\nb = 0.01, d = 0.01, a = 0.02, β = 0.001, S(0) = 500, I(0) = 1"
        );
        var system = new ReducedSystem(model, cancellation: TestContext.Current.CancellationToken);
        WorkedEquilibrium free = new EquilibriumFormulas(system, Read(model, "501; 0"), null).For(Equilibria.At(system, [501, 0]));
        Assert.Null(free.Formulas);
        Assert.Equal([EquilibriumClaim.Formulas], free.Withheld);
    }

    [Fact]
    public void The_output_says_what_is_withheld()
    {
        // The algebra takes g to be positive, and would call x = 0 unstable.
        const string Season = "x' = gx - x^2; g = c*cos(t) - d\nc = 1, d = 2, x(0) = 1\ninfected none";
        Assert.Contains("The condition for it to be stable is withheld: at some values it disagrees with the eigenvalues.", Text(Season));
        Assert.Equal(
            "stability",
            Command.WithInput(Season, "analyze", "-", "--json").Json.GetProperty("equilibria")[0].GetProperty("withheld")[0].GetString()
        );
    }

    [Fact]
    public void Draws_keep_definitions_zeros_and_shares()
    {
        var model = Model.Parse("x' = (1 - p - q)a - (k + z)x; k = 2a\nparameters p\nq = 0.4, a = 3, z = 0, x(0) = 1");
        ValueDraw[] draws = ValueDraw.Of(new ReducedSystem(model, cancellation: TestContext.Current.CancellationToken), 20);
        double[] Values(string text) => Array.ConvertAll(draws, draw => draw.Equations([1])[Read(model, text)[0]]);
        Assert.Equal(20, Values("a").Distinct().Count());
        Assert.All(Values("p + q"), share => Assert.InRange(share, 0, 1));
        Assert.All(Values("k - 2*a + z"), rest => Assert.Equal(0, rest));
    }

    private static EquilibriumCheck CheckOf(Model model) => new(new ReducedSystem(model));

    private static Expr[] Read(Model model, string text) =>
        Array.ConvertAll(text.Split(';'), part => Fragments.Measure(model, part, "test"));

    private static Sign[] Conditions(Model model, string positive) =>
        Array.ConvertAll(Read(model, positive), each => new Symbolic().SignOf(each)!);

    private static string Text(string model) =>
        string.Join(' ', Command.WithInput(model, "analyze", "-").Text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
}
