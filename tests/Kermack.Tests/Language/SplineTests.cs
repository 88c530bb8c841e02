using System.Text.Json;
using Kermack.Compilation;
using Kermack.Diagnostics;
using Kermack.Simulation;
using Kermack.Tests.Support;
using MathNet.Numerics.Interpolation;

namespace Kermack.Tests.Language;

public class SplineTests
{
    private const string Inflow = "flow: -> X @ a\nX(0) = 0\n";

    private static readonly double[] Knots = [30, 50, 20, 25, 40];

    [Theory]
    [InlineData("spline([30, 50, 20, 25, 40], every 10, from -5)", -5)]
    [InlineData("spline([30, 50, 20, 25, 40], from 4, until 2*22)", 4)]
    [InlineData("spline([30, 50, 20, 25, 40], every h/2)", 0)]
    [InlineData("spline([30, 50, 20, 25, 40], knots 5, from 2021-01-08, until 2021-02-17)", 7)]
    public void ItIsANaturalCubicSplineOfTheLogarithmAndLevelBeyondItsEnds(string call, double from)
    {
        Trajectory run = Model.Parse($"start 2021-01-01\n{Inflow}h = 20\na = {call}").Simulate();
        Assert.All(Enumerable.Range(0, 40), step =>
            Check.Near(Curve((1.7 * step) - from), run.Measure(FormattableString.Invariant($"a({1.7 * step})")), 1e-12)
        );
        Check.Near(Enumerable.Range(0, 10_000).Sum(step => Curve(((step + 0.5) / 100) - from)) / 100, run.Measure("final(X)"), 1e-7);
        Check.Near(Enumerable.Range(0, 10_000).Max(step => Curve(step / 250.0)), run.Measure("peak(a)"), 1e-7);
    }

    [Fact]
    public void TheSolverNeedNotSearchItForTurns()
    {
        var model = Model.Parse("X' = -a*X, X(0) = 1\na = spline([0.3, 0.5, 0.2], every 10)");
        Assert.DoesNotContain(CompiledModel.Of(model).Switches.Table.OfTime, each => each.Kind == SwitchKind.Turn);
    }

    [Theory]
    [InlineData("a = spline(10, every 10)", 47)]
    [InlineData("a = spline(10, knots 5)\nb = 5\nfit a in b..20*b", 40)]
    [InlineData("a = spline([9, 10], every 10, until 45)", 60)]
    public void ItsKnotsSpreadOverTheDataAndStayInTheFittedText(string lines, int rows)
    {
        using var scratch = new Scratch();
        string model = scratch.Write("model.epi", $"{Inflow}{lines}\nobserve y ~ normal(a, 0.01)");
        JsonElement fit = Command.Run("fit", model, Data(scratch, rows), "--starts", "2", "--json", "--out", scratch["fitted.epi"]).Json;
        JsonProperty[] knots = [.. fit.GetProperty("parameters").EnumerateObject()];
        Assert.Equal(Knots.Select((_, at) => $"a_knot_{at + 1}"), knots.Select(knot => knot.Name));
        Assert.All(Knots.Zip(knots), pair => Check.Near(pair.First, pair.Second.Value.GetProperty("estimate").GetDouble(), 1e-6));

        Trajectory run = Model.Parse(File.ReadAllText(scratch["fitted.epi"])).Simulate();
        Check.Near(Curve(13), run.Measure("a(13)"), 1e-6);
        Check.Near(Knots[^1], run.Measure("final(a)"), 1e-6);
    }

    [Fact]
    public void ItSamplesWithoutAStatedPriorAndItsForecastStaysLevel()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("model.epi", $"{Inflow}a = spline(30, every 10)\nobserve y ~ normal(a, 0.1)\nscenario half: a = a/2");
        string[] rows = Command
            .Run("fit", model, Data(scratch, 45), "--bayes", "--samples", "100", "--forecast", "200", "--scenario", "half", "--out", "-")
            .Text.Split('\n');
        double Median(string scenario) =>
            double.Parse(
                rows.Last(row => row.StartsWith(scenario, StringComparison.Ordinal) && row.Contains(",0.5,", StringComparison.Ordinal))
                    .Split(',')[^1],
                System.Globalization.CultureInfo.InvariantCulture
            );
        Check.Near(40, Median("baseline"), 2e-3);
        Check.Near(20, Median("half"), 2e-3);
    }

    [Fact]
    public void EachGroupHasItsOwn()
    {
        var model = Model.Parse(
            "index i in a, b\nX[i]' = r[i], X[i](0) = 0\nr[i] = spline(i, knots 2)\nr[b] = spline([1, 4], until 2)\nfit r[i] in 0.5..9"
        );
        Assert.Equal(["r_a_knot_1", "r_a_knot_2", "r_b_knot_1", "r_b_knot_2"], model.Fitted.Select(value => value.Name));
        Assert.All(model.Fitted, value => Assert.Equal((0.5, 9), (value.Lower, value.Upper)));
        Check.Near(2, model.Simulate().Measure("r[b](1)"));
    }

    [Theory]
    [InlineData("a = spline(2, every 10)\n")]
    [InlineData("a = spline([2, 3, 1], from 5, until 50)\n", "fit a in 1..5\n")]
    [InlineData("a = spline(2, knots 4)\n", "fit a ~ gamma(2, 1)\n")]
    public void ConvertingKeepsIt(params string[] lines)
    {
        string converted = Command.WithInput(Inflow + string.Concat(lines), "convert", "-", "--to", "epi").Text;
        Assert.All(lines, line => Assert.Contains(line, converted));
        Assert.DoesNotContain("knot_", converted);
    }

    [Theory]
    [InlineData("sbml")]
    [InlineData("xpp")]
    public void OtherFormatsHoldItAsAFormula(string format)
    {
        string converted = Command.WithInput(Inflow + "a = spline([30, 50, 20, 25, 40], every 10)", "convert", "-", "--to", format).Text;
        JsonElement run = Command.WithInput(converted, "run", "-", "--measure", "a(13)", "--json").Json;
        Check.Near(Curve(13), run.GetProperty("measures").GetProperty("a(13)").GetDouble());
    }

    [Theory]
    [InlineData("spline(x) = 2*x\na = spline(3)", 6)]
    [InlineData("sp = 2, line = 3, x = 4\na = spline(x)", 24)]
    [InlineData("weekday = 5, every = 2\na = weekday every", 10)]
    public void TheModelsOwnNamesWin(string lines, double value) => Assert.Equal(value, Model.Parse(Inflow + lines).Parameters["a"]);

    [Theory]
    [InlineData("a = spline(8)", Code.BadSpline, "needs a first guess")]
    [InlineData("a = exp(spline(8))", Code.UnknownName, "whole right side")]
    [InlineData("a = spline(1, 8)", Code.BadSpline, "with its value")]
    [InlineData("a = spline(0, every 10)", Code.BadSpline, "above zero")]
    [InlineData("a = spline(1, every 0)", Code.BadSpline, "spacing above zero")]
    [InlineData("a = spline(1, every 10, knots 3)", Code.BadSpline, "not both")]
    [InlineData("a = spline([1, 2], knots 3)", Code.BadSpline, "one for each")]
    [InlineData("a = spline([1, 2, 3], every 10, until 15)", Code.BadSpline, "lists 3 values")]
    [InlineData("a = spline(1, every 10, until 5)", Code.BadSpline, "no room")]
    [InlineData("a = spline(1, every 1e-9, until 5)", Code.BadSpline, "more than")]
    [InlineData("a = spline(X, every 10)", Code.BadSpline, "constant")]
    [InlineData("a = spline(1, every 10)\nfit a in -1..2", Code.BadSpline, "below zero")]
    [InlineData("a = spline(1, every 10)\nat 5: a = 2", Code.WrongTarget, "is a formula")]
    public void AWrongOneIsRefused(string lines, string code, string told)
    {
        Diagnostic fault = Check.Refusal(() => Model.Parse(Inflow + lines));
        Assert.Equal(code, fault.Code);
        Assert.Contains(told, fault.Message + fault.Mend);
    }

    // At a B-spline's knot the curve is (c[k - 1] + 4 c[k] + c[k + 1])/6, and MathNet joins those points.
    private static double Curve(double time)
    {
        double[] logs = Array.ConvertAll(Knots, Math.Log);
        double[] values = [.. logs.Select((log, at) => at is 0 or 4 ? log : (logs[at - 1] + (4 * log) + logs[at + 1]) / 6)];
        return Math.Exp(CubicSpline.InterpolateNaturalSorted([0, 10, 20, 30, 40], values).Interpolate(Math.Clamp(time, 0, 40)));
    }

    private static string Data(Scratch scratch, int rows) =>
        scratch.Write(
            "data.csv",
            "t,y\n" + string.Concat(Enumerable.Range(1, rows).Select(row => FormattableString.Invariant($"{row},{Curve(row)}\n")))
        );
}
