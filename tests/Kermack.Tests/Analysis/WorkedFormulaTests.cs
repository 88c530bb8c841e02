using Kermack.Algebra.Exact;
using Kermack.Analysis;
using Kermack.Tests.Support;

namespace Kermack.Tests.Analysis;

public class WorkedFormulaTests
{
    private const string Funerals = """
        S' = -(bI + hH + fF)S; E' = (bI + hH + fF)S - aE; I' = aE - (k + g)I; H' = kI - wH; F' = gI + wH - zF; R' = zF
        b = 0.1, h = 0.1, f = 0.8, a = 1/7, k = 0.2, g = 0.1, w = 0.2, z = 0.5
        S(0) = 0.99, E(0) = 0, I(0) = 0.01, H(0) = 0, F(0) = 0, R(0) = 0
        """;

    [Fact]
    public void An_outbreak_that_grows_steadily_has_no_period()
    {
        RestPoint free = Of(Funerals)[0].Point;
        Assert.Contains(free.Eigenvalues, value => value.Imaginary > 0);
        Assert.Equal(double.NaN, free.Period);
    }

    [Fact]
    public void The_disease_free_state_has_the_threshold_as_its_one_condition()
    {
        Assert.Single(Of(Funerals)[0].StableIf!, sign => sign.Kind == SignKind.Depends);
        List<WorkedEquilibrium> relapse = Of("S' = m - bSI - mS; I' = bSI - (g + m)I + dR; R' = gI - (m + d)R\nparameters m, b, g, d");
        Assert.Equal("m*(m + g + d) > b*(m + d)", Assert.Single(relapse[0].StableIf!).ToString());
    }

    [Fact]
    public void Conditions_lose_the_factors_whose_sign_is_known()
    {
        List<WorkedEquilibrium> found = Of(
            "S' = L - bSI - mS; E' = (1 - p)bSI - (k + m)E; I' = pbSI + kE - (m + d)I\nparameters L, b, m, p, k, d"
        );
        Assert.Equal(["1 > p", "L*b*(m*p + k) > m*(m + d)*(m + k)"], found[1].ExistsIf!.Select(sign => sign.ToString()).Order());
    }

    [Fact]
    public void Complex_eigenvalues_have_formulas_beside_their_numbers()
    {
        WorkedEquilibrium centre = Of("x' = ax - bxy; y' = cxy - dy\na = 1, b = 0.1, c = 0.02, d = 0.5, x(0) = 40, y(0) = 9")[1];
        Assert.Equal("0, sqrt(a*d)", $"{centre.ComplexPairs[0].Real}, {centre.ComplexPairs[0].Imaginary}");
        Assert.All(centre.Eigenvalues, Assert.NotNull);

        // The Brusselator has the trace b - 1 - a^2 and the determinant a^2.
        var analysis = Model
            .Parse("x' = a - (b + 1)x + x^2*y; y' = bx - x^2*y\na = 1, b = 3, x(0) = 1, y(0) = 1")
            .Analyze(TestContext.Current.CancellationToken);
        var (real, imaginary) = Assert.Single(analysis.Worked[0].ComplexPairs);
        Check.Near(0.5, analysis.System!.ValueOf(real), 1e-12);
        Check.Near(Math.Sqrt(3) / 2, analysis.System.ValueOf(imaginary), 1e-12);
    }

    [Fact]
    public void Roots_are_written_as_by_hand()
    {
        WorkedEquilibrium free = Of("T' = l - dT - bTV; I' = bTV - aI; V' = pI - cV\nparameters l, d, b, a, p, c")[0];
        Assert.Contains("(sqrt(4*l*b*p/d + (a - c)^2) - a - c)/2", free.Eigenvalues.Select(root => root!.ToString()));
        WorkedEquilibrium wing = Of("x' = s(y - x); y' = x(r - z) - y; z' = xy - bz\ns = 10, r = 2, b = 3, x(0) = 1, y(0) = 1, z(0) = 1")[
            1
        ];
        Assert.Equal("r - 1", wing.Formulas![2].ToString());
    }

    private static List<WorkedEquilibrium> Of(string text) => Model.Parse(text).Analyze(TestContext.Current.CancellationToken).Worked;
}
