using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Search;
using Kermack.Simulation;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

public class EstimateTests
{
    private const string Counts = "\nobserve in_bed ~ poisson(I)";

    [Fact]
    public void A_normal_mean_has_Students_interval()
    {
        // The mean is 0.5, the sum of squares 17.5, and t(5) is 2.570582.
        FitResult fit = Fit(
            Still + "fit m in -inf..inf\nobserve y ~ normal(m)",
            Table(3, -2, 1, 0, 2, -1),
            new FitOptions { Measures = ["exp(m)", "-2*m"] }
        );
        double half = 2.570582 * Math.Sqrt(17.5 / 5 / 6);
        fit.Parameters["m"].Near(0.5, 0.5 - half, 0.5 + half);
        fit.Measures["exp(m)"].Near(Math.Exp(0.5), Math.Exp(0.5 - half), Math.Exp(0.5 + half), 3e-4);
        fit.Measures["-2*m"].Near(-1, -1 - (2 * half), -1 + (2 * half));
        Check.Near(4 + (6 * (Math.Log(Math.Tau * 17.5 / 6) + 1)), fit.Aic);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void A_measures_interval_is_that_of_the_same_quantity_as_a_parameter()
    {
        FitResult fit = Fit(School + "fit beta, gamma" + Counts, SchoolData, new FitOptions { Measures = ["R0()", "final(R) > 1"] });
        Estimate direct = Fit(School + "beta = ratio*gamma\nfit ratio, gamma" + Counts, SchoolData).Parameters["ratio"];
        fit.Measures["R0()"].Near(direct.Value, direct.Lower!.Value, direct.Upper!.Value);
        Assert.Equal(new Estimate(1, 1, 1), fit.Measures["final(R) > 1"]);
        Assert.Equal([Code.Overdispersed, Code.ResidualsRun], fit.Codes());
    }

    [Fact]
    public void A_product_is_known_where_its_factors_are_not()
    {
        FitResult fit = Fit(
            School + "beta = p*c, idle = 1\nfit p, c, gamma, idle" + Counts,
            SchoolData,
            new FitOptions { Measures = ["p*c", "2*p"] }
        );
        fit.Measures["p*c"].Near(1.68943459896, 1.65974795705, 1.71965433179);
        Assert.All([fit.Parameters["p"], fit.Parameters["idle"], fit.Measures["2*p"]], open => Assert.Null(open.Lower ?? open.Upper));
        Assert.Equal(
            ["idle cannot be", "p and c are no"],
            fit.Warnings.Where(warning => warning.Code == Code.NotIdentifiable).Select(warning => warning.Message[..14])
        );
    }

    [Fact]
    public void An_estimate_on_a_bound_is_named_and_its_interval_is_open_there()
    {
        // With no count in five rows the log-likelihood is -5m.
        FitResult fit = Fit(Still + "fit m\nobserve y ~ poisson(m)", Table(0, 0, 0, 0, 0));
        Assert.Equal((0, null), (fit.Parameters["m"].Value, fit.Parameters["m"].Lower));
        Check.Near(3.841459 / 10, fit.Parameters["m"].Upper!.Value, 2e-4);
        Assert.Equal([Code.OnBound], fit.Codes());

        fit = Fit(Still + "fit m in 1..4\nobserve y ~ negbin(m)", Table(5, 5, 4, 5, 5));
        Assert.Equal((4, null), (Math.Round(fit.Parameters["m"].Value, 12), fit.Parameters["k(y)"].Upper));
        Assert.Equal(double.PositiveInfinity, fit.Parameters["k(y)"].Value);
        Assert.Equal([Code.OnBound, Code.OnBound], fit.Codes());
    }

    [Fact]
    public void Rival_optima_are_named_and_the_interval_spans_both()
    {
        FitResult fit = Fit(Still + "fit m in -5..5\nobserve y ~ normal(m^2, 1)", Table(9, 9, 9, 9));
        double reach = Math.Sqrt(9 + (1.959964 / 2));
        fit.Parameters["m"].Near(3 * Math.Sign(fit.Parameters["m"].Value), -reach, reach);
        Assert.Contains(Code.SeveralOptima, fit.Codes());
    }

    [Theory]
    [InlineData("at T: beta = q*beta")]
    [InlineData("when R > 5T: beta = q*beta")]
    public void Finds_when_contact_fell_from_data_without_noise(string change)
    {
        string text = School + "beta = 0.9, gamma = 0.3, q = 0.2, T = 6.4\n" + change;
        Trajectory truth = Model.Parse(text).Simulate();
        string table = Table([.. Enumerable.Range(1, 20).Select(day => truth.Measure($"I({day})"))]);
        FitResult fit = Fit(
            text.Replace("q = 0.2, T = 6.4", "q = 0.9, T = 15", StringComparison.Ordinal)
                + "\nfit T in 1..19\nfit q, beta in 0..2\nobserve y ~ normal(I)",
            table
        );
        fit.Parameters["T"].Near(6.4, 6.4, 6.4);
        fit.Parameters["q"].Near(0.2, 0.2, 0.2);
    }

    [Fact]
    public void Values_that_run_off_along_a_ridge_are_named()
    {
        // A straight line is the limit of a*(1 - exp(-b*t)) as a grows and b shrinks.
        FitResult fit = Fit(
            Still + "fit a, b\nobserve y ~ normal(a*(1 - exp(-b*t)), 0.1)",
            Table(1, 2, 3, 4, 5),
            new FitOptions { Measures = ["a*b"] }
        );
        Assert.Equal((null, null), (fit.Parameters["a"].Upper, fit.Parameters["b"].Lower));
        Assert.InRange(fit.Parameters["a"].Lower!.Value, 10, 100);
        Check.Near(1, fit.Measures["a*b"].Value, 0.01);
        Assert.Contains(fit.Codes(), code => code is Code.OnBound or Code.NotIdentifiable);
    }

    [Fact]
    public void Finds_a_scale_that_is_far_from_its_guess()
    {
        Trajectory truth = Model.Parse(School + "beta = 0.9, gamma = 0.6").Simulate();
        string table = Table([.. Enumerable.Range(1, 30).Select(day => 200 + (1e5 * truth.Measure($"I({day})")))]);
        Fit(School + "fit beta, gamma, rho, base\nobserve y ~ lognormal(base + rho*I, 1e-6)", table).Parameters["rho"].Near(1e5, 1e5, 1e5);
    }

    [Theory]
    [InlineData("negbin(m, 100)", Code.Overdispersed)]
    [InlineData("normal(m, 1)", Code.Overdispersed)]
    [InlineData("normal(m)", Code.ResidualsRun)]
    public void Warns_where_the_rows_do_not_scatter_as_the_model_says(string noise, string code) =>
        Assert.Contains(
            code,
            Fit(Still + $"fit m\nobserve y ~ {noise}", Table([.. Enumerable.Range(0, 30).Select(day => (double)day * (30 - day))])).Codes()
        );

    [Fact]
    public void Converges_on_a_kink()
    {
        // The cost is least at m = 2, where its slope jumps from below zero to above.
        FitResult fit = Fit(Still + "fit m in 0.5..9\nfit a in -9..9\nobserve y ~ normal(abs(m - 2) + 1 + a*(t - 2), 1)", Table(-1, 0, 1));
        Check.Near(2, fit.Parameters["m"].Value, 1e-5);
        Check.Near(1, fit.Parameters["a"].Value, 1e-4);
    }

    [Fact]
    public void A_search_that_is_cut_short_gives_no_result()
    {
        Objective objective = ObjectiveOf(School + "fit beta, gamma" + Counts, SchoolData);
        Optimum Search(int steps, double start) => new TrustRegion(objective.At) { MostSteps = steps }.Minimise([start, -1], objective.Box);
        (Optimum unfinished, Optimum finished) = (Search(2, 0), Search(100, 0));
        Assert.Equal((false, true), (unfinished.HasConverged, finished.HasConverged));
        Assert.Null(new Searches([unfinished, finished with { Point = finished.Point with { Cost = unfinished.Cost + 1 } }]).Best);
    }

    [Theory]
    [InlineData("fit m", "1", Code.NothingToFit)]
    [InlineData("fit m\nobserve y ~ negbin(m)", "1.5", Code.ImpossibleCount)]
    [InlineData("fit m\nobserve y ~ lognormal(m)", "0", Code.ImpossibleCount)]
    [InlineData("fit m\nobserve y ~ binomial(5, m)", "6", Code.ImpossibleCount)]
    [InlineData("fit m\nobserve y ~ poisson(m*(t - 2)^2)", "3", Code.NoLikelihood)]
    [InlineData("fit m\nobserve y ~ poisson(-m - 1)", "3", Code.NoLikelihood)]
    [InlineData("fit m, n\nobserve y ~ normal(m + n*t)", "3", Code.TooFewRows)]
    public void Refuses(string lines, string second, string code)
    {
        Diagnostic error = Check.Refusal(() => Fit(Still + "m = 1\n" + lines, $"t,y\n1,2\n2,{second}\n"));
        Assert.Equal(code, error.Code);
        Assert.True(code != Code.ImpossibleCount || error.Place!.Line == 3);
    }

    [Fact]
    public void A_fitted_initial_value_may_not_break_a_stated_total() =>
        Assert.Equal(
            Code.UnequalSides,
            Check.Refusal(() => Fit(School + "S + I + R = N = 763\nfit beta, gamma, I(0)" + Counts, SchoolData)).Code
        );
}
