using CsCheck;
using Kermack.Algebra;
using Kermack.Algebra.Exact;
using Kermack.Algebra.Solving;
using Kermack.Tests.Algebra.Exact;

namespace Kermack.Tests.Algebra.Solving;

public class SolverTests
{
    private static readonly Symbolic Algebra = new(["b", "k", "r", "N"]);

    public static TheoryData<string> Models => [.. Systems.All.Keys];

    [Fact]
    public void Solves_SIRS_as_the_textbook_does()
    {
        SymbolicSolution solution = Algebra.SolveEquations(Systems.All["SIRS"].Equations, ["S", "I", "R"]);
        Assert.True(solution.Complete);
        Assert.Equal("N, 0, 0; k/b, r*(N - k/b)/(k + r), k*(N - k/b)/(k + r)", Formula.Text(solution.Branches.Select(b => b.Values)));
    }

    [Fact]
    public void Closed_SIR_rests_on_a_line()
    {
        Expr[] equations = Formula.List("-2*S*I, 2*S*I - I, I, S + I + R - 10");
        Branch line = Assert.Single(Algebra.SolveEquations(equations, ["S", "I", "R"]).Branches);
        Assert.Equal(("S, 0, 10 - S", true), (Formula.Text(line.Values), line.IsFamily));
        NumericSolution numbers = Algebra.FindRoots(equations, ["S", "I", "R"]);
        Assert.Equal((0, 1, true), (numbers.Roots.Count, numbers.Families.Count, numbers.Complete));
    }

    [Fact]
    public void Keeps_negative_solutions_on_request_and_never_a_pole()
    {
        Expr[] equations = Formula.List("(x + a)*(x - y), (y - 1)/(x - 1)");
        Assert.Empty(Algebra.SolveEquations(equations, ["x", "y"]).Branches);
        Branch negative = Assert.Single(Algebra.SolveEquations(equations, ["x", "y"], nonNegative: false).Branches);
        Assert.Equal("-a, 1", Formula.Text(negative.Values));
    }

    [Fact]
    public void Leaves_a_cubic_as_a_residual() =>
        Assert.Equal(
            "x^3 + a*x - b",
            Formula.Text(Assert.Single(Algebra.SolveEquations(Formula.List("x^3 + a*x - b"), ["x"]).Branches).Residuals)
        );

    [Fact]
    public void Says_that_it_cannot_solve_what_is_not_rational()
    {
        Assert.False(Algebra.SolveEquations(Formula.List("exp(-x) - x"), ["x"]).Complete);
        Assert.False(Algebra.FindRoots(Formula.List("exp(-x) - x"), ["x"]).Complete);
        Assert.Equal([Math.Exp(-1)], Assert.Single(Algebra.FindRoots(Formula.List("exp(-1) - x"), ["x"]).Roots));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Formulas_elimination_and_homotopy_agree(string model)
    {
        Systems system = Systems.All[model];
        NumericSolution exact = Algebra.FindRoots(system.WithNumbers, system.Unknowns);
        NumericSolution tracked = Track(system.WithNumbers, system.Unknowns);
        Assert.Equal((true, system.Count, true, system.Count), (exact.Complete, exact.Roots.Count, tracked.Complete, tracked.Roots.Count));
        foreach (double[] root in exact.Roots)
        {
            Assert.Contains(tracked.Roots, other => FaceSearch.Same(root, other));
            Assert.All(system.WithNumbers, equation =>
                Assert.Equal(0, equation.Evaluate(name => root[Array.IndexOf(system.Unknowns, name.Name)]), 1e-13 * (1 + root.Max()))
            );
        }

        SymbolicSolution formulas = Algebra.SolveEquations(system.Equations, system.Unknowns);
        List<double[]> points =
        [
            .. formulas
                .Branches.SelectMany(branch => branch.Points())
                .Select(point => Array.ConvertAll(point, x => x.At(system.Values)))
                .Where(point => point.All(x => x >= 0)),
        ];
        Assert.All(points, point => Assert.Contains(exact.Roots, root => FaceSearch.Same(root, point)));
        bool coexistenceHasNoFormula = model is "two strains" or "three groups";
        Assert.Equal(system.Count - (coexistenceHasNoFormula ? 1 : 0), points.Count);
        Assert.True(formulas.Complete || model == "three groups");
    }

    [Fact]
    public void The_leaky_vaccine_has_two_endemic_states()
    {
        // With S + V + I = 1, I solves 2.5 I^2 - 1.85 I + 0.06 = 0.
        List<double[]> roots = Algebra.FindRoots(Systems.All["leaky"].WithNumbers, ["S", "V", "I"]).Roots;
        double spread = Math.Sqrt((1.85 * 1.85) - 0.6);
        double[] wanted = [0, (1.85 - spread) / 5, (1.85 + spread) / 5];
        Assert.Equal(wanted, roots.Select(root => root[2]).Order(), (a, b) => Math.Abs(a - b) < 1e-14);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-6)]
    public void Homotopy_finds_an_endemic_state_just_past_the_threshold(double excess)
    {
        Expr[] equations = Formula.List("mu*N - b*S*I - mu*S, b*S*I - g*I");
        string values = $"mu=1e-5 N=1e7 g=0.1 b=1e-8*(1+{NumberText.Exact(excess)})";
        NumericSolution solution = Track(Array.ConvertAll(equations, equation => equation.With(values)), ["S", "I"]);
        double infected = 1e3 * excess / (1 + excess);
        Assert.True(solution.Complete);
        Assert.Equal(infected, solution.Roots.Max(root => root[1]), 1e-8 * infected);
    }

    [Fact]
    public void Homotopy_takes_over_where_the_budget_ends_elimination()
    {
        Systems system = Systems.All["three groups"];
        Symbolic hurried = new(budget: 2_000);
        Assert.False(hurried.SolveEquations(system.WithNumbers, system.Unknowns).Complete);
        NumericSolution solution = hurried.FindRoots(system.WithNumbers, system.Unknowns);
        Assert.True(solution.Complete);
        Assert.Equal(Algebra.FindRoots(system.WithNumbers, system.Unknowns).Roots, solution.Roots, FaceSearch.Same);
    }

    [Fact]
    public void A_double_root_is_found_once_and_close_roots_twice()
    {
        Assert.Equal([Math.Sqrt(2)], Assert.Single(Algebra.FindRoots(Formula.List("(x^2 - 2)^2"), ["x"]).Roots));
        Assert.Equal(2, Algebra.FindRoots(Formula.List("(x - 1)^2 - 2e-24"), ["x"]).Roots.Count);
        Assert.Empty(Algebra.FindRoots(Formula.List("(x - 1)^2 + 2e-24"), ["x"]).Roots);
    }

    [Theory]
    [InlineData("(x*y - 1)*(x - 2), (x*y - 1)*(y - 3)")]
    [InlineData("(x - 1)^2, y - x")]
    public void Homotopy_owns_up_to_families_and_multiple_roots(string equations)
    {
        NumericSolution solution = Track(Formula.List(equations), ["x", "y"]);
        Assert.Equal((true, false), (solution.Singular, solution.Complete));
    }

    // Mixing the equations (u - p)(u - q) = 0 in sheared and scaled coordinates hides their 2^n known roots.
    [Fact]
    public void Planted_roots_are_all_found() => Gen.Int.ForAll(8, seed =>
        {
            Random random = new(seed);
            int n = random.Next(2, 5);
            string[] names = [.. Enumerable.Range(0, n).Select(i => $"x{i}")];
            double[] scales = [.. names.Select(_ => Math.Pow(10, random.Next(-4, 8)))];
            int[][] planted = [.. names.Select(_ => new[] { random.Next(0, 4), random.Next(4, 9) })];
            Expr Unit(int i) => i < 0 ? Expr.Zero : Expr.Symbol(names[i]) / Expr.Number(scales[i]);
            Expr[] plain = [.. planted.Select((pair, i) => Expr.Product(pair.Select(p => Unit(i) - Unit(i - 1) - Expr.Number(p))))];
            Expr[] mixed = [.. plain.Select(own => (own * Expr.Number(20)) + Expr.Sum(plain.Select(e => e * Expr.Number(random.Next(4)))))];
            NumericSolution found = Algebra.FindRoots(mixed, names),
                tracked = Track(mixed, names);
            Assert.Equal((true, 1 << n, true, 1 << n), (found.Complete, found.Roots.Count, tracked.Complete, tracked.Roots.Count));
            for (int choice = 0; choice < 1 << n; choice++)
            {
                int sum = 0;
                double[] root = [.. planted.Select((pair, i) => (sum += pair[(choice >> i) & 1]) * scales[i])];
                Assert.Contains(found.Roots, other => FaceSearch.Same(root, other));
                Assert.Contains(tracked.Roots, other => FaceSearch.Same(root, other));
            }
        });

    private static NumericSolution Track(Expr[] equations, string[] unknowns) =>
        Algebra.WithSystem(equations, unknowns, (_, system, variables) => FaceSearch.Run(system, variables, default));
}
