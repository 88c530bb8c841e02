using Kermack.Diagnostics;

namespace Kermack.Tests.Language;

public class ErrorTests
{
    private const string Rest = "\nE' = -E, I' = -I\na = 1, b = 2, c = 3, k = 4, gamma = 5, tau = 6\nE(0) = 1, I(0) = 1";

    [Theory]
    [InlineData("x = a/b c", Code.AmbiguousReach, "a/(b*c) or a/b*c")]
    [InlineData("x = a/bc", Code.AmbiguousReach, "a/(b*c) or a/b*c")]
    [InlineData("x = 1/2a", Code.AmbiguousReach, "1/(2*a) or 1/2*a")]
    [InlineData("x = a/b(1 + c)", Code.AmbiguousReach, "a/(b*(1 + c))")]
    [InlineData("x = e^-kt", Code.AmbiguousReach, "e^(-k*t) or e^(-k)*t")]
    [InlineData("x = e^-0.5 t", Code.AmbiguousReach, "e^(-0.5*t)")]
    [InlineData("x = I^aE", Code.AmbiguousReach, "I^(a*E) or I^(a)*E")]
    [InlineData("x = cos kt", Code.AmbiguousReach, "cos(k*t) or cos(k)*t")]
    [InlineData("x = 0,5", Code.AmbiguousComma, "0.5")]
    [InlineData("x = 0,001", Code.AmbiguousComma, "0.001")]
    [InlineData("x = 1.234,5", Code.AmbiguousComma, "1234.5")]
    [InlineData("x = 1234,567", Code.AmbiguousComma, "1234.567")]
    [InlineData("x = a*(1 - 0,5)", Code.AmbiguousComma, "0.5")]
    [InlineData("x = exp(-0,5)", Code.AmbiguousComma, "0.5")]
    [InlineData("x = max(0, I - 5,000)", Code.AmbiguousComma, "5000")]
    [InlineData("x = max(0, I - 5,500)", Code.AmbiguousComma, "5, 500")]
    [InlineData("at 30,100: a = 2", Code.AmbiguousComma, "30100")]
    [InlineData("x = 2.5 × 10−3", Code.AmbiguousNumber, "10^-3")]
    [InlineData("x = 3*10-5", Code.AmbiguousNumber, "10^-5")]
    [InlineData("x = 0.1–0.3", Code.AmbiguousNumber, "range")]
    [InlineData("x = 1.000.000", Code.AmbiguousNumber, "1000000")]
    [InlineData("x(t + 1) = 2", Code.WrongTarget, "euler")]
    [InlineData("x = 1 000", Code.AmbiguousNumber, "1000")]
    [InlineData("x = 0.2E-0.1I", Code.AmbiguousNumber, "0.2*E - 0.1")]
    [InlineData("x = 2E-3I", Code.AmbiguousNumber, "2e-3")]
    [InlineData(@"x = 2\frac{1}{2}", Code.AmbiguousNumber, "+")]
    [InlineData("x = ln(I)'", Code.WrongTarget, "rate")]
    [InlineData("x = I(0)'", Code.WrongTarget, "rate")]
    [InlineData("x -> y(t + 5) @ x", Code.WrongTarget, "stages")]
    [InlineData("x -> 2 y(0.5) @ x", Code.WrongTarget, "share")]
    [InlineData("x = I(3)", Code.AmbiguousBracket, "I*3")]
    [InlineData("x = γI (2)", Code.AmbiguousBracket, "# (2)")]
    [InlineData("x = a(I + E) (2)", Code.AmbiguousBracket, "# (2)")]
    [InlineData("x = I(t - tau)", Code.Delay, "I*(t - tau)")]
    [InlineData("y = 2I\nx = y(t - 1)", Code.Delay, "y*(t - 1)")]
    [InlineData("x = a < 1", Code.MisplacedComparison, "if(a < 1, 1, 0)")]
    [InlineData("x = gama", Code.UnknownName, "gamma")]
    [InlineData("x = βEI", Code.UnknownName, "beta = ")]
    [InlineData("x = beta, e = 1", Code.UnknownName, "beta = ")]
    [InlineData("x = 5 days", Code.UnknownName, "unit")]
    [InlineData("x = 2pi, p = 1, i = 2", Code.SeveralSplits, "p*i or π")]
    [InlineData("x = (a + b", Code.Syntax, ")")]
    [InlineData("x = a + b)", Code.Syntax, "closes no bracket")]
    [InlineData("x = 5%", Code.Syntax, "0.05")]
    [InlineData("x =;", Code.Syntax, "number")]
    [InlineData("untill 5", Code.Syntax, "until")]
    [InlineData("x = min(a)", Code.WrongArguments, "commas")]
    [InlineData("a = 7", Code.DefinedTwice, "Remove")]
    [InlineData("I -> @ I", Code.DefinedTwice, "one of the two ways")]
    [InlineData("I = 3", Code.WrongTarget, "I(0)")]
    [InlineData("t = 3", Code.WrongTarget, "until")]
    [InlineData("2a = 3", Code.WrongTarget, "left side")]
    [InlineData("x = x + 1", Code.Circular, "x")]
    [InlineData("x' = y', y' = x', x(0) = y(0) = 0", Code.Circular, "value")]
    [InlineData("f(u) = f(u)", Code.Circular, "recursion")]
    [InlineData("x = 1/14 = 0.0714", Code.UnequalSides, "Correct")]
    [InlineData("x = aI = bI", Code.UnequalSides, "Correct")]
    [InlineData("E + I = N = 3", Code.UnequalSides, "E(0) = N - I(0)")]
    [InlineData("E + I = N = 2", Code.UnequalSides, "formula")]
    [InlineData("y' = 1, y(0) = 1, z' = 1, z(1) = 1", Code.MixedTimes, "z(0)")]
    [InlineData("x = 2I\nat 1: x = 3", Code.WrongTarget, "parameter")]
    [InlineData("at I: a = 3", Code.BadEvent, "when")]
    public void Names_the_cause_and_the_mend(string line, string code, string mend)
    {
        Diagnostic error = Check.Refusal(() => Model.Parse(line + Rest));
        Assert.Equal(code, error.Code);
        Assert.Contains(mend, error.Mend);
        Assert.NotNull(error.Place);
    }

    [Fact]
    public void Reports_all_errors_in_one_go()
    {
        const string Text = "S' = -bta*S*I + q\nI' = (b*S*I\nR' = a/b I\nb = 0,5\np = w, w = p, a = 1\nS(0) = 1, I(0) = 1, R(0) = 0";
        var found = Assert.Throws<InputException>(() => Model.Parse(Text)).Diagnostics;
        Assert.Equal(
            [
                (1, 17, Code.UnknownName),
                (2, 6, Code.Syntax),
                (3, 8, Code.AmbiguousReach),
                (4, 5, Code.AmbiguousComma),
                (5, 1, Code.Circular),
            ],
            found.Select(error => (error.Place!.Line, error.Place.Column, error.Code))
        );
    }

    [Fact]
    public void Marks_the_place() =>
        Assert.Equal(
            "a.epi:2:7: error K102: gama is not defined.\n    I' = -gama*I\n          ^^^^\n  Did you mean gamma?",
            Check.Refusal(() => Model.Parse("gamma = 1\r\nI' = -gama*I", "a.epi")).ToString()
        );

    [Theory]
    [InlineData("x' = -bta*x, beta = 1, b = 1, a = 1, x(0) = 1", Code.SuspectSplit)]
    [InlineData("S' = rR, r = 1, S(0) = 1, R(0) = 0", Code.NoEquation)]
    [InlineData("V' = -(1 - e)V", Code.SuspectConstant)]
    [InlineData("-> S @ π", Code.SuspectConstant)]
    [InlineData("x' = -bx, b = 1, R_0 = 2b\nat 1: R_0 = 1", Code.IdleChange)]
    public void Warns_of_what_looks_like_a_slip(string text, string code) =>
        Assert.Equal(code, Assert.Single(Model.Parse(text).Warnings).Code);

    [Theory]
    [InlineData("x' = -kx, parameters k\nx(0) = 1", Code.MissingValue, "parameter k")]
    [InlineData("x' = -x", Code.MissingValue, "x(0)")]
    [InlineData("x' = -kx, k = 2a, a = 1/b, b = 0, x(0) = 1", Code.UndefinedValue, "a = 1/b")]
    public void A_run_needs_every_value(string text, string code, string message)
    {
        Diagnostic error = Check.Refusal(() => Model.Parse(text).Simulate());
        Assert.Equal(code, error.Code);
        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Users_text_cannot_steer_the_terminal() =>
        Assert.DoesNotContain('\u001b', Check.Refusal(() => Model.Parse("x' = \u001b[2J")).ToString());
}
