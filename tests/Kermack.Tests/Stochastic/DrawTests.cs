using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Questions;
using Kermack.Stochastic;
using Kermack.Tests.Support;

namespace Kermack.Tests.Stochastic;

public class DrawTests
{
    private const int Runs = 4000;

    // Sample statistics lie within this many standard errors of the truth.
    private const double Errors = 4;

    private const string Drift = """
        until 60
        infection: S -> I @ b*exp(x)*S*I/N
        I -> R @ g*I
        b = 0.4, g = 0.2, x = 0, s = 0.2, N = 1000, S(0) = N - 10, I(0) = 10, R(0) = 0
        every 7: x ~ normal(0.8*x, s)
        scenario half: b = b/2
        """;

    // Quantiles are from SciPy's ppf.
    [Theory]
    [InlineData("normal(3, 2)", 3, 5.563103131)]
    [InlineData("lognormal(1, 0.5)", 2.718281828, 5.159170356)]
    [InlineData("student(3, 1, 2)", 1, 4.275488707)]
    [InlineData("uniform(2, 6)", 4, 5.6)]
    [InlineData("loguniform(1, 100)", 10, 63.09573445)]
    [InlineData("halfnormal(2)", 1.348979500, 3.289707254)]
    [InlineData("exponential(4)", 0.1732867951, 0.5756462732)]
    [InlineData("gamma(3, 2)", 1.337030157, 2.661160169)]
    [InlineData("beta(2, 1)", 0.7071067812, 0.9486832981)]
    public void EachDistributionHasItsMedianAndItsUpperTenth(string draw, double median, double upperTenth)
    {
        var model = Model.Parse($"until 2\nX' = 0, X(0) = 0\nat 1: X ~ {draw}");
        Check.Near(median, model.Simulate().Measure("final(X)"), 1e-7);
        HasChance(0.1, Drawn(model, FormattableString.Invariant($"final(X) > {upperTenth}")));
    }

    [Theory]
    [InlineData(ChanceMethod.Draws)]
    [InlineData(ChanceMethod.Exact)]
    [InlineData(ChanceMethod.Leap)]
    public void MeanReversionHasTheVarianceOfAnAutoregression(ChanceMethod method)
    {
        var model = Model.Parse("until 5.5\nA -> @ A/100\nA(0) = 3, x = 10\nevery 1: x ~ normal(0.6*x, 2)");
        Distribution end = Drawn(model, "final(x)", method);
        double deviation = 2 * Math.Sqrt((1 - Math.Pow(0.36, 5)) / (1 - 0.36));
        Check.Near(10 * Math.Pow(0.6, 5), end.Mean, 0, Errors * deviation / Math.Sqrt(Runs));
        Check.Near(deviation, end.StandardDeviation, Errors / Math.Sqrt(2 * Runs));

        // The methods meet the same draws.
        Check.Near(Drawn(model, "final(x)").Mean, end.Mean, 1e-12);
    }

    [Fact]
    public void ADrawnRateActsOnTheEquationsAndOnIndividuals()
    {
        // With k ~ gamma(2, 4), the share that is left at t = 3 has the mean (1 + 3/4)^-2.
        var model = Model.Parse("until 3\nA -> @ k*A\nA(0) = 20, k = 0\nat 0: k ~ gamma(2, 4)");
        foreach (Distribution left in new[] { ChanceMethod.Draws, ChanceMethod.Exact }.Select(method => Drawn(model, "final(A)", method)))
        {
            Check.Near(20 / (1.75 * 1.75), left.Mean, 0, Errors * left.StandardDeviation / Math.Sqrt(Runs));
        }
    }

    [Theory]
    [InlineData("at 1: X[i] ~ normal(0, 1)")]
    [InlineData("at i/2: X[i] ~ normal(0, 1)")]
    [InlineData("when t > 0.5, after 1, values from trigger: X[i] ~ normal(0, 1)")]
    public void GroupsDrawIndependently(string change)
    {
        var model = Model.Parse($"until 2\nindex i in 1..3\nX[i]' = 0, X[i](0) = 0\n{change}");
        Check.Near(Math.Sqrt(3), Drawn(model, "final(X)").StandardDeviation, Errors / Math.Sqrt(2 * Runs));
    }

    [Fact]
    public void AScenarioMayBringADraw()
    {
        var model = Model.Parse("until 2\nX' = 0, X(0) = 0\nscenario shock: at 1: X ~ uniform(0, 1)");
        HasChance(0.25, Drawn(model.WithScenario("shock"), "final(X) < 0.25"));
        Assert.Equal(Code.BadOption, Check.Refusal(() => Drawn(model, "final(X)")).Code);
    }

    [Fact]
    public void ADrawIntoACountIsRoundedWithoutBias()
    {
        const string Text = "until 2\nA -> B @ k*A\nk = 0, A(0) = 0, B(0) = 0\nat 1: A ~ ";
        Distribution count = Drawn(Model.Parse(Text + "uniform(0, 0.5)"), "final(A)", ChanceMethod.Exact);
        Assert.Equal((0, 1), (count.Min, count.Max));
        HasChance(0.25, count);
        Assert.Equal(
            Code.NegativeCount,
            Check.Refusal(() => Drawn(Model.Parse(Text + "normal(0, 1)"), "final(A)", ChanceMethod.Exact)).Code
        );
    }

    [Fact]
    public void ARunThatFailsEndsTheJob()
    {
        var model = Model.Parse("until 3\nX' = 0, X(0) = 1\nevery 1: X ~ normal(1, X)");
        Assert.Equal(Code.BadDistribution, Check.Refusal(() => Drawn(model, "final(X)")).Code);
    }

    [Fact]
    public void AnInfectionThatUnderflowsKeepsItsDraws()
    {
        var model = Model.Parse(
            "until 1800\ninfected I\nS -> I @ b*S*I\nI -> @ I\nb = 0, S(0) = 1, I(0) = 1e-30\nat 900: b = 2, I ~ uniform(I, 5*I)"
        );
        Check.Near(3e-30, model.Simulate().Measure("final(I)"), 1e-5);
    }

    [Fact]
    public void ThreadsAndShardsChangeNothing()
    {
        using var scratch = new Scratch();
        string[] call = ["run", scratch.Write("drift.epi", Drift), "--runs", "50", "--seed", "3"];
        string whole = Command.Run([.. call, "--json", "--threads", "1"]).Text;
        Assert.Equal(whole, Command.Run([.. call, "--json", "--threads", "3"]).Text);
        _ = Command.Run([.. call, "--shard", "1/2", "--out", scratch["1.part"]]).Text;
        _ = Command.Run([.. call, "--shard", "2/2", "--out", scratch["2.part"]]).Text;
        Assert.Equal(whole, Command.Run("merge", scratch["1.part"], scratch["2.part"], "--json").Text);
        Assert.True(JsonElement.Parse(whole).GetProperty("measures").GetProperty("total new infections").GetProperty("sd").GetDouble() > 1);
    }

    [Fact]
    public void ANumberOfRunsAloneMakesTheDrawsInThePipeToo()
    {
        var request = Request.FromJson(JsonElement.Parse("""{"ask": "run", "runs": 2}"""), Model.Parse(Drift));
        Assert.Equal(ChanceMethod.Draws, Assert.IsType<ChanceRequest>(request).Stochastic);
    }

    [Fact]
    public void ASweepDrawsWhenItIsAsked()
    {
        var model = Model.Parse("until 4.5\nX' = 0, X(0) = 1, s = 1\nevery 1: X ~ normal(X + s, s)");
        var options = new SweepOptions
        {
            Vary = ["s=1..3"],
            Measures = ["(final(X) - 1 - 4*s)/s"],
            Runs = Runs,
        };
        Check.Near(0, model.Sweep(options).Measures.Values.Single().StandardDeviation, 0, 1e-12);
        SweepResult drawn = model.Sweep(options with { Stochastic = ChanceMethod.Draws });
        Check.Near(2, drawn.Measures.Values.Single().StandardDeviation, Errors / Math.Sqrt(2 * Runs));
        Assert.Empty(drawn.Warnings);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("analyze")]
    [InlineData("compare")]
    [InlineData("sensitivity")]
    [InlineData("sensitivity --vary b=0.3..0.5 --runs 16")]
    [InlineData("sweep --vary b=0.3..0.5:40")]
    [InlineData("phase")]
    public void AQuestionThatTakesMediansSaysSoOnce(string call)
    {
        JsonElement answer = Command.WithInput(Drift, [.. call.Split(' '), "-", "--json"]).Json;
        Assert.Single(answer.GetProperty("warnings").EnumerateArray(), each => each.GetProperty("code").GetString() == Code.MediansTaken);
    }

    [Theory]
    [InlineData("sbml")]
    [InlineData("xpp")]
    [InlineData("scipy")]
    [InlineData("desolve")]
    public void AFormatWithoutChanceRefusesADrawByName(string format) =>
        Assert.Contains("cannot express the draw x ~ normal(0.8*x, s)", Command.WithInput(Drift, "convert", "-", "--to", format).Error);

    [Theory]
    [InlineData("show", "every 7: x ~ normal(0.8*x, s)")]
    [InlineData("convert --to epi", "every 7: x ~ normal(0.8*x, s)")]
    [InlineData("convert --to latex", @"$x \sim \operatorname{normal}\left(0.8 x, s\right)$")]
    public void ADrawIsWrittenAsOne(string call, string expected) =>
        Assert.Contains(expected, Command.WithInput(Drift, [.. call.Split(' '), "-"]).Text);

    [Theory]
    [InlineData("normal(X, c)")]
    [InlineData("student(4, X, c)")]
    [InlineData("lognormal(log(X), 0.3)")]
    [InlineData("lognormal(c, 0.3)")]
    [InlineData("gamma(3, 1/c)")]
    [InlineData("exponential(2)")]
    public void RescalingKeepsTheDistribution(string draw)
    {
        string text = $"until 3\nX' = a - k*X\na = 6, k = 0.5, c = 2, X(0) = 5\nevery 2: X ~ {draw}";
        JsonElement form = Command.WithInput(text, "show", "-", "--dimensionless", "--json").Json.GetProperty("dimensionless");
        JsonElement scaled = form.GetProperty("compartments")[0];
        Distribution Ends(string model, string name) =>
            Model.Parse(model).SimulateByChance(20, new() { Method = ChanceMethod.Draws, Seed = 1 }).Measure($"final({name})");
        Check.Near(
            Ends(text, "X").Mean,
            Ends(form.GetProperty("model").GetString()!, scaled.GetProperty("name").GetString()!).Mean
                * scaled.GetProperty("unit").GetDouble()
        );
    }

    [Theory]
    [InlineData("fit b in 0..2*a", "fit b in 0..2*a\n")]
    [InlineData("fit b ~ normal(a, c)", "fit b in 0..inf ~ normal(a, 3)\n")]
    [InlineData("fit b ~ lognormal(log(X(0)), a)", "fit b ~ lognormal(ln(X(0)), a)\n")]
    [InlineData("fit b in 0..5 ~ uniform(0, a)", "fit b in 0..min(5, a)\n")]
    public void ConvertingKeepsWhatFollowsAFittedValue(string statement, string expected)
    {
        string text = $"X' = -a*b*X, X(0) = 2, a = 1, b = 0.5, c = 3\nfit a, X(0) in 0.1..10\n{statement}";
        string converted = Command.WithInput(text, "convert", "-", "--to", "epi").Text;
        Assert.Contains(expected, converted);
        Assert.Equal(converted, Command.WithInput(converted, "convert", "-", "--to", "epi").Text);
    }

    [Fact]
    public void ShowKeepsWhatFollowsAFittedValue() =>
        Assert.Contains(
            "b in 0..2*a ~ normal(a, 3)",
            Command.WithInput("X' = -a*b*X, X(0) = 2, a = 1\nfit a\nfit b in 0..2*a ~ normal(a, 3)", "show", "-").Text
        );

    private static Distribution Drawn(Model model, string measure, ChanceMethod method = ChanceMethod.Draws) =>
        model.SimulateByChance(Runs, new() { Method = method, Seed = 1 }).Measure(measure);

    private static void HasChance(double chance, Distribution found) =>
        Check.Near(chance, found.Mean, 0, Errors * Math.Sqrt(chance * (1 - chance) / Runs));
}
