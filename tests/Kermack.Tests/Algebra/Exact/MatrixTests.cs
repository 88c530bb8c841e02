using System.Numerics;
using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Tests.Algebra.Exact;

public class MatrixTests
{
    private static readonly Symbolic Algebra = new("m a b c d beta r g gamma mu".Split(' '));

    [Theory]
    [InlineData("0, beta; 0, 0", "r + mu, 0; -r, gamma + mu", "beta*r/((r + mu)*(gamma + mu))")]
    [InlineData("0, m*a*b; a*c, 0", "r, 0; 0, g", "sqrt(m*a^2*b*c/(r*g))")]
    [InlineData("a, 0; c, b", "r, 0; 0, g", "max(a/r, b/g)")]
    [InlineData("a*c, a*d; b*c, b*d", "1, 0; 0, 1", "a*c + b*d")]
    [InlineData("a, b; c, d", "1, 0; 0, 1", "(a + d + sqrt((a - d)^2 + 4*b*c))/2")]
    [InlineData("m*a, m*b; m*c, m*d", "g, 0; 0, g", "m*(a + d + sqrt((a - d)^2 + 4*b*c))/(2*g)")]
    [InlineData(
        "0, a, b; 0, 0, 0; 0, 0, 0",
        "r + mu, 0, 0; -c*r, g + mu, 0; -(1 - c)*r, 0, gamma + mu",
        "r*(a*c/(g + mu) + b*(1 - c)/(gamma + mu))/(r + mu)"
    )]
    [InlineData("a, b; b, a", "1, 0; 0, 1", "a + b")]
    [InlineData("0, a, 0; 0, 0, b; c, 0, 0", "1, 0, 0; 0, 1, 0; 0, 0, 1", "(a*b*c)^(1/3)")]
    [InlineData("0, a, b; c, 0, 0; d, 0, 0", "1, 0, 0; 0, 1, 0; 0, 0, 1", "sqrt(a*c + b*d)")]
    [InlineData("a, b, 0; 0, d, c; r, 0, g", "1, 0, 0; 0, 1, 0; 0, 0, 1", null)]
    public void Finds_the_radius_of_the_next_generation_matrix(string f, string v, string? wanted) =>
        Assert.Equal(wanted, Algebra.SpectralRadius(Algebra.TimesInverse(Formula.Matrix(f), Formula.Matrix(v))!)?.ToString());

    [Fact]
    public void Inverts_and_takes_determinants()
    {
        Assert.Equal("0, 1/b; 1/a, -c/(a*b)", Formula.Text(Algebra.Solve(Formula.Matrix("c, a; b, 0"), Formula.Matrix("1, 0; 0, 1"))!));
        Assert.Null(Algebra.Solve(Formula.Matrix("a, b; 2*a, 2*b"), Formula.Matrix("1; 0")));
        Assert.Equal(
            "-a*b/c",
            Algebra.WithMatrix(Formula.Matrix("0, a; b/c, d"), rows => Matrices.Write([Matrices.Determinant(rows)])[0])?.ToString()
        );
    }

    [Fact]
    public void Finds_eigenvalues()
    {
        Assert.Equal("beta - gamma, 0", Formula.Text(Algebra.Eigenvalues(Formula.Matrix("0, -beta; 0, beta - gamma"))!.Formulas));
        List<Expr> pair = Algebra.Eigenvalues(Formula.Matrix("a, b; c, d"))!.Formulas;
        Assert.Equal([5.0, -2.0], pair.Select(root => root.At("a=1 b=3 c=4 d=2")));
    }

    [Fact]
    public void States_the_conditions_of_Routh_and_Hurwitz()
    {
        Assert.Equal("gamma - beta", Formula.Text(Algebra.StabilityConditions(Formula.Matrix("-mu, -beta; 0, beta - gamma"))!));
        Assert.Equal("a*b - c", Formula.Text(Algebra.StabilityConditions(Formula.Matrix("0, 1, 0; 0, 0, 1; -c, -b, -a"))!));
        Expr quartic = Assert.Single(Algebra.StabilityConditions(Formula.Matrix("0,1,0,0; 0,0,1,0; 0,0,0,1; -d,-c,-b,-a"))!);
        Assert.True(Algebra.IsZero(quartic - Formula.Of("a*b*c - c^2 - a^2*d")));
    }

    [Fact]
    public void Finds_null_spaces_and_conserved_totals()
    {
        Expr[] sir = Formula.List("-beta*S*I/(S + I + R), beta*S*I/(S + I + R) - gamma*I, gamma*I");
        Assert.Equal("1, 1, 1", Formula.Text(Algebra.ConservedTotals(sir, ["S", "I", "R"])!));
        Assert.Equal("b/a, 1", Formula.Text(Algebra.ConservedTotals(Formula.List("-a*exp(x), b*exp(x)"), ["x", "y"])!));
        Assert.Empty(Algebra.ConservedTotals(Formula.List("-x*y, x*y - y"), ["x", "y"])!);
    }

    [Fact]
    public void Orders_blocks_by_what_they_use()
    {
        int[][] uses =
        [
            [1],
            [2],
            [0, 3],
            [4],
            [3],
            [0],
        ];
        Assert.Equal(
            [
                [3, 4],
                [0, 1, 2],
                [5],
            ],
            Matrices.Blocks(6, (i, j) => uses[i].Contains(j))
        );
    }

    [Fact]
    public void The_integer_kernel_spans_the_whole_lattice()
    {
        Assert.Equal<BigInteger[]>(
            [
                [1, 2, -2],
                [0, 4, -3],
            ],
            Lattices.Kernel(
                [
                    [2, 3, 4],
                ],
                3
            )
        );
        Assert.Equal<BigInteger[]>(
            [
                [1, 1],
                [0, 2],
            ],
            Lattices.HermiteForm([
                [-3, 1],
                [2, 0],
                [5, 1],
            ])
        );
    }
}
