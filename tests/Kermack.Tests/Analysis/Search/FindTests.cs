using System.Text.Json;
using Kermack.Diagnostics;

namespace Kermack.Tests.Analysis.Search;

public class FindTests
{
    private const string Decay = "x' = -k*x; k = 1; x(0) = 1; until 1\n";
    private const string Split =
        "S -> I @ (1 - p)*b*S*I; I -> R @ g*I; p = 0.1, b = 0.001, g = 0.25; S(0) = 1000 - I(0), I(0) = 1, R(0) = 0";

    [Theory]
    [InlineData(Decay, "k", "final(x) = 0.5", 0.693147180559945)]
    [InlineData(Decay, "k", "final(x) = 1e-40", 92.1034037197618)]
    [InlineData(Decay, "k", "final(x) = 1", 0)]
    [InlineData(Decay, "k", "when(x < 0.5) = 0.9999", 0.693216502210166)]
    [InlineData(Decay, "x(0)", "final(x) = 1e9", 2718281828.45905)]
    [InlineData(Decay, "k", "(k - 2)^2 = 1e-6", 1.999)]
    [InlineData("x' = a; a = 0; x(0) = 1; until 2", "a", "final(x) = -5", -3)]
    [InlineData("x' = a*x^2; a = 0.1; x(0) = 1; until 1", "a", "final(x) = 1000", 0.999)]
    [InlineData("parameters k\nx' = -k*x; x(0) = 1; until 1", "k", "final(x) = 0.5", 0.693147180559945)]
    [InlineData("x' = 1; at T: x = 0\nT = 2; x(0) = 0; until 10", "T", "final(x) = 3", 7)]
    [InlineData(Split, "p", "R0() = 1", 0.75)]
    [InlineData(Split, "p", "R0() = 0.004", 0.999)]
    public void Finds_the_value_of_the_closed_form(string model, string name, string equation, double expected) =>
        Check.Near(expected, Model.Parse(model).Find(name, equation), 1e-7);

    [Theory]
    [InlineData("1/(k - 2.1) = 0", "jump past each other at k = 2.1")]
    [InlineData("floor(k) = 2.5", "jump past each other at k = 3")]
    [InlineData("final(x) = 0", "with no value at which they meet")]
    [InlineData("peak(x) = 1", "holds at every k")]
    [InlineData("when(x > 2) = 1", "no value anywhere")]
    public void Takes_no_jump_pole_or_limit_for_a_solution(string equation, string seen)
    {
        Outcome outcome = Command.WithInput(Decay, "find", "-", "k", "--where", equation);
        Assert.Equal(1, outcome.Status);
        Assert.Contains(seen, outcome.Error);
    }

    [Fact]
    public void Keeps_a_share_below_one_unless_a_range_is_given()
    {
        string[] call = ["find", "-", "p", "--where", "I'(0) = -1.249"];
        Assert.Contains("the flow S -> I is negative", Command.WithInput(Split, call).Error);
        JsonElement json = Command.WithInput(Split, [.. call, "--in", "0..5", "--json"]).Json;
        Check.Near(2, json.GetProperty("value").GetDouble());
        Assert.Equal(Code.DoubtfulSolution, json.GetProperty("warnings")[0].GetProperty("code").GetString());
    }

    [Fact]
    public void Lists_all_solutions_and_gives_the_nearest()
    {
        JsonElement json = Command.WithInput(Decay, "find", "-", "k", "--where", "(k - 0.01)*(k - 3)*(k - 500) = 0", "--json").Json;
        Check.Near(3, json.GetProperty("value").GetDouble());
        Assert.Equal(
            [0.01, 3, 500],
            json.GetProperty("solutions").EnumerateArray().Select(each => Math.Round(each.GetProperty("from").GetDouble(), 8))
        );
        Assert.Equal(Code.SeveralSolutions, json.GetProperty("warnings")[0].GetProperty("code").GetString());
    }

    [Fact]
    public void Gives_the_end_of_a_stretch() => Check.Near(0.2 / 500, Check.Example("sir").Find("a", "peak_time(I) = 0"), 1e-4);

    [Theory]
    [InlineData("N", "peak(I) = 1", Code.CannotVary)]
    [InlineData("beta", "I = 1", Code.BadMeasure)]
    [InlineData("bta", "peak(I) = 1", Code.UnknownName)]
    public void Refuses_a_wrong_question(string name, string equation, string code) =>
        Assert.Equal(code, Check.Refusal(() => Check.Example("seir").Find(name, equation)).Code);
}
