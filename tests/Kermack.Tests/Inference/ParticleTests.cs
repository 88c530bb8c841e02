using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Particles;
using Kermack.Questions;
using Kermack.Stochastic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

/// <summary>Fits whose likelihood comes from particles, against the master equation of an outbreak among twelve and against closed forms.</summary>
public class ParticleTests
{
    private const int People = 12;
    private const string Sir = "inf: S -> I @ beta*S*I/12\nI -> R @ gamma*I\nS(0) = 11, I(0) = 1, R(0) = 0, beta = 1.5, gamma = 0.4\n";
    private const string Ill = "\nobserve y ~ binomial(I, 0.7)";
    private const string Decay = "out: X -> Y @ k*X\nX(0) = 40, Y(0) = 0, k = 0.2\n";

    private static readonly int[] Rows = [1, 3, 4, 2, 2, 1];
    private static readonly string Outbreak = Table([.. Rows.Select(row => (double)row)]);
    private static readonly FitOptions Exact = new() { Stochastic = ChanceMethod.Exact };
    private static readonly FitOptions Evaluated = Exact with { Evaluate = true, Particles = 5000 };

    // With 20 particles the log-likelihood is far too low on average, but the likelihood itself must be right.
    [Fact]
    public void The_estimate_of_the_likelihood_is_unbiased()
    {
        ParticleFilter filter = new ParticleSetting(ObjectiveOf(Sir + Ill, Outbreak), Exact).NewFilter();
        double exact = OfIll(1.5, 0.4);
        double[] ratios = [.. Enumerable.Range(0, 8000).Select(seed => Math.Exp(filter.LogLikelihood([], 20, (ulong)seed) - exact))];
        double error = ratios.StandardDeviation() / Math.Sqrt(ratios.Length);
        Assert.InRange(error, 0.003, 0.012);
        Check.Near(1, ratios.Average(), 0, 3 * error);
        Assert.True(ratios.Average(Math.Log) < -0.1);
    }

    [Theory]
    [InlineData("observe y ~ poisson(new(inf) + 0.2)", 1)]
    [InlineData("observe y ~ poisson(new(I) + 0.2)", 1)]
    [InlineData("observe y ~ poisson(new(beta*S*I/12) + 0.2)", 1)]
    [InlineData("half = 0.5\nobserve y ~ poisson(2*new(half*inf) + 0.2)", 1)]
    [InlineData("at 2: beta = beta/3\nobserve y ~ poisson(new(inf) + 0.2)", 3)]
    [InlineData("when t >= 2: beta = beta/3\nobserve y ~ poisson(new(inf) + 0.2)", 3)]
    public void New_cases_are_counted_through_events(string lines, double cut)
    {
        FitResult fit = Fit(Sir + lines, Outbreak, Evaluated);
        Agrees(
            MasterEquation.LogLikelihood(
                People,
                day => day < 2 ? 1.5 : 1.5 / cut,
                0.4,
                (day, infected, _) => Poisson.PMF(infected + 0.2, Rows[day]),
                6
            ),
            fit
        );
        Check.Near(fit.LogLikelihood, fit.Filter!.Conditionals.Sum(), 1e-12);
        Assert.Empty(fit.Codes());
    }

    // Each of 40 leaves by time t with the chance 1 - exp(-∫k). A leap is exact for that too, where the rate is level within it.
    [Theory]
    [InlineData("k*X", ChanceMethod.Exact, 0.4, 0.8)]
    [InlineData("k*X", ChanceMethod.Leap, 0.4, 0.8)]
    [InlineData("if(t < 1, k, 2k)*X", ChanceMethod.Exact, 0.6, 1.4)]
    [InlineData("if(t < 1, k, 2k)*X", ChanceMethod.Leap, 0.6, 1.4)]
    [InlineData("k*t*X", ChanceMethod.Exact, 0.4, 1.6)]
    public void Every_simulator_moves_particles(string rate, ChanceMethod method, double first, double second)
    {
        FitOptions options = Evaluated with { Stochastic = method, Leap = method == ChanceMethod.Leap ? 0.3 : null };
        Agrees(
            Binomial.PMFLn(Math.Exp(-first), 40, 25) + Binomial.PMFLn(Math.Exp(first - second), 25, 12),
            Fit(Decay.Replace("k*X", rate, StringComparison.Ordinal) + "observe y ~ binomial(X, 1)", "t,y\n2,25\n4,12", options)
        );
    }

    [Fact]
    public void Particles_of_the_equations_agree_with_Laplaces_method_where_that_is_exact()
    {
        const string Text = "in: -> X @ x\nX(0) = 0, x = 2\nevery 1.5: x ~ normal(0.5*x + 1, 0.7)\nobserve y ~ normal(new(in), 1)";
        Agrees(Fit(Text, Outbreak).LogLikelihood, Fit(Text, Outbreak, new() { Evaluate = true, Particles = 2000 }));
    }

    // With Gamma(2, 4) for the rate, each survives a day with the chance u = exp(-k), and the moments of u are (4/(4 + j))².
    [Fact]
    public void Particles_draw_as_well_as_jump()
    {
        double expected = 10 * Enumerable.Range(0, 3).Sum(j => Math.Pow(-1, j) * (j == 1 ? 2 : 1) * Math.Pow(4.0 / (7 + j), 2));
        Agrees(
            Math.Log(expected),
            Fit("X -> @ k*X\nX(0) = 5, k = 1\nat 0: k ~ gamma(2, 4)\nobserve y ~ binomial(X, 1)", Table(3), Evaluated)
        );
    }

    [Fact]
    public void Iterated_filtering_finds_the_maximum_and_its_profile()
    {
        FitResult fit = Fit(Sir + "fit beta in 0.1..20\nfit gamma in 0.02..3" + Ill, Outbreak, Exact);
        static double Profile(double gamma)
        {
            (double from, double to) = (Math.Log(0.1), Math.Log(20));
            while (to - from > 0.04)
            {
                (double left, double right) = (double.Lerp(from, to, 0.45), double.Lerp(from, to, 0.55));
                (from, to) = OfIll(Math.Exp(left), gamma) < OfIll(Math.Exp(right), gamma) ? (left, to) : (from, right);
            }

            return OfIll(Math.Exp((from + to) / 2), gamma);
        }

        Estimate found = fit.Parameters["gamma"];
        double peak = Enumerable.Range(-3, 7).Max(step => Profile(found.Value * Math.Pow(1.06, step)));
        Check.Near(peak, OfIll(fit.Parameters["beta"].Value, found.Value), 0, 0.05);
        Check.Near(peak, fit.LogLikelihood, 0, 0.1);
        Assert.All(new[] { found.Lower, found.Upper }, end => Assert.InRange(peak - Profile(end!.Value), 1.7, 2.3));
    }

    [Fact]
    public void Particle_MCMC_matches_the_exact_posterior()
    {
        FitResult fit = Fit(Sir + "fit beta ~ lognormal(0, 0.7)" + Ill, Outbreak, Exact with { Bayes = true, Particles = 30 });
        double[] grid = [.. Enumerable.Range(-15, 36).Select(at => Math.Exp(at / 10.0))],
            weights = Array.ConvertAll(grid, beta => Math.Exp(OfIll(beta, 0.4) - (Math.Pow(Math.Log(beta) / 0.7, 2) / 2)));
        double mean = Vectors.Dot(grid, weights) / weights.Sum(),
            deviation = Math.Sqrt(grid.Zip(weights).Sum(each => Math.Pow(each.First - mean, 2) * each.Second) / weights.Sum());
        PosteriorSummary found = fit.Parameters["beta"].Posterior!;
        Check.Near(mean, found.Mean, 0, 3 * deviation / Math.Sqrt(found.EffectiveSamples));
        Check.Near(deviation, found.StandardDeviation, 0.07);
        Assert.DoesNotContain(fit.Codes(), code => code is Code.ChainsDisagree or Code.FewSamples);
    }

    // Given 40 at the start and 10 on day 4, each of the 30 who left was still there on day 2 with the chance (p - p²)/(1 - p²).
    [Fact]
    public void Curves_are_given_the_data_and_forecasts_go_on_by_chance()
    {
        FitAnswer answer = new FitRequest(Model.Parse(Decay + "observe y ~ binomial(X, 1)\nscenario quick: k = 2k"))
        {
            Data = new() { Text = "t,y\n0,40\n4,10" },
            Stochastic = ChanceMethod.Exact,
            Evaluate = true,
            Particles = 500,
            Columns = ["X"],
            Every = 2,
            Forecast = 4,
            Scenario = ["quick"],
            Measure = ["total(out, 0, 4)"],
        }.Ask();
        (double p, var curve) = (Math.Exp(-0.4), answer.Curves[0].Curves["X"]);
        Check.Near(10 + (30 * p / (1 + p)), curve[1].Mean, 0, 0.35);
        Assert.Equal((10, 10), (curve[2].Min, curve[2].Max));
        Check.Near(10 * p * p, curve[4].Mean, 0, 0.15);
        Check.Near(10 * Math.Pow(p, 4), answer.Curves[1].Curves["X"][4].Mean, 0, 0.15);

        // The binomial of 10 and p² has 2.4% below 2, 10% below 3, 90% below 7 and 97% below 8.
        Assert.Equal((2, 7), (answer.Forecasts[0].Rows[0].Quantiles[0.05], answer.Forecasts[0].Rows[0].Quantiles[0.95]));
        Assert.Equal(new Estimate(30, 30, 30), answer.Fit.Measures["total(out, 0, 4)"]);
    }

    // Each of the three who left on the first day had gone by 0.7 with the chance 0.73, so none had in 2% of runs, and all in 39%.
    [Fact]
    public void A_long_run_does_not_coarsen_a_measure_within_the_data()
    {
        FitResult fit = Fit(
            "until 365\nout: X -> @ 0.3*X\nX(0) = 10\nobserve y ~ binomial(new(out), 1)",
            Table(3, 2, 1),
            Evaluated with
            {
                Particles = 40,
                Measures = ["X(0.7)"],
            }
        );
        Assert.Equal((8, 7), (fit.Measures["X(0.7)"].Value, fit.Measures["X(0.7)"].Lower));
    }

    [Fact]
    public void A_seed_gives_the_same_for_any_threads()
    {
        string With(int threads) =>
            new FitRequest(Model.Parse(Sir + "fit beta in 0.1..20\nevery 2: gamma ~ lognormal(log(gamma), 0.1)" + Ill))
            {
                Data = new() { Text = Outbreak },
                Stochastic = ChanceMethod.Exact,
                Particles = 50,
                Starts = 2,
                Forecast = 2,
                Threads = threads,
            }
                .Ask()
                .ToJson();
        Assert.Equal(With(1), With(3));
    }

    [Fact]
    public void A_row_that_all_particles_miss_is_named()
    {
        Diagnostic found = Assert.Throws<ComputationException>(() => Fit(Sir + Ill, Table(1, 3, 13, 2), Evaluated)).Diagnostics[0];
        Assert.Equal((Code.AllParticlesMiss, 4), (found.Code, found.Place!.Line));
        Assert.Contains("the row for 3 (y = 13)", found.Message);
    }

    [Fact]
    public void A_row_that_few_particles_reach_is_named() =>
        Assert.Contains(Fit(Sir + "observe y ~ normal(I, 0.3)", Table(1, 1, 10, 2), Evaluated with { Particles = 300 }).Warnings, warning =>
            warning.Code == Code.FewParticles && warning.Message.Contains("the row for 3", StringComparison.Ordinal)
        );

    [Fact]
    public void A_total_that_is_no_flow_is_named() =>
        Assert.Contains(
            Code.UncountedFlow,
            Fit(Sir + "observe y ~ poisson(new(I/2) + 0.2)", Outbreak, Evaluated with { Particles = 100 }).Codes()
        );

    [Theory]
    [InlineData("when I > 3, after 1: beta = 0" + Ill, ChanceMethod.Exact)]
    [InlineData("observe y ~ poisson(new(inf, after erlang(mean 2, stages 2)))", ChanceMethod.Leap)]
    [InlineData("fit beta\nfit gamma ~ lognormal(log(beta), 1)" + Ill, ChanceMethod.Exact)]
    [InlineData(Ill, null)]
    public void What_particles_cannot_follow_is_refused(string lines, ChanceMethod? method) =>
        Assert.Equal(Code.UnfitForParticles, Check.Refusal(() => Fit(Sir + lines, Outbreak, Evaluated with { Stochastic = method })).Code);

    // The points are those of a normal likelihood with the deviation 2, so without noise the interval is ±3.92.
    [Fact]
    public void Noise_in_a_profile_widens_its_interval()
    {
        var random = new RandomStream(1, 0);
        AdjustedProfile With(double noise) =>
            AdjustedProfile.Of([.. Enumerable.Range(-6, 13).Select(x => ((double)x, (-x * x / 8.0) + (noise * random.NextNormal())))])!;
        Check.Near(3.91993, With(0).Upper!.Value, 1e-4);
        Check.Near(1.920729, With(0).Cutoff, 1e-6);

        // The cut-off rises by 3.84 a var(b)/(2a)², with the curvature a = 1/8. The slope b is that of a line through the nine nearest
        // points with tricube weights w, which has the variance σ² Σ(wx)²/(Σwx²)².
        (double X, double W)[] near =
        [
            .. Enumerable.Range(-4, 9).Select(x => ((double)x, Math.Pow(1 - Math.Pow(Math.Abs(x) / 4.8, 3), 3))),
        ];
        double ofSlope = 0.04 * near.Sum(each => Math.Pow(each.W * each.X, 2)) / Math.Pow(near.Sum(each => each.W * each.X * each.X), 2);
        Check.Near(3.84 * 2 * ofSlope, Enumerable.Range(0, 60).Average(_ => With(0.2).Cutoff) - 1.920729, 0.4);
    }

    [Fact]
    public void A_profile_that_ends_at_a_cliff_is_not_open()
    {
        AdjustedProfile found = AdjustedProfile.Of([(0, double.NegativeInfinity), (1, -0.1), (2, 0), (3, -0.1), (4, -0.4), (5, -0.9)])!;
        Assert.Equal((0.5, null), (found.Lower, found.Upper));
    }

    private static double OfIll(double beta, double gamma) =>
        MasterEquation.LogLikelihood(People, _ => beta, gamma, (day, _, ill) => Binomial.PMF(0.7, ill, Rows[day]), Rows.Length);

    private static void Agrees(double exact, FitResult fit)
    {
        Assert.InRange(fit.LogLikelihoodError!.Value, 1e-3, 0.06);
        Check.Near(exact, fit.LogLikelihood, 0, 4 * fit.LogLikelihoodError.Value);
    }
}
