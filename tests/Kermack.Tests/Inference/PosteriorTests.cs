using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Forecasts;
using Kermack.Inference.Sampling;
using Kermack.Questions;
using Kermack.Reports.Fits;
using Kermack.Stochastic;
using MathNet.Numerics.Distributions;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

public class PosteriorTests
{
    private static readonly FitOptions Bayes = new() { Bayes = true, Samples = 2500 };

    // The counts are 2, 0 and 3. The posteriors are gamma(7, 4), beta(7, 28), beta(6, 26) and a normal of precision 4.
    [Theory]
    [InlineData("fit m ~ gamma(2, 1)\nobserve y ~ poisson(m)", 1.75, 0.661438)]
    [InlineData("fit m ~ beta(2, 3)\nobserve y ~ binomial(10, m)", 0.2, 0.0666667)]
    [InlineData("fit m in 0..1\nobserve y ~ binomial(10, m)", 0.1875, 0.0679447)]
    [InlineData("fit m ~ normal(-5, 1)\nobserve y ~ normal(m, 1)", 0, 0.5)]
    public void Matches_a_conjugate_posterior(string lines, double mean, double deviation)
    {
        FitResult fit = Fit(Still + lines, Table(2, 0, 3), Bayes);
        PosteriorSummary found = fit.Parameters["m"].Posterior!;
        Check.Near(mean, found.Mean, 0, 0.06 * deviation);
        Check.Near(deviation, found.StandardDeviation, 0.05);
        Assert.DoesNotContain(fit.Codes(), code => code is Code.ChainsDisagree or Code.FewSamples or Code.Divergences);
    }

    [Fact]
    public void Says_when_chains_sit_in_different_modes() =>
        Assert.Contains(
            Code.ChainsDisagree,
            Fit(Still + "fit m in -5..5\nobserve y ~ normal(m^2, 0.1)", Table(9, 9, 9), Bayes with { Samples = 100 }).Codes()
        );

    [Fact]
    public void Counts_divergences_at_a_wall() =>
        Assert.Contains(
            Code.Divergences,
            Fit(Still + "fit m in -5..5\nobserve y ~ poisson(m)", Table(0, 0, 1), Bayes with { Samples = 100 }).Codes()
        );

    [Fact]
    public void Needs_a_prior() =>
        Assert.Equal(Code.NoPrior, Check.Refusal(() => Fit(Still + "fit m\nobserve y ~ poisson(m)", Table(1), Bayes)).Code);

    [Fact]
    public void An_autoregression_is_worth_its_known_share_of_draws()
    {
        var random = new RandomStream(1, 0);
        double[] draws = new double[40_000];
        for (int at = 1; at < draws.Length; at++)
        {
            draws[at] = (0.6 * draws[at - 1]) + random.NextNormal();
        }

        PosteriorSummary summary = ChainSummary.Of(draws, 4).Posterior!;
        Check.Near(draws.Length * 0.4 / 1.6, summary.EffectiveSamples, 0.1);
        Assert.InRange(summary.RHat, 0.999, 1.002);

        // One chain with the same centre and a wider spread shows only in the folded draws.
        Assert.True(ChainSummary.Of([.. draws.Select((draw, at) => at < 10_000 ? 3 * draw : draw)], 4).Posterior!.RHat > 1.1);
    }

    [Fact]
    public void A_forecast_of_least_squares_has_Students_prediction_interval()
    {
        var report = new FitAnswer(
            "",
            Bind(Still + "fit m in -100..100\nobserve y ~ normal(m)", Table(3, -2, 1, 0, 2, -1)),
            new FitOptions(),
            forecastEnd: 26
        );
        double half = 2.570582 * Math.Sqrt(3.5 * 7 / 6);
        Prediction prediction = report.Forecasts[0].Series[0];
        Assert.Equal(Enumerable.Range(7, 20).Select(time => (double)time), prediction.Series.Times);
        Check.Near(0.5 + half, prediction.At(0.975).Average(), 0, 0.07 * half);
        Check.Near(0.5 - half, prediction.At(0.025).Average(), 0, 0.07 * half);
    }

    [Fact]
    public void A_forecast_of_counts_carries_both_uncertainties_and_a_scenario_begins_at_the_last_row()
    {
        const string Text =
            "births: -> x @ m*f\nx(0) = 0, f = 1\nfit m ~ gamma(1, 1)\nobserve y ~ poisson(new(births))\n"
            + "scenario stop: m = 0\nscenario fade: f = max(0, 3 - t)\nscenario late: at 4: m = 0\nscenario past: at 1: m = 0";
        FitOptions options = Bayes with { Measures = ["final(x)"] };
        var report = new FitAnswer("", Bind(Text, Table(200, 199)), options, forecastEnd: 5, ["stop", "fade", "late"]);

        // The rate is gamma(400, 3), so a new count is negative binomial. Its deviation is 13.3; Poisson's alone would be 11.5.
        double[] baseline = report.Forecasts[0].Series[0].At(0.975);
        Check.Near(Enumerable.Range(0, 300).First(count => NegativeBinomial.CDF(400, 0.75, count) >= 0.975), baseline.Average(), 0, 1.5);
        Assert.Equal([0, 0, 0], report.Forecasts[1].Series[0].At(0.975));
        Assert.Equal([baseline[0], baseline[1], 0], report.Forecasts[3].Series[0].At(0.975));
        Assert.All(report.Forecasts.Zip([5, 2, 2.5, 4]), pair =>
            Check.Near(pair.Second * Gamma.InvCDF(400, 3, 0.5), pair.First.Measures["final(x)"].Value, 0.01)
        );
        Assert.Equal(Code.BadForecast, Check.Refusal(() => new FitAnswer("", Bind(Text, Table(200, 199)), options, 5, ["past"])).Code);
    }
}
