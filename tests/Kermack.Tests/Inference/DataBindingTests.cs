using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Questions.Wording;
using Kermack.Reports.Fits;
using Kermack.Simulation;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

public class DataBindingTests
{
    // One a day flows, so new(births) is the length of the period.
    private const string Steady = "births: -> x @ m\nx(0) = 0, m = 1\nfit m\n";

    [Theory]
    [InlineData("t,y\n14,1\n21,1\n35,1\n42,1", new[] { 7.0, 7, 7, 7 })]
    [InlineData("t,y\n1,1\n2,NA\n3,1\n4,1", new[] { 1.0, 1, 1 })]
    [InlineData("t,y,z\n2,1,0\n3,,0\n4,1,0\n5,,0\n6,1,0\n7,,0\n8,1,0", new[] { 2.0, 2, 2, 2 })]
    [InlineData("month,y\n2020-01,1\n2020-02,1\n2020-04,1\n2020-05,1", new[] { 31.0, 29, 30, 31 })]
    public void New_counts_over_the_usual_period(string table, double[] lengths) =>
        Assert.Equal(lengths, Expected(Bind(Steady + "observe y ~ poisson(new(births))", table))[0].Select(value => Math.Round(value, 8)));

    [Theory]
    [InlineData("observe y ~ poisson(x + 1)", "2021-03-07", 7)]
    [InlineData("observe y ~ poisson(new(x))", "2021-02-28", 14)]
    [InlineData("until 9 weeks\nstart 2021-02-21\nobserve y ~ poisson(total(births))", "2021-02-21", 3)]
    public void Dates_become_time(string lines, string zero, double last)
    {
        DataBinding binding = Bind(Steady + lines, "date,y\n2021-03-07,1\n2021-03-14,2");
        Assert.Equal((zero, last), (binding.TimeText(0), binding.Last));
    }

    [Theory]
    [InlineData("until 50 days", "Week", 7)]
    [InlineData("until 50 weeks", "day", 1.0 / 7)]
    [InlineData("until 50 weeks", "week", 1)]
    [InlineData("until 50 days", "t", 1)]
    [InlineData("", "week", 1)]
    public void A_heading_that_names_a_unit_is_converted_to_the_models(string line, string heading, double length) =>
        Assert.All(Expected(Bind(Steady + line + "\nobserve y ~ poisson(new(births))", heading + ",y\n1,1\n2,1\n3,1"))[0], value =>
            Check.Near(length, value, 1e-8)
        );

    [Fact]
    public void Bounds_and_priors_follow_a_value_that_is_set()
    {
        var model = Model.Parse(Still + "top = 2\nfit m in 1..top ~ normal(top/2, 1)\nobserve y ~ normal(m, 1)");
        Assert.Equal((8, 4), (model.With("top", 8).Fitted[0].Upper, model.With("top", 8).Fitted[0].Prior!.A));
        Check.Near(5, model.With("top", 8).Fit(Fits.Data("t,y\n1,4\n2,6")).Parameters["m"].Value, 1e-4);
        Assert.Equal(Code.BadBounds, Check.Refusal(() => _ = model.With("top", 0.5).Fitted).Code);
    }

    [Fact]
    public void Another_error_does_not_make_fitted_values_missing() =>
        Assert.Equal(
            [Code.BadDate],
            Assert
                .Throws<InputException>(() => Model.Parse("S -> I @ b*S\nS(0) = 9\nat 2020-03-20: b = 0\nfit b, I(0)"))
                .Diagnostics.Select(found => found.Code)
        );

    [Theory]
    [InlineData("r = 1\nat T: r = 0", true)]
    [InlineData("r = if(t > T, 0, 1)", true)]
    [InlineData("r = 1/(1 + exp(20*(t - T)))", true)]
    [InlineData("r = T/3", false)]
    public void A_fitted_moment_has_a_date(string lines, bool isMoment)
    {
        string text = $"start 2021-03-01\nx' = r\nx(0) = 0\n{lines}\nfit T in 1..9\nobserve y ~ normal(x, 1)";
        FitResult fit = Fit(text, "t,y\n10,5");
        string?[]? expected = isMoment ? ["2021-03-06", "2021-03-04", "2021-03-08"] : null;
        Assert.Equal(expected, FitDates.Of(fit, "T", fit.Parameters["T"]));
        Assert.Equal(isMoment, FitText.Estimates(fit).Contains("2021-03-06", StringComparison.Ordinal));
    }

    [Fact]
    public void A_period_may_not_begin_before_the_run() =>
        Assert.Contains(
            "start 2021-02-28",
            Check
                .Refusal(() => Bind(Steady + "start 2021-03-01\nobserve y ~ poisson(new(births))", "date,y\n2021-03-07,1\n2021-03-14,2"))
                .Mend
        );

    [Fact]
    public void Groups_find_their_columns_and_each_has_its_own_gaps() =>
        Assert.Equal(
            [
                [2, 4],
                [3],
            ],
            Expected(
                    Bind(
                        "index i in young, old\nx[i]' = m*(i + 1)\nx[i](0) = 0, m = 1\nfit m\nobserve cases[i] ~ normal(x[i])",
                        "t,Old,cases_young\n1,5,5\n2,,5"
                    )
                )
                .Select(series => series.Select(value => Math.Round(value, 8)))
        );

    [Theory]
    [InlineData("I", true)]
    [InlineData("new(infection)", true)]
    [InlineData("763 - S", false)]
    [InlineData("I + R", false)]
    [InlineData("total(infection)", false)]
    public void Warns_where_a_running_total_is_fitted_as_something_else(string formula, bool warns) =>
        Assert.Equal(
            warns,
            Bind(School + $"fit beta, gamma\nobserve y ~ poisson({formula})", Table(1, 3, 3, 8, 20, 31, 35))
                .Problem.Warnings.Any(warning => warning.Code == Code.RunningTotal)
        );

    private static double[][] Expected(DataBinding binding) =>
        [.. new Likelihood(binding.Problem, new SimulationOptions()).Fitted([1]).Select(fitted => fitted.Expected)];
}
