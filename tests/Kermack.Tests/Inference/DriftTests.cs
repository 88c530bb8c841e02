using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Gradients;
using Kermack.Inference.Latent;
using Kermack.Inference.Search;
using Kermack.Simulation;
using Kermack.Stochastic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

/// <summary>Fits of models whose events draw. The linear ones are checked against the joint normal distribution of their rows.</summary>
public class DriftTests
{
    private const string Walk = "X' = 0, X(0) = 10, s = 1, e = 2\nevery 1: X ~ normal(X, s)\n";
    private const string Seen = "\nobserve y ~ normal(X, e)";
    private const string Epidemic =
        "inf: S -> I @ b*exp(x)*S*I/1e5\nI -> R @ I/4\nS(0) = 1e5 - I(0), I(0) = 30, R(0) = 0, b = 0.33, x = 0, s = 0.15, k = 30\n"
        + "fit b in 0.1..1\nfit s in 0.01..1\nobserve y ~ negbin(0.5*new(inf), k)\n";
    private const string Weeks = "t,y\n7,41\n14,90\n21,230\n28,310\n35,270\n42,190\n49,260\n56,520\n63,800\n70,640\n";

    private static readonly double[] Rows = Walked(30);

    [Theory]
    [InlineData(1)]
    [InlineData(0.4)]
    public void A_walk_that_may_revert_has_its_exact_likelihood(double memory)
    {
        FitResult fit = Fit(
            $"X' = 0, X(0) = 10, e = 2\nevery 1: X ~ normal({memory}*X, 1.3)" + Seen,
            Table(Rows),
            new() { Evaluate = true }
        );
        double Covariance(int i, int j) =>
            Enumerable.Range(1, Math.Min(i, j)).Sum(k => 1.69 * Math.Pow(memory, i + j - (2 * k))) + (i == j ? 4 : 0);
        Check.Near(LogDensity(Rows, i => 10 * Math.Pow(memory, i), Covariance), fit.LogLikelihood, 1e-9);
    }

    // The rate is a walk that moves every 3 days, and each row is what flowed in 2. So periods and draws straddle each other.
    [Fact]
    public void Rows_of_new_cases_may_straddle_draws()
    {
        string table = "t,y\n" + string.Concat(Rows.Select((value, at) => $"{2 * (at + 1)},{value:R}\n"));
        FitResult fit = Fit("in: -> X @ x\nX(0) = 0, x = 5\nevery 3: x ~ normal(x, 0.7)\nobserve y ~ normal(new(in), 2)", table);
        static double Effect(int row, int draw) => Math.Clamp((2 * row) - (3 * draw), 0, 2);
        static double Covariance(int i, int j) => Enumerable.Range(1, 20).Sum(k => 0.49 * Effect(i, k) * Effect(j, k)) + (i == j ? 4 : 0);
        Check.Near(LogDensity(Rows, _ => 10, Covariance), fit.LogLikelihood, 1e-8);
    }

    [Fact]
    public void Draws_of_one_event_and_of_several_add_up()
    {
        const string Text =
            "X' = 0, X(0) = 10, u = 0, v = 0, w = 0\nat 0: w ~ normal(0, 3)\nevery 1: u ~ normal(u, 1), v ~ normal(0, 1.5)\n"
            + "observe y ~ normal(X + u + v + w, 1)";
        Check.Near(
            LogDensity(Rows, _ => 10, (i, j) => 9 + Math.Min(i, j) + (i == j ? 3.25 : 0)),
            Fit(Text, Table(Rows)).LogLikelihood,
            1e-9
        );
    }

    [Fact]
    public void The_drift_has_the_estimate_and_the_interval_of_the_exact_likelihood()
    {
        Estimate found = Fit(Walk + "fit s" + Seen, Table(Rows)).Parameters["s"];
        double best = Brent.FindRoot(s => OfWalk(s + 1e-5, 2) - OfWalk(s - 1e-5, 2), 0.2, 5);
        double End(double from, double to) => Brent.FindRoot(s => OfWalk(best, 2) - OfWalk(s, 2) - 1.920729, from, to);
        Check.Near(best, found.Value, 1e-3);
        found.Near(best, End(0.01, best), End(best, 20), 5e-3);
    }

    [Fact]
    public void A_deviation_that_is_left_out_is_estimated_beside_the_drift()
    {
        FitResult fit = Fit(Walk + "observe y ~ normal(X)\nfit s", Table(Rows));
        (double s, double e) = (fit.Parameters["s"].Value, fit.Parameters["sd(y)"].Value);
        Check.Near(OfWalk(s, e), fit.LogLikelihood, 1e-9);
        Assert.All(new[] { 0.99, 1.01 }, factor => Assert.True(Math.Max(OfWalk(factor * s, e), OfWalk(s, factor * e)) < fit.LogLikelihood));
    }

    [Fact]
    public void Data_without_drift_say_so()
    {
        FitResult fit = Fit(Walk + "fit s" + Seen, Table([.. Enumerable.Range(0, 20).Select(at => at % 2 == 0 ? 8.5 : 11.5)]));
        Assert.Equal((0, null), (fit.Parameters["s"].Value, fit.Parameters["s"].Lower));
        Assert.Contains(Code.OnBound, fit.Codes());
    }

    // For one count with the mean exp(x), Laplace's formula is at the root of y - exp(x) = (x - m)/s².
    [Fact]
    public void A_count_has_the_value_of_Laplaces_formula()
    {
        double x = Brent.FindRoot(x => 40 - Math.Exp(x) - ((x - 2) / 0.25), 0, 9, 1e-13);
        double expected = Poisson.PMFLn(Math.Exp(x), 40) + Normal.PDFLn(2, 0.5, x) + (Math.Log(2 * Math.PI / (Math.Exp(x) + 4)) / 2);
        Check.Near(expected, Fit(Still + "m = 1\nat 0.5: m ~ lognormal(2, 0.5)\nobserve y ~ poisson(m)", Table(40)).LogLikelihood, 1e-4);
    }

    [Fact]
    public void A_forecast_goes_on_drawing()
    {
        (double mean, double variance) = (10, 0);
        foreach (double row in Rows)
        {
            double gain = (variance + 1) / (variance + 5);
            (mean, variance) = (mean + (gain * (row - mean)), 4 * gain);
        }

        Forecast forecast = Fit(Walk + Seen, Table(Rows)).Forecast(20);
        foreach (int ahead in new[] { 1, 20 })
        {
            (double deviation, var found) = (Math.Sqrt(variance + ahead + 4), forecast.Rows[ahead - 1].Quantiles);
            Check.Near(mean, found[0.5], 0, 0.15 * deviation);
            Check.Near(2 * 1.6449 * deviation, found[0.95] - found[0.05], 0.07);
        }
    }

    [Fact]
    public void The_posterior_of_the_drift_is_that_of_the_exact_likelihood()
    {
        FitResult fit = Fit(Walk + "fit s ~ halfnormal(2)" + Seen, Table(Rows), new() { Bayes = true, Samples = 500 });
        double[] grid = [.. Enumerable.Range(0, 200).Select(at => (at + 0.5) / 40)],
            weights = Array.ConvertAll(grid, s => Math.Exp(OfWalk(s, 2) - (s * s / 8)));
        double mean = Vectors.Dot(grid, weights) / weights.Sum(),
            deviation = Math.Sqrt(grid.Zip(weights).Sum(each => Math.Pow(each.First - mean, 2) * each.Second) / weights.Sum());
        PosteriorSummary found = fit.Parameters["s"].Posterior!;
        Check.Near(mean, found.Mean, 0, 0.1 * deviation);
        Check.Near(deviation, found.StandardDeviation, 0.08);
        Assert.Equal(0, fit.Chains!.Sum(chain => chain.Divergences));
    }

    [Theory]
    [InlineData("every 7: x ~ normal(0.8*x, s)")]
    [InlineData("every 5: x ~ student(4, x, s)")]
    [InlineData("q = 1\nevery 7: q ~ gamma(1/s^2, 1/s^2)\nevery 7 from 7.5: x = log(q)")]
    [InlineData("every 7: I ~ lognormal(log(I), s), x ~ uniform(-s, s)")]
    [InlineData("T = 9.1\nfit T in 8..11\nevery T: x ~ normal(x, s)\nwhen R > 1500: b ~ lognormal(log(b), s)")]
    [InlineData("every 7: x ~ normal(x, s)\nfit I(0) ~ lognormal(log(100b), s)\nfit k in 100s..90")]
    public void The_marginal_and_the_joint_cost_have_their_gradients(string lines)
    {
        Objective objective = ObjectiveOf(Epidemic + lines, Weeks, new SimulationOptions { RelativeTolerance = 1e-11 });
        Point marginal = objective.At([.. objective.Axes.Select(axis => axis.Coordinate(axis.Guess))]);
        Assert.NotNull(marginal.Mode);
        HasGradient(at => objective.At(at), marginal.At, 3e-3, 0.02);

        var joint = new GuidedDensity(objective, marginal.Mode);
        HasGradient(
            joint.At,
            [.. marginal.Mode.Axes.Select(value => 1.02 * value), .. Enumerable.Range(1, joint.Noises).Select(at => Math.Sin(at))],
            1e-6,
            1e-3
        );
    }

    [Theory]
    [InlineData(1e-4, 0.1)]
    [InlineData(3000, 0.9)]
    public void The_likeliest_path_is_found_from_a_run_that_misses_by_far(double infected, double rate)
    {
        string text = Epidemic + "every 7: x ~ normal(x, s)";
        Objective objective = ObjectiveOf(text.Replace("I(0) = 30", $"I(0) = {infected:R}", StringComparison.Ordinal), Weeks);
        Mode? mode = objective.AtAxes([rate, 0.5], Wanted.None).Mode;
        Assert.NotNull(mode);
        Check.Near(640, objective.Likelihood.Fitted(mode.Run.Values)[0].Centres[^1], 0.5);
    }

    [Fact]
    public void Results_do_not_depend_on_the_threads()
    {
        double[] With(int threads) =>
            Fit(Epidemic + "every 7: x ~ normal(x, s)", Weeks, new() { Threads = threads }) is var fit
                ? [fit.LogLikelihood, fit.Parameters["s"].Upper!.Value, .. fit.Forecast(14).Rows[1].Quantiles.Values]
                : [];
        Assert.Equal(With(1), With(3));
    }

    [Fact]
    public void The_fitted_model_runs_along_the_likeliest_path()
    {
        FitResult fit = Fit(Walk + Seen, Table(Rows));
        Check.Near(fit.Series[0].Centres[^1], fit.Model.Simulate(until: 40).Measure("final(X)"), 1e-12);
    }

    [Fact]
    public void What_a_recorded_run_cannot_follow_is_refused() =>
        Assert.Equal(Code.UnfollowedDraws, Check.Refusal(() => Fit(Walk + "when X > 12, after 2: X = 3" + Seen, Table(Rows))).Code);

    private static double[] Walked(int count)
    {
        (var random, double level) = (new RandomStream(5, 0), 10);
        return [.. Enumerable.Range(0, count).Select(_ => (level += 1.2 * random.NextNormal()) + (2 * random.NextNormal()))];
    }

    private static double OfWalk(double s, double e) =>
        LogDensity(Rows, _ => 10, (i, j) => (s * s * Math.Min(i, j)) + (i == j ? e * e : 0));

    // Rows count from 1.
    private static double LogDensity(double[] rows, Func<int, double> mean, Func<int, int, double> covariance)
    {
        var factor = Matrix<double>.Build.Dense(rows.Length, rows.Length, (i, j) => covariance(i + 1, j + 1)).Cholesky();
        var away = Vector<double>.Build.Dense(rows.Length, i => rows[i] - mean(i + 1));
        return -((away * factor.Solve(away)) + factor.DeterminantLn + (rows.Length * Math.Log(2 * Math.PI))) / 2;
    }

    private static void HasGradient(Func<double[], Point> cost, double[] at, double step, double tolerance)
    {
        double[] gradient = cost(at).Gradient;
        for (int k = 0; k < at.Length; k++)
        {
            double Cost(double by) => cost([.. at.Select((each, other) => other == k ? each + by : each)]).Cost;
            Check.Near((Cost(step) - Cost(-step)) / (2 * step), gradient[k], tolerance, tolerance);
        }
    }
}
