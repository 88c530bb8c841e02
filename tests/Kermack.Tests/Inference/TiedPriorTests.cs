using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Modeling;
using MathNet.Numerics.Distributions;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

/// <summary>Priors in each kind of fit, and priors and bounds that follow other fitted values.</summary>
public class TiedPriorTests
{
    // The eight schools of Rubin (1981), whose posterior is the usual example of a funnel.
    private static readonly double[] Effects = [28, 8, -3, 7, -1, 1, 18, 12];
    private static readonly double[] Errors = [15, 10, 16, 11, 9, 11, 10, 18];

    [Fact]
    public void A_plain_fit_names_the_priors_that_it_leaves_out_and_map_uses_them()
    {
        const string Text = Still + "fit m ~ gamma(3, 2)\nobserve y ~ poisson(m)";
        (FitResult plain, FitResult map) = (Fit(Text, Table(2, 0, 4)), Fit(Text, Table(2, 0, 4), new() { Map = true }));
        Check.Near(2, plain.Parameters["m"].Value, 1e-4);
        Assert.Equal([Code.PriorsLeftOut], plain.Codes());
        Check.Near(8 / 5.0, map.Parameters["m"].Value, 1e-4);
        Check.Near(Poisson.PMFLn(1.6, 2) + Poisson.PMFLn(1.6, 0) + Poisson.PMFLn(1.6, 4), map.LogLikelihood, 1e-4);
        Assert.Empty(map.Codes());
    }

    // Alone, a would be 2 and b 4. Held to b <= a they meet at 3, and each row has the variance 1.
    [Theory]
    [InlineData("fit a in 0..10\nfit b in 0..a")]
    [InlineData("fit b in 0..10\nfit a in b..inf")]
    [InlineData("fit a in 0..10\nfit b in -inf..a")]
    public void A_bound_that_follows_holds_the_estimates_together(string lines)
    {
        FitResult fit = Fit(
            Still + "a = 1, b = 0.5\n" + lines + "\nobserve y ~ normal(a, 1)\nobserve z ~ normal(b, 1)",
            "t,y,z\n1,2,4\n2,2,4"
        );
        Check.Near(3, fit.Parameters["a"].Value, 1e-4);
        fit.Parameters["b"].Near(3, 3 - 0.97998, 3 + 0.97998, 1e-3);
        Assert.Contains(fit.Warnings, warning =>
            warning.Code == Code.OnBound && warning.Message.Contains("bound, 3", StringComparison.Ordinal)
        );
    }

    // With no data, a keeps its own prior, and b is uniform below it.
    [Fact]
    public void A_bound_that_follows_is_a_conditional_prior()
    {
        FitResult fit = Fit(
            Still + "fit a in 0..1\nfit b in 0..a\nobserve y ~ normal(a + b, 1e4)",
            Table(1),
            new() { Bayes = true, Samples = 2500 }
        );
        Check.Near(0.5, fit.Parameters["a"].Posterior!.Mean, 0.03);
        Check.Near(0.25, fit.Parameters["b"].Posterior!.Mean, 0.05);
    }

    // With one row of known error e for each group, the rows are normal about m with the variance tau² + e².
    [Fact]
    public void A_plain_fit_integrates_tied_values_out()
    {
        FitResult fit = Schools(_ => 4, "fit m in -inf..inf\nfit tau", new FitOptions());
        (double mean, double variance) = (Effects.Average(), Effects.Average(each => each * each) - Math.Pow(Effects.Average(), 2));
        Check.Near(mean, fit.Parameters["m"].Value, 1e-3);
        Check.Near(Math.Sqrt(variance - 16), fit.Parameters["tau"].Value, 1e-3);
        Check.Near(mean + ((28 - mean) * (1 - (16 / variance))), fit.Parameters["b[1]"].Value, 1e-3);
        Check.Near(Effects.Sum(each => Normal.PDFLn(mean, Math.Sqrt(variance), each)), fit.LogLikelihood, 1e-6);
        Check.Near(4 - (2 * fit.LogLikelihood), fit.Aic, 1e-12);
        Assert.InRange(fit.Parameters["b[1]"].Upper!.Value - fit.Parameters["b[1]"].Lower!.Value, 13, 17);
        Assert.Empty(fit.Codes());
    }

    // The rows scatter less than their errors, so the estimate is zero. The weak prior is then centred two below the interval's end.
    [Fact]
    public void A_deviation_that_is_estimated_as_zero_does_not_close_the_bands()
    {
        FitResult[] fits =
        [
            .. Enumerable.Range(1, 6).Select(seed => Schools(_ => 15, "m = 0, tau = 1\nfit tau", new() { Seed = (ulong)seed })),
        ];
        FitResult fit = fits[0];
        double centre = Math.Log(fit.Parameters["tau"].Upper!.Value) - 2;
        double Density(double tau) =>
            Math.Exp(Effects.Sum(y => Normal.PDFLn(0, double.Hypot(tau, 15), y)) - (Math.Pow(Math.Log(tau) - centre, 2) / 8));
        double[] grid = [.. Enumerable.Range(1, 2000).Select(at => at / 25.0)];
        int position = fit.Problem.Unknowns.Index().First(each => each.Item.Name == "tau").Index;
        Check.Near(
            grid.Sum(tau => tau * Density(tau)) / grid.Sum(Density),
            fits.SelectMany(each => each.Plausible.Draws).Average(draw => draw[position]),
            0.1
        );
    }

    // Weak data call for the non-centred form, and strong data for the centred one.
    [Theory]
    [InlineData(1)]
    [InlineData(0.01)]
    public void A_funnel_samples_well_whatever_the_data(double factor)
    {
        FitResult fit = Schools(at => factor * Errors[at], "fit m ~ normal(0, 10)\nfit tau ~ halfnormal(10)", new() { Bayes = true });
        (double mass, double ofTau, double ofFirst) = (0, 0, 0);
        for (double tau = 0.05; tau < 60; tau += 0.1)
        {
            for (double m = -40; m < 50; m += 0.25)
            {
                double weight = Math.Exp(
                        Effects.Select((y, at) => Normal.PDFLn(m, double.Hypot(tau, factor * Errors[at]), y)).Sum()
                            - (((m * m) + (tau * tau)) / 200)
                    ),
                    trust = tau * tau / ((tau * tau) + Math.Pow(factor * Errors[0], 2));
                (mass, ofTau, ofFirst) = (mass + weight, ofTau + (weight * tau), ofFirst + (weight * double.Lerp(m, Effects[0], trust)));
            }
        }

        (PosteriorSummary spread, PosteriorSummary first) = (fit.Parameters["tau"].Posterior!, fit.Parameters["b[1]"].Posterior!);
        Check.Near(ofTau / mass, spread.Mean, 0, 0.08 * spread.StandardDeviation);
        Check.Near(ofFirst / mass, first.Mean, 0, 0.08 * first.StandardDeviation);
        Assert.True(spread.EffectiveSamples > 1000, $"{spread.EffectiveSamples}");
        Assert.Empty(fit.Codes());
    }

    // The counts are negative binomial about the shared mean, whose estimate is then their average. Laplace's method is close to that.
    [Fact]
    public void A_tied_prior_may_be_of_any_family()
    {
        const string Text = Still + "index i in 1..3\nfit m\nfit b[i] ~ gamma(20, 20/m)\nobserve y[i] ~ poisson(b[i])";
        FitResult fit = Fit(Text, "t,y[1],y[2],y[3]\n1,80,100,150");
        Check.Near(110, fit.Parameters["m"].Value, 3e-3);
        Check.Near(new[] { 80, 100, 150 }.Sum(y => NegativeBinomial.PMFLn(20, 20 / 130.0, y)), fit.LogLikelihood, 1e-3);
    }

    [Fact]
    public void A_circle_of_bounds_is_named() =>
        Assert.Contains(
            Code.CircularPrior,
            Fit(Still + "a = 2, b = 1\nfit a in b..9\nfit b in 0..a\nobserve y ~ normal(a + b*t, 1)", Table(4, 5, 6)).Codes()
        );

    [Theory]
    [InlineData("fit m\nobserve y ~ poisson(m)")]
    [InlineData("m = 7\nfit m in 0..1\nobserve y ~ poisson(m)")]
    [InlineData("observe y ~ negbin(x)")]
    public void Evaluating_needs_the_models_own_values(string lines) =>
        Assert.Equal(Code.NoOwnValue, Check.Refusal(() => Fit(Still + lines, Table(1, 2), new() { Evaluate = true })).Code);

    [Fact]
    public void Evaluating_makes_no_search() =>
        Check.Near(
            Poisson.PMFLn(7, 1) + Poisson.PMFLn(7, 2),
            Fit(Still + "m = 7\nfit m\nobserve y ~ poisson(m)", Table(1, 2), new() { Evaluate = true }).LogLikelihood,
            1e-12
        );

    // From SciPy: norm.isf(norm.sf(score)/2).
    [Theory]
    [InlineData(0, 0, 0.6744897501960817)]
    [InlineData(0, 20, 20.03454167651402)]
    public void A_cut_prior_keeps_its_figures_far_into_the_tail(double lower, double score, double expected) =>
        Check.Near(expected, new Prior(PriorKind.Normal, 0, 1).Within(lower, double.PositiveInfinity).AtScore(score), 1e-9);

    private static FitResult Schools(Func<int, double> error, string lines, FitOptions options) =>
        Fit(
            Still
                + $"index i in 1..8\n{string.Concat(Effects.Select((_, at) => $"e[{at + 1}] = {error(at):R}\n"))}{lines}\n"
                + "fit b[i] ~ normal(m, tau)\nobserve y[i] ~ normal(b[i], e[i])",
            $"t,{string.Join(',', Effects.Select((_, at) => $"y[{at + 1}]"))}\n1,{string.Join(',', Effects)}",
            options
        );
}
