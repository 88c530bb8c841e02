using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Search;
using Kermack.Simulation;
using static Kermack.Tests.Inference.Fits;

namespace Kermack.Tests.Inference;

public class SearchTests
{
    [Theory]
    [InlineData("observe y ~ poisson(new(infection) + 1)", "t,y\n1,2\n2,5\n3,9\n5,30\n6,41")]
    [InlineData("at 2.5: beta = beta/2\nobserve y ~ normal(beta*I, 20)", "t,y\n1,2\n2,5\n3,9\n5,30")]
    [InlineData("observe y ~ normal(if(t < 2, R, I), 20)", "t,y\n0.4,2\n1.7,5\n3,9\n4.1,30")]
    public void Lanes_give_the_costs_of_single_runs(string lines, string table)
    {
        Objective objective = ObjectiveOf(School + "fit beta, gamma\n" + lines, table);
        double[][] points = [.. Enumerable.Range(0, 70).Select(at => new[] { Math.Sin(at) / 2, Math.Cos(at) - 1 })];
        Candidate[] judged = LaneScreen.Judged(objective, points, threads: 2);
        Assert.Equal(points, judged.Select(each => each.At));
        Assert.All(judged, each => Check.Near(objective.CostAt(each.At), each.Cost, 0.01));
    }

    // The rows are the model's own for b = 0.42, I(0) = 40, N = 3e6 and a background of 20,000, from SciPy's odeint.
    [Fact]
    public void A_large_population_is_found_without_a_guess()
    {
        const string Text =
            "infection: S -> I @ b*S*I/N\nI -> R @ I/3\nS(0) = N - I(0), R(0) = 0\nfit b, I(0), N, base\n"
            + "observe y ~ negbin(base + new(infection), 50)";
        double[] counts =
        [
            20162,
            20297,
            20544,
            20996,
            21822,
            23325,
            26045,
            30906,
            39411,
            53733,
            76273,
            107832,
            144024,
            173048,
            181374,
            165492,
            134780,
            101941,
            74650,
            54892,
            41682,
            33254,
            28021,
            24826,
        ];
        FitResult fit = Fit(Text, "t,y\n" + string.Concat(counts.Select((count, at) => $"{7 * (at + 1)},{count}\n")));
        Assert.All(fit.Values.Zip([0.42, 40, 3e6, 20_000]), pair => Check.Near(pair.Second, pair.First, 0.01));
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(2e12, true)]
    public void A_plateau_far_from_the_guess_is_not_trusted(double level, bool warns) =>
        Assert.Equal(
            warns,
            Fit(Still + "fit a, c\nobserve y ~ lognormal(a*c, 1)", Table(level, 2 * level, level)).Codes().Contains(Code.SeveralOptima)
        );

    // Ten years of irregular waves of measles, which searches on all the rows at once do not fit.
    [Fact]
    public void Strong_seasons_are_fitted_from_a_poor_guess()
    {
        const string Text =
            "infection: S -> I @ b*(1 + a*cos(2*pi*(t - p)/365))*S*I/5e6\n-> S @ 5e6/18250\nS -> @ S/18250\nI -> @ I/13\nuntil 3640\n";
        Trajectory truth = Model.Parse(Text + "b = 1.9, a = 0.3, p = 30, S(0) = 2.2e5, I(0) = 600").Simulate();
        IEnumerable<string> rows = Enumerable
            .Range(1, 260)
            .Select(row => $"{14 * row},{Math.Round(truth.Measure($"total(infection, {14 * (row - 1)}, {14 * row})"))}\n");
        FitResult fit = Fit(
            Text
                + "b = 1, a = 0.1, p = 100, S(0) = 5e5, I(0) = 100\nfit b in 0.3..4\nfit a in 0..1\nfit p in 0..365\n"
                + "fit S(0) in 1e4..2e6\nfit I(0) in 1..1e5\nobserve y ~ poisson(new(infection))",
            "t,y\n" + string.Concat(rows)
        );
        Check.Near(1.9, fit.Parameters["b"].Value, 1e-3);
        Check.Near(0.3, fit.Parameters["a"].Value, 1e-3);
        Check.Near(2.2e5, fit.Parameters["S(0)"].Value, 1e-3);
    }

    [Fact]
    public void Warns_where_the_estimates_make_an_initial_value_negative() =>
        Assert.Contains(
            Code.Negative,
            Fit("S -> I @ S/100\nS(0) = 10 - I(0)\nfit I(0)\nobserve y ~ normal(I, 1)", Table(15, 15, 15)).Codes()
        );
}
