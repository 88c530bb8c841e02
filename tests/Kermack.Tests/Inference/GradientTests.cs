using CsCheck;
using Kermack.Algebra;
using Kermack.Inference;
using Kermack.Inference.Gradients;
using Kermack.Inference.Search;
using Kermack.Modeling;
using Kermack.Simulation;
using MathNet.Numerics.Distributions;

namespace Kermack.Tests.Inference;

public class GradientTests
{
    private const string Rest =
        "\nI -> R @ c*I\nS(0) = 1000 - I(0), I(0) = 5, R(0) = 0\nb = 0.9, c = 0.25, p = 0.6, T = 7.5\nfit b, c, p, T, I(0)\n";
    private const string Sir = "inf: S -> I @ b*S*I/1000" + Rest;
    private const string Counted = "\nobserve y ~ poisson(new(inf) + R/10 + 1)";

    private static readonly string Data =
        "t,y,n\n" + string.Concat(Enumerable.Range(1, 8).Select(row => $"{3 * row},{10 + (row * row)},200\n"));

    public static TheoryData<string> Models =>
        [
            Sir + "observe y ~ normal(p*I, T + I/10)",
            Sir + "observe y ~ normal(p*total(inf))\nobserve n ~ lognormal(S)",
            Sir + "observe y ~ lognormal(min(I, 20*T), p)",
            Sir + "observe y ~ negbin(p*new(I), T)",
            Sir + "observe y ~ binomial(n, p*I/1000)",
            Sir + "observe y ~ binomial(S + 100*T, p/10)",
            Sir + "at T: b = p*b" + Counted,
            Sir + "at T, 2T: S = S - p*I*t/T, R = R + p*I*t/T" + Counted,
            Sir + "every T from 10p: S = 0.9*S" + Counted,
            Sir + "when I > 10T: b = b*p*S/1000\nwhen R > 30T: I = I/2, c = 2c" + Counted,
            "inf: S -> I @ if(t < T, b, p*b)*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*(p + 0.4/(1 + exp(60(t - T))))*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*(p + 0.4/(1 + exp(3(R - 20T))))*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*(p + 0.4exp(-exp(60(t - T))))*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*(1 - p/(1 + (T/t)^4))*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*(0.5 + 0.4/(1 + exp(60(t - T)))^p)*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*(p + 0.4/(1 + 10^(30(t - T))))*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*(p + 4/cosh(30(t - T))^2)*S*I/1000" + Rest + Counted,
            "inf: S -> I @ if(R < 20T, b, p*b)*S*I/1000" + Rest + Counted,
            "inf: S -> I @ b*if(mod(t, T) < 4, 1, p)*S*min(I, 100)/1000" + Rest + Counted,
            "inf: S -> I @ d*S*I^p*sqrt(1 + R)/N(0)\nN = S + I + R, d = b*q, q = 1\nat T: q = 0.5" + Rest + Counted,
            "inf: S -> E @ b*S*I/1000\nE -> I @ 1e6*p*E\nE(0) = 0\nat T: b = b/2" + Rest + Counted,
            "index i in u, v\ninf[i]: S[i] -> I[i] @ b[i]*S[i]*sum(i, I[i]/(S[i] + I[i]))\nR' = I, R(0) = 0\nS[i](0) = 500, I[i](0) = 2, b[i] = 0.1\nfit b[i], I[u](0)"
                + Counted,
            "inf: S -> I @ b*S*I/1000\nR' = I\nS(t0) = 900, I(t0) = 5, R(t0) = 0, t0 = -3, b = 0.2\nfit b\nfit t0 in -9..-1" + Counted,
        ];

    [Theory]
    [MemberData(nameof(Models))]
    public void Sensitivities_agree_with_finite_differences(string model)
    {
        FitProblem problem = Fits.Bind(model, Data).Problem;
        AgreeAround(problem);
        var solver = new ExperimentSolver(new CompiledExperiment(problem.Experiments[0], Wanted.All), new SimulationOptions());
        solver.Solve([.. problem.Unknowns.Select(unknown => unknown.Guess)]);
        Assert.True(solver.SlopesHold);
    }

    // The stiff model is left out, since only explicit steps are recorded.
    [Theory]
    [MemberData(nameof(Models))]
    public void A_recorded_run_gives_the_slopes_of_the_sensitivity_equations(string model)
    {
        FitProblem problem = Fits.Bind(model.Replace("1e6*p", "5p", StringComparison.Ordinal), Data).Problem;
        AgreeWhenRecorded(problem, new SimulationOptions { RelativeTolerance = 1e-11 }, 1e-6);
    }

    [Theory]
    [InlineData(Method.Euler)]
    [InlineData(Method.Heun)]
    [InlineData(Method.Rk4)]
    public void A_recorded_run_differentiates_fixed_steps_as_they_were_taken(Method method) =>
        AgreeWhenRecorded(
            Fits.Bind(Sir + "at 8: b = p*b" + Counted, Data).Problem,
            new SimulationOptions { Method = method, Step = 0.7 },
            1e-10
        );

    [Theory]
    [InlineData("index w in 1..12\nr[w] = 0.8\nat 2w - 0.5: b = r[w]\nfit r[w]\n" + Sir + Counted)]
    [InlineData(
        "index w in 1..12\nr[w] = 0.8\nat 2w - 0.5: b = r[w]\nfit r[w]\ninf: S -> E @ b*S*I/1000\nE -> I @ 1e6*p*E\nE(0) = 0"
            + Rest
            + Counted
    )]
    [InlineData(
        "index i in 1..22\ninf[i]: S[i] -> I[i] @ b[i]*S[i]*sum(i, I[i])/1000\nI[i] -> @ I[i]/4\nS[i](0) = 50, I[i](0) = 0.1, b[i] = 0.5\n"
            + "fit b[i]\nobserve y ~ poisson(new(inf) + 1)"
    )]
    [InlineData(Sir + "q = 0.3, u = 2, v = 0.1\nfit q in 0..p\nfit u in b..inf\nfit v in -q..u\nat 9: b = q*u + v" + Counted)]
    public void Many_unknowns_and_tied_bounds_have_gradients(string model)
    {
        FitProblem problem = Fits.Bind(model, Data).Problem;
        AgreeAround(problem, times: 1);
        (Likelihood likelihood, double[] values) = (
            new(problem, new SimulationOptions()),
            [.. problem.Unknowns.Select(each => each.Guess)]
        );
        AreNear(likelihood.At(values).Gradient, likelihood.Gradient(values).Gradient, 1e-9);
    }

    [Theory]
    [InlineData("inf: S -> I @ if(I < 10T, b, p*b/10)*S*I/1000" + Rest + Counted)]
    [InlineData(Sir + "when I > 50, after T: b = p*b" + Counted)]
    public void Slides_and_delays_have_gradients_too(string model) => AgreeAround(Fits.Bind(model, Data).Problem);

    [Fact]
    public void Experiments_add_up_and_may_start_from_a_steady_state()
    {
        // x settles at a/k, and then decays at the rate 2k. z is reset.
        Unknown[] unknowns = [new("a", 3, 0, 100, Scale.Log10), new("k", 0.5, -5, 5, Scale.Linear)];
        Model model = Model.Parse("x' = a - k*x\nz' = 1 - z\na = 1, k = 1, x(0) = 0, z(0) = 7");
        (Expr a, Expr k) = (Unknown.Symbol(0), Unknown.Symbol(1));
        Model settling = Experiment.Bind(model, unknowns, [new("a", a), new("k", k)]);
        ObservedSeries Series(string name) => new(name, NoiseKind.Normal, Expr.Symbol(name), Expr.One, [1, 0, 1], [2, 5, 3]);
        Experiment decay = new(Experiment.Bind(model, unknowns, [new("a", Expr.Zero), new("k", k + k)]), [Series("x"), Series("z")])
        {
            Before = new PreEquilibration(settling, new HashSet<string> { "z" }),
        };
        var problem = new FitProblem(unknowns, [decay, new Experiment(settling, [Series("x")])], _ => model);

        static double Cost(double first, double later) =>
            -Normal.PDFLn(later, 1, 2) - Normal.PDFLn(first, 1, 5) - Normal.PDFLn(later, 1, 3);
        double expected = Cost(6, 6 / Math.E) + Cost(7, 1 + (6 / Math.E)) + Cost(0, 6 * (1 - Math.Exp(-0.5)));
        Check.Near(expected, new Likelihood(problem, new SimulationOptions()).Cost([3, 0.5]), 1e-7);
        AgreeAround(problem);
    }

    [Fact]
    public void Costs_are_the_families_own_densities() =>
        Gen.Select(Gen.Int[0, 300], Gen.Double[0.5, 400], Gen.Double[0.05, 50])
            .ForAll(200, drawn =>
            {
                (int y, double mean, double spread) = drawn;
                double Log(NoiseKind kind, double value, double centre, double other) =>
                    -Noise.Term(kind, value, centre, other).Cost - Noise.Constant(kind, value);
                Check.Near(Normal.PDFLn(mean, spread, y), Log(NoiseKind.Normal, y, mean, spread), 1e-10, 1e-10);
                Check.Near(LogNormal.PDFLn(Math.Log(mean), spread, y + 1), Log(NoiseKind.LogNormal, y + 1, mean, spread), 1e-10, 1e-10);
                Check.Near(Poisson.PMFLn(mean, y), Log(NoiseKind.Poisson, y, mean, 0), 1e-10, 1e-10);
                Check.Near(Poisson.PMFLn(mean, y), Log(NoiseKind.NegBin, y, mean, 1e15), 1e-10, 1e-9);
                Check.Near(
                    NegativeBinomial.PMFLn(spread, spread / (spread + mean), y),
                    Log(NoiseKind.NegBin, y, mean, spread),
                    1e-10,
                    1e-10
                );
                Check.Near(Binomial.PMFLn(mean / 401, 300, y), Log(NoiseKind.Binomial, y, mean / 401, 300), 1e-10, 1e-10);
            });

    private static void AreNear(double[] expected, double[] found, double share) =>
        Assert.All(expected.Zip(found), pair => Check.Near(pair.First, pair.Second, share, share * Vectors.Length(expected)));

    private static void AgreeWhenRecorded(FitProblem problem, SimulationOptions options, double share)
    {
        (Likelihood likelihood, double[] values) = (new(problem, options), [.. problem.Unknowns.Select(each => 1.013 * each.Guess)]);
        Point expected = likelihood.At(values);
        var recorded = new RecordedSolver(new LinearisedExperiment(likelihood.CodeOf(0, Wanted.None)), likelihood.Options, 100_000);
        recorded.Solve(values);
        NoiseTerm[][] terms = likelihood.Rows.Terms[0];
        AreNear(expected.Gradient, recorded.Gradient(terms), share);

        (Tangents slopes, Quadratic sum) = (recorded.RowSlopes(), new(values.Length));
        foreach ((NoiseTerm[] series, double[] rows) in terms.Zip(slopes.Rows))
        {
            for (int row = 0; row < series.Length; row++)
            {
                sum.Add(series[row], rows.AsSpan(2 * row * slopes.Width), rows.AsSpan(((2 * row) + 1) * slopes.Width));
            }
        }

        AreNear(expected.Curvature, sum.Curvature, share);
    }

    private static void AgreeAround(FitProblem problem, int times = 4)
    {
        const double Step = 1e-5;
        var objective = new Objective(new Likelihood(problem, new SimulationOptions { RelativeTolerance = 1e-11 }));
        Gen.Double[-0.1, 0.1]
            .Array[problem.Unknowns.Count]
            .ForAll(times, shifts =>
            {
                double[] at =
                [
                    .. objective.Axes.Select((unknown, k) => unknown.Coordinate(unknown.Guess) + shifts[k] + (0.003 * Math.Sqrt(k + 2))),
                ];
                Point point = objective.At(at);
                Assert.True(double.IsFinite(point.Cost), objective.Likelihood.Failure?.Message);
                for (int k = 0; k < at.Length; k++)
                {
                    double Cost(double step) => objective.CostAt([.. at.Select((each, other) => other == k ? each + step : each)]);
                    Check.Near((Cost(Step) - Cost(-Step)) / (2 * Step), point.Gradient[k], 1e-5, 1e-6 * Vectors.Length(point.Gradient));
                }
            });
    }
}
