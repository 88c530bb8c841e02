using CsCheck;
using Kermack.Algebra;
using Kermack.Modeling;

namespace Kermack.Tests.Modeling;

public class FlowRecoveryTests
{
    private const string Values = "\nb = 0.5, g = 0.2, m = 0.1, p = 0.3, s = 0.4";

    [Theory]
    [InlineData("E' = -sE, A' = psE, I' = (1 - p)sE", "E -> A @ p*s*E; E -> I @ (1 - p)*s*E")]
    [InlineData("E' = -sE, A' = psE, I' = sE - psE", "E -> A @ p*s*E; E -> I @ (1 - p)*s*E")]
    [InlineData("I' = -0.3I, R' = 0.2I", "I -> R @ 0.2*I; I -> @ 0.1*I")]
    [InlineData("I' = -gI, R' = pgI", "I -> R @ p*g*I; I -> @ (1 - p)*g*I")]
    [InlineData("I' = -(g + m)I, R' = gI - mR", "I -> R @ g*I; I -> @ m*I; R -> @ m*R")]
    [InlineData("I' = -kI, R' = gI, k = g + m", "I -> R @ g*I; I -> @ m*I")]
    [InlineData("I' = -I/14, R' = (1/14)I", "I -> R @ I/14")]
    [InlineData("X' = bX - gX", "-> X @ b*X; X -> @ g*X")]
    [InlineData("X' = (b - g)X", "-> X @ b*X; X -> @ g*X")]
    [InlineData("S' = -bSI, I' = I(bS - g)", "S -> I @ I*b*S; I -> @ I*g")]
    [InlineData("S' = -bSI, I' = -I(g - bS)", "S -> I @ I*b*S; I -> @ I*g")]
    [InlineData("S' = -L S, I' = b I S/N, L = bI/N, N = S + I", "S -> I @ b*I*S/N")]
    [InlineData("S' = -bS(I + pA), I' = bSI + bpSA, A' = 0", "S -> I @ b*S*I; S -> I @ b*p*S*A")]
    [InlineData("S' = m(100 - S)", "-> S @ m*100; S -> @ m*S")]
    [InlineData("S' = m(S + I) - mS, I' = -mI", "-> S @ m*(S + I); S -> @ m*S; I -> @ m*I")]
    [InlineData("x' = b(1 - x)x - gx", "-> x @ b*(1 - x)*x; x -> @ g*x")]
    [InlineData("I' = -gI, W' = bI - mW", "I -> @ g*I; -> W @ b*I; W -> @ m*W")]
    [InlineData("I' = -gI, V' = 100gI", "I -> @ g*I; -> V @ 100*g*I")]
    [InlineData("x' = -bx^2, y' = b x x", "x -> y @ b*x^2")]
    [InlineData("I' = 9bI - bI^2 - bRI - gI, R' = gI", "-> I @ b*I*(9 - I - R); I -> R @ g*I")]
    [InlineData("L' = k(M + E), M' = -mM, E' = -(s + m)E, k = m(1 + p)", "-> L @ k*M; -> L @ k*E; M -> @ m*M; E -> @ s*E; E -> @ m*E")]
    [InlineData("I' = -0.3I, W' = 0.25I - W, R' = 0.3I", "I -> R @ 0.3*I; -> W @ 0.25*I; W -> @ W")]
    [InlineData(
        "E' = SW - 0.1E, I' = 0.1E - 0.3I, W' = 0.2E + 0.3I - W, R' = 0.3I, S' = -SW",
        "E -> I @ 0.1*E; I -> R @ 0.3*I; -> W @ 0.2*E; -> W @ 0.3*I; W -> @ W; S -> E @ S*W"
    )]
    [InlineData("S' = 0.2I - SW, I' = SW - 0.2I, W' = 9I - W", "S -> I @ S*W; I -> S @ 0.2*I; -> W @ 9*I; W -> @ W")]
    [InlineData("S' = -bSI, I' = bSI - pbSI, A' = pbSI", "S -> I @ (1 - p)*b*S*I; S -> A @ p*b*S*I")]
    public void Pairs_terms_and_splits_their_coefficients(string equations, string flows) =>
        Assert.Equal(
            flows.Split("; ").Order(),
            Model.Parse(equations + Values).Flows.Select(flow => $"{flow.Arrow} @ {flow.Rate}").Order()
        );

    [Theory]
    [InlineData("S' = -bSI, C' = bSI, I' = bSI - gI")]
    [InlineData("infection: S -> I @ bSI\nI -> @ gI\nC' = infection")]
    public void A_counter_counts_a_flow(string text)
    {
        Flow infection = Assert.Single(Model.Parse(text + Values).Flows, flow => flow.To is not null);
        Assert.Equal(("S", "I", "C", false), (infection.From, infection.To, Assert.Single(infection.Tallies), infection.IsAmbiguous));
    }

    [Fact]
    public void Says_where_the_pairing_is_not_unique() =>
        Assert.Contains(Model.Parse("A' = -bAB, B' = -bAB, C' = bAB - gC" + Values).Flows, flow => flow.IsAmbiguous);

    [Fact]
    public void The_flows_add_up_to_the_equations()
    {
        Gen<string> term = Gen.Select(
            Gen.OneOf("+", "-"),
            Gen.OneOf("b", "g", "0.3", "2", "p*b", "(1 - p)*b", "(g + m)", "(b - g)", "1/g", "cos(t)"),
            Gen.OneOf("x", "y", "x*y", "x*y/N", "(1 - x)*y", "(x + z)", "N", "1", "z^2", "(N - x)*x", "y*(b*x - g)", "L*x"),
            (sign, coefficient, factor) => $"{sign} {coefficient}*{factor}"
        );
        term.Array[1, 4]
            .Select(terms => string.Join(" ", terms))
            .Array[3]
            .ForAll(400, rates =>
            {
                Model model = Model.Parse($"x' = {rates[0]}\ny' = {rates[1]}\nz' = {rates[2]}\nN = x + y + z, L = b*y/N" + Values);
                ExprFold<double> value = new GenericPoint(model, 5, keepValues: false).Evaluator();
                Assert.All(model.Compartments, (name, at) =>
                    Check.Near(
                        value[model.Layout.Rates[at]],
                        model.Flows.Sum(flow =>
                            value[flow.Rate] * ((flow.To == name ? 1 : 0) + flow.Tallies.Count(name.Equals) - (flow.From == name ? 1 : 0))
                        ),
                        1e-12,
                        1e-12
                    )
                );
            });
    }
}
