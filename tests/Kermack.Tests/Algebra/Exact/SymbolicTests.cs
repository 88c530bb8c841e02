using CsCheck;
using Kermack.Algebra;
using Kermack.Algebra.Exact;

namespace Kermack.Tests.Algebra.Exact;

public class SymbolicTests
{
    private static readonly Symbolic Algebra = new("m a b c beta k r g gamma mu N p beta_1 beta_2".Split(' '));

    [Theory]
    [InlineData("r/(r + mu)*beta*N/N/(gamma + mu)", "beta*r/((r + mu)*(gamma + mu))")]
    [InlineData("(r*N*b - r*k)/(b*k + b*r)", "r*(N - k/b)/(k + r)")]
    [InlineData("(R_0 - 1)/R_0", "1 - 1/R_0")]
    [InlineData("-gamma + beta", "beta - gamma")]
    [InlineData("sqrt(m*a*b/g*a*c/r)", "sqrt(m*a^2*b*c/(r*g))")]
    [InlineData("mu/(gamma + mu) - mu/beta", "mu*(beta - gamma - mu)/(beta*(gamma + mu))")]
    [InlineData("(p*beta_1*gamma_2 + beta_2*gamma_1 - p*beta_2*gamma_1)/gamma_1/gamma_2", "p*beta_1/gamma_1 + beta_2*(1 - p)/gamma_2")]
    [InlineData("(beta - beta*p)/gamma", "beta*(1 - p)/gamma")]
    [InlineData("0.1 + 0.2 - 0.3", "0")]
    [InlineData("0.35*a + b/3", "0.35*a + b/3")]
    [InlineData("a^3 + 3*a^2*b + 3*a*b^2 + b^3", "(a + b)^3")]
    [InlineData("(a^2 - b^2)/(a + b)", "a - b")]
    [InlineData("exp(a - a) + exp(a + a)/exp(2*a) + (sqrt(b))^2 + 0^0.9", "2 + b")]
    [InlineData("(a + b)^1000", "(a + b)^1000")]
    [InlineData("1e-20*a", "1e-20*a")]
    public void Writes_as_a_person_would(string given, string wanted) =>
        Assert.Equal(wanted, Algebra.Simplify(Formula.Of(given))?.ToString());

    [Fact]
    public void Gives_no_formula_past_the_budget_or_for_division_by_zero()
    {
        Assert.Null(Algebra.Simplify(Expr.Product(Enumerable.Range(0, 50).Select(i => Formula.Of($"x{i} + y{i}")))));
        Assert.Null(Algebra.Simplify(Formula.Of("((((3^60)^60)^60)^60)^60")));
        Assert.Null(Algebra.Simplify(Formula.Of("1/(a - a)")));
        Assert.Throws<OperationCanceledException>(() => new Symbolic(cancellation: new(true)).Simplify(Formula.Of("a + b")));
    }

    [Theory]
    [InlineData("a/(b + c)*exp(-a)", "Positive")]
    [InlineData("-a - b", "Negative")]
    [InlineData("a - a", "Zero")]
    [InlineData("mu*(1 - gamma/beta)/(gamma + mu)", "beta > gamma")]
    [InlineData("1/(gamma - beta)", "gamma > beta")]
    [InlineData("a*ln(b)", "ln(b) > 0")]
    public void Finds_the_factor_that_decides_the_sign(string given, string wanted) =>
        Assert.Equal(wanted, Algebra.SignOf(Formula.Of(given))?.ToString());

    [Theory]
    [InlineData("-1 + b/(a*S)", "-S + b/a*ln(S)")]
    [InlineData("S^2 + 1/S^2", "S^3/3 - 1/S")]
    [InlineData("1/(a*S + b)", "1/a*ln(a*S + b)")]
    [InlineData("1/(1 + S^2)", null)]
    [InlineData("exp(S)", null)]
    public void Integrates(string given, string? wanted) => Assert.Equal(wanted, Algebra.Integrate(Formula.Of(given), "S")?.ToString());

    [Fact]
    public void An_integral_with_repeated_poles_differentiates_back()
    {
        Expr given = Formula.Of("(S^5 + c)/(S*(a*S + b)^2*(1 - S))");
        const string Point = "S=0.3 a=2 b=0.7 c=5";
        Assert.Equal(given.At(Point), Algebra.Integrate(given, "S")!.Differentiate(Expr.Symbol("S")).At(Point), 1e-10);
    }

    [Fact]
    public void A_simplified_expression_keeps_its_value() => Gen.Int.ForAll(300, seed =>
        {
            Expr given = RandomExpr(new(seed), 4);
            const string Point = "a=0.731 b=1.377 c=2.113 g=0.419";
            double wanted = given.At(Point);
            if (
                given
                    .Nodes()
                    .All(node => Math.Abs(node.At(Point)) < 1e6 && (node.Op != Op.Divide || Math.Abs(node.Args[1].At(Point)) > 1e-6))
            )
            {
                Assert.Equal(wanted, Algebra.Simplify(given)!.At(Point), 1e-7 * (1 + Math.Abs(wanted)));
            }
        });

    [Fact]
    public void The_gcd_divides_both_and_holds_a_planted_factor() => Gen.Int.ForAll(60, seed =>
        {
            Random random = new(seed);
            Ring ring = new(new(20_000_000, default));
            int names = random.Next(2) == 0 ? 3 : 15;
            Polynomial Next() =>
                ring.Read(
                    Expr.Sum(
                        Enumerable
                            .Range(0, 4)
                            .Select(_ =>
                                Formula.Of($"{random.Next(1, 9)}*x{random.Next(names)}*x{random.Next(names)} - x{random.Next(names)}")
                            )
                    )
                ).Top;
            Polynomial planted = Next(),
                a = planted * Next(),
                b = planted * Next(),
                gcd = a.Gcd(b);
            Assert.Equal(a, gcd * (a / gcd));
            Assert.NotNull(gcd.Over(planted));
            Assert.True((a / gcd).Gcd(b / gcd).IsOne);
        });

    [Fact]
    public void A_double_survives_being_made_exact() =>
        Gen.Double.Where(double.IsNormal).ForAll(500, x => Assert.Equal(x, Rational.Of(x).ToDouble()));

    private static Expr RandomExpr(Random random, int depth)
    {
        if (depth == 0)
        {
            return Formula.List("a, b, c, g, 1, 2, 0.3, exp(a)")[random.Next(8)];
        }

        Expr left = RandomExpr(random, depth - 1),
            right = RandomExpr(random, random.Next(depth));
        return random.Next(4) switch
        {
            0 => left + right,
            1 => left - right,
            2 => left * right,
            _ => left / right,
        };
    }
}
