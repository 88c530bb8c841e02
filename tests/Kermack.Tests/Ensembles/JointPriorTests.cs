using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Tests.Support;

namespace Kermack.Tests.Ensembles;

public class JointPriorTests
{
    private const string Line = "until 1\nX' = b\nX(0) = 1, a = 1, b = 0.5, c = 1\n";

    [Theory]
    [InlineData("fit b in 0..a\nfit a in 0..10", "", 2.5, 100.0 / 9)]
    [InlineData("fit a in 0..10\nfit b ~ normal(a, 1) in -inf..inf", "", 5, (100.0 / 3) + 1)]
    [InlineData("fit a in 0..10\nfit b ~ uniform(a, a + 2)", "b;a=2,4", 4, 17 + (1.0 / 3))]
    [InlineData("fit b in 0..c", "b;c=2,4", 1.5, 10.0 / 3)]
    [InlineData("fit a in 0..10\nfit b in 0..(a + c)", "b;c=1,5", 2, 20.0 / 3)]
    [InlineData("fit X(0) in 0..10\nfit b in 0..X(0)", "", 2.5, 100.0 / 9)]
    [InlineData("fit c in 0..8\nfit b in 0..a\nfit a in 0..c", "", 1, 64.0 / 27)]
    public void A_sweep_draws_a_value_given_those_that_it_names(string statements, string vary, double mean, double square)
    {
        var options = new SweepOptions
        {
            Vary = vary.Split(';', StringSplitOptions.RemoveEmptyEntries),
            Measures = ["b", "b^2"],
            Runs = 4096,
            Seed = 1,
        };
        SweepResult result = Model.Parse(Line + statements).Sweep(options);
        Check.Near(mean, result.Measures["b"].Mean, 0.005);
        Check.Near(square, result.Measures["b^2"].Mean, 0.005);
    }

    [Fact]
    public void A_run_whose_bounds_cross_fails()
    {
        SweepResult result = Model
            .Parse(Line + "fit a in 0..4\nfit b in a..3")
            .Sweep(
                new()
                {
                    Measures = ["final(X)"],
                    Runs = 64,
                    Seed = 1,
                }
            );
        Assert.Equal(16, result.Failed);
    }

    [Fact]
    public void A_circle_is_named()
    {
        SweepResult result = Model
            .Parse(Line + "fit a in b..4\nfit b in 0..a")
            .Sweep(
                new()
                {
                    Measures = ["b"],
                    Runs = 16,
                    Seed = 1,
                }
            );
        Assert.Contains(result.Warnings, found => found.Code == Code.CircularPrior);
    }

    [Fact]
    public void Sobol_indices_take_only_independent_values()
    {
        var model = Model.Parse(Line + "fit a in 0..10\nfit b in 0..a");
        SensitivityResult Of(params string[] vary) =>
            model.Sensitivity(
                new()
                {
                    Vary = vary,
                    Measures = ["b"],
                    Runs = 256,
                    Seed = 1,
                }
            );
        Assert.Contains("independent", Check.Refusal(() => Of("a", "b")).Message);
        Check.Near(1, Of("a", "b=0..1").Measures["b"][1].Total!.Value.Value, 0.05);
    }
}
