namespace Kermack.Tests.Cli;

/// <summary>What a person reads beside the numbers: dates, short sweeps, and why a question has no answer.</summary>
public class AnswerTests
{
    private const string Growth = "x' = k*x, k = 2*a, a = 1, x(0) = 1\nuntil 1\n";
    private const string Imported = "S' = -b*S*I; I' = b*S*I - I + 1\nb = 0.01, S(0) = 200, I(0) = 1\nuntil 1";

    [Theory]
    [InlineData("days", "2020-03-01", "2020-03-02")]
    [InlineData("weeks", "2020-03-19", "2020-03-26")]
    public void A_dated_model_tells_its_moments_as_dates(string unit, string third, string fourth)
    {
        string model = $"start 2020-02-27\nuntil 4 {unit}\nx' = 3 - t, x(0) = 0\nscenario same: x(0) = 1";
        Assert.Contains($"3 ({third})", Command.WithInput(model, "run", "-", "--measure", "peak_time(x)").Text);
        Assert.Contains($"3 ({third})", Command.WithInput(model, "compare", "-", "--measure", "peak_time(x)").Text);
        Assert.Matches($@"{fourth} +4 +4\n", Command.WithInput(model, "run", "-", "--every", "2").Text);
        Assert.Equal("2020-02-27", Command.WithInput(model, "run", "-", "--json").Json.GetProperty("start_date").GetString());
    }

    [Fact]
    public void A_short_sweep_lists_its_steps() =>
        Assert.Matches(@"0\.5 +2\.71828\n +1 +7\.38906\n", Command.WithInput(Growth, "sweep", "-", "--vary", "a=0.5,1").Text);

    [Fact]
    public void A_short_stochastic_sweep_lists_the_mean_at_each_step() =>
        Assert.Matches(
            @"mean of 100 runs(?s).* 0 +5 +-\n +1000 +0 +0\.00",
            Command
                .WithInput(
                    "x -> @ k*x\nk = 1, x(0) = 5",
                    "sweep",
                    "-",
                    "--vary",
                    "k=0,1000",
                    "--stochastic",
                    "exact",
                    "--seed",
                    "1",
                    "--measure",
                    "final(x)",
                    "--measure",
                    "when(x < 1)"
                )
                .Text
        );

    [Theory]
    [InlineData("k=1,2", true)]
    [InlineData("x(0)=1,2", false)]
    public void Varying_a_formula_and_what_it_reads_draws_a_warning(string other, bool warns) =>
        Assert.Equal(warns, Command.WithInput(Growth, "sweep", "-", "--vary", "a=1,2", "--vary", other).Error.Contains("K512"));

    [Theory]
    [InlineData("run")]
    [InlineData("show")]
    [InlineData("analyze")]
    [InlineData("sensitivity")]
    [InlineData("convert")]
    public void An_undefined_measure_of_the_analysis_has_its_reason_once(string command)
    {
        Assert.Equal(
            1,
            Command.WithInput(Imported, command, "-", "--measure", "2*R0()").Error.AsSpan().Count("K403: There is no R0: cases arise")
        );
        Assert.Equal(1, Command.WithInput(Growth, command, "-", "--measure", "equilibrium(x)").Error.AsSpan().Count("K407"));
    }

    [Theory]
    [InlineData("K406", "run", "--stochastic", "exact", "--measure", "when(Reff < 1)")]
    [InlineData("K406", "run", "--stochastic", "leap", "--every", "10", "--columns", "Reff")]
    [InlineData("K406", "sweep", "--vary", "b=1,2", "--stochastic", "exact", "--measure", "Reff(2)")]
    [InlineData("peak(Reff) or Reff(20)", "run", "--measure", "Reff")]
    public void Reff_is_refused_where_it_has_no_value(string words, string command, params string[] flags)
    {
        Outcome outcome = Command.Run([command, "sir", .. flags]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(words, outcome.Error);
    }

    [Fact]
    public void A_copy_of_a_parameter_in_SBML_has_no_elasticity_of_its_own()
    {
        string sbml = Command.WithInput("x -> @ copy*x\ncopy = k, k = 1, x(0) = 1\nuntil 1", "convert", "-", "--to", "sbml").Text;
        var only = Assert.Single(
            Command.WithInput(sbml, "sensitivity", "-", "--json").Json.GetProperty("measures").GetProperty("final(x)").EnumerateObject()
        );
        Assert.Equal("k", only.Name);
        Check.Near(-1, only.Value.GetProperty("elasticity").GetDouble(), 1e-6);
    }

    [Fact]
    public void A_chemostat_is_offered_its_other_reading() =>
        Assert.Contains("chemostat", Command.WithInput("S' = 1 - S - 6*S*X; X' = 3*S*X - X\nS(0) = 1, X(0) = 1", "analyze", "-").Text);

    [Fact]
    public void Only_fit_takes_a_PEtab_problem() => Assert.Contains("kermack fit problem.yaml", Command.Run("run", "problem.yaml").Error);

    [Fact]
    public void A_report_forecasts_as_fit_does_also_where_the_fitted_value_has_no_guess()
    {
        using var scratch = new Scratch();
        string[] call =
        [
            scratch.Write("level.epi", "x' = 0, x(0) = 1\nfit m in 1..100\nobserve y ~ normal(m, 0.0001)\nscenario twice: m = 2*m"),
            scratch.Write("y.csv", "day,y\n1,7\n2,7\n3,7\n"),
            "--forecast",
            "1",
            "--scenario",
            "twice",
            "--bayes",
            "--samples",
            "50",
        ];
        Assert.All([Command.Run(["fit", .. call]).Text, Command.Run(["report", .. call, "--out", "-"]).Text], text =>
            Assert.All(["7 (7 to 7)", "14 (14 to 14)", "R-hat"], words => Assert.Contains(words, text))
        );
    }

    [Fact]
    public void A_report_without_data_refuses_the_flags_of_a_fit() =>
        Assert.Contains("--forecast is for a fit", Command.Run("report", "sir", "--forecast", "7", "--out", "-").Error);
}
