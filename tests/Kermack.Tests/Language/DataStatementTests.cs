using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Modeling;

namespace Kermack.Tests.Language;

public class DataStatementTests
{
    private const string Sir =
        "infection: S -> I @ beta*S*I/1000\nI -> R @ gamma*I\nbeta = 0.5, gamma = 0.2\nS(0) = 999, I(0) = 1, R(0) = 0\n";

    [Fact]
    public void Reads_bounds_priors_and_initial_values()
    {
        Model model = Model.Parse(
            Sir + "fit beta in 0.1..10\nfit gamma ~ lognormal(-1, 0.5)\nfit I(0)\nfit k, rho in 0..2*beta\nobserve c ~ negbin(rho*I, k)"
        );
        Assert.Equal(
            [("beta", 0.1, 10), ("gamma", 0, double.PositiveInfinity), ("I(0)", 0, double.PositiveInfinity), ("k", 0, 1), ("rho", 0, 1)],
            model.Fitted.Select(value => (value.Name, value.Lower, value.Upper))
        );
        Assert.Equal(["uniform(0.1, 10)", "lognormal(-1, 0.5)", null], model.Fitted.Take(3).Select(value => value.Prior?.ToString()));
        Assert.Null(model.Parameters["k"]);
    }

    [Theory]
    [InlineData("cases ~ poisson(0.3 new(infection))", "cases ~ poisson(0.3*new(infection))")]
    [InlineData("\"Total deaths\" ~ Normal(R)", "Total deaths ~ normal(R)")]
    [InlineData("x ~ lognormal(log(I), \"error\")", "x ~ lognormal(I, \"error\")")]
    [InlineData("positive ~ binomial(tested, I/1000)", "positive ~ binomial(\"tested\", I/1000)")]
    public void Reads_observations(string written, string read)
    {
        Assert.Equal(read, Assert.Single(Model.Parse(Sir + "observe " + written).Parts.Observations).Print(ExprPrinter.Plain));
        Assert.Contains(read, Command.WithInput(Sir + "observe " + written, "show", "-").Text);
    }

    [Fact]
    public void Writes_groups_out()
    {
        ModelParts parts = Model
            .Parse(
                "index i in a, b\nout[i]: I[i] -> @ k[i]*I[i]\nk[i] = 1, I[i](0) = 5\nfit k[i] in 0..1\nfit k[b] in 0..2\nobserve c[i] ~ poisson(new(out[i]))"
            )
            .Parts;
        Assert.Equal([("k[a]", 1.0), ("k[b]", 2.0)], parts.Fitted.Select(value => (value.Name, value.Upper)));
        Assert.Equal("c[b] ~ poisson(new(out[b]))", parts.Observations[1].Print(ExprPrinter.Plain));
    }

    [Theory]
    [InlineData("at 2020-03-09: x = 0\nuntil 2020-06-01", 8, 92)]
    [InlineData("at \"2020-03-09\": x = 0\nuntil \"2020-06-01\"", 8, 92)]
    [InlineData("at stop: x = 0\nstop = 2020-3-15\nuntil 10 weeks", 2, 10)]
    [InlineData("when t > 2020-03-11: x = 0\nuntil 1000-10-5 - 965 + 0", 10, 20)]
    public void Takes_dates_as_times(string lines, double reset, double end)
    {
        Model model = Model.Parse(
            "start 2020-03-01\nx' = 1, x(0) = 0\n" + lines.Replace("until 1000-10-5", "T = 1000-10-5\nuntil T", StringComparison.Ordinal)
        );
        Assert.Equal(end, model.End);
        Check.Near(end - reset, model.Simulate().Measure("final(x)"));
    }

    [Theory]
    [InlineData("at 2020-03-09: beta = 0", Code.BadDate)]
    [InlineData("start 2020-03-01\nat 9/3/2020: beta = 0", Code.BadDate)]
    [InlineData("start 2020-03-01\nuntil 2020-02-30", Code.BadDate)]
    [InlineData("x = 2020-10-10", Code.BadDate)]
    [InlineData("fit bta", Code.UnknownName)]
    [InlineData("fit I", Code.WrongTarget)]
    [InlineData("fit infection", Code.WrongTarget)]
    [InlineData("fit beta in 2..1", Code.BadBounds)]
    [InlineData("fit beta ~ normal(1, 0)", Code.BadDistribution)]
    [InlineData("observe c ~ poison(I)", Code.BadDistribution)]
    public void Refuses(string lines, string code) => Assert.Equal(code, Check.Refusal(() => Model.Parse(Sir + lines)).Code);

    [Theory]
    [InlineData("uniform(1, 3)")]
    [InlineData("loguniform(0.1, 5)")]
    [InlineData("normal(1, 2) in -1..4")]
    [InlineData("halfnormal(2)")]
    [InlineData("lognormal(-1, 0.5)")]
    [InlineData("exponential(3) in 0.1..1")]
    [InlineData("gamma(3, 2)")]
    [InlineData("beta(2, 5)")]
    public void A_priors_density_quantiles_and_slope_agree(string written)
    {
        Prior prior = Model.Parse(Sir + "fit beta ~ " + written).Parts.Fitted[0].Prior!;
        double x = prior.Quantile(0.3);
        double Density(double share) => 2e-4 / (prior.Quantile(share + 1e-4) - prior.Quantile(share - 1e-4));
        Check.Near(Density(0.3) / Density(0.8), Math.Exp(prior.Kernel(x).Log - prior.Kernel(prior.Quantile(0.8)).Log), 1e-4);
        Check.Near((prior.Kernel(x + 1e-6).Log - prior.Kernel(x - 1e-6).Log) / 2e-6, prior.Kernel(x).Slope, 1e-6, 1e-8);
    }
}
