using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Stochastic.Leaping;
using Kermack.Tests.Support;
using MathNet.Numerics.Distributions;
using static Kermack.Tests.Stochastic.Chances;

namespace Kermack.Tests.Stochastic;

public class LeapTests
{
    [Fact]
    public void Competing_risks_are_multinomial_however_long_the_step()
    {
        double[][] runs = Plan(
                "until 2\nI -> A @ I; I -> B @ 0.5I; I -> @ 0.25I\nI(0) = 500, A(0) = 0, B(0) = 0",
                "final(I)",
                "final(A)",
                "final(B)"
            )
            .Leaping(2)
            .Sample(5000);
        double stays = Math.Exp(-3.5);
        Follow(runs[0], k => Binomial.PMF(stays, 500, k));
        Follow(runs[1], k => Binomial.PMF((1 - stays) / 1.75, 500, k));
        Follow(runs[2], k => Binomial.PMF((1 - stays) / 3.5, 500, k));
    }

    [Theory]
    [InlineData("-> X @ 2t", 100)]
    [InlineData("-> X @ if(4.2 < t < 4.3, 300, 0)", 30)]
    [InlineData("-> X @ r; r = 0\nat 2.25: r = 4\nat 8.5: r = 0", 25)]
    public void A_leap_stops_at_switches_and_events(string dynamics, double mean) =>
        Follow(Plan($"until 10\n{dynamics}\nX(0) = 0", "final(X)").Leaping(3).Sample(3000)[0], k => Poisson.PMF(mean, k));

    [Theory]
    [InlineData("S -> I @ 2S*I/N; I -> R @ I; N = S + I + R\nS(0) = 5000, I(0) = 2, R(0) = 0", "peak(I)")]
    [InlineData("S -> I @ 2S*I/1e13; I -> R @ I\nS(0) = 1e13, I(0) = 1e9, R(0) = 0", "I(3.3)")]
    [InlineData("-> I @ 300 + 200sin(t); I -> R @ I; I -> S @ 9I; I -> @ 0.1I; S -> @ 0.3S\nS(0) = 0, I(0) = 9, R(0) = 0", "S(7.5)")]
    [InlineData(
        "S -> I @ b*S*I/900; I -> R @ I; b = 3\nS(0) = 900, I(0) = 1, R(0) = 0\nwhen I > 40: b = 1\nevery 2.3: I = I + 0.5",
        "peak_time(I)"
    )]
    [InlineData("-> I @ if(2 < t < 7, 4, 0); 2I -> R @ I*(I - 1)\nI(0) = 0, R(0) = 0", "total(I)")]
    public void A_seed_gives_the_same_runs_at_every_width(string dynamics, string measure)
    {
        RunPlan plan = Plan($"until 20\n{dynamics}", "final(R)", measure).Leaping(1.0 / 7);
        double[][] single = plan.Sample(101, lanes: 1);
        Assert.True(single[0].Distinct().Count() > 5);
        Assert.All([2, 4, 8], lanes => Assert.Equal(single, plan.Sample(101, lanes)));
    }

    [Fact]
    public void Steps_that_add_up_to_a_day_end_on_it()
    {
        double[][] runs = Plan("until 30\n-> X @ 1e6\nX(0) = 0", "X(7) - X(7.001)", "X(29) - X(29.001)").Leaping(1.0 / 24).Sample(1);
        Assert.Equal([0.0, 0.0], runs.Select(run => run[0]));
    }

    // The final size z solves 1 - z = exp(-2.5z), and the peak is 1 - (1 + ln 2.5)/2.5.
    [Fact]
    public void The_default_step_follows_an_outbreak_among_millions_to_one_percent()
    {
        double[][] runs = Plan(
                "until 200\nS -> I @ 0.5S*I/N; I -> R @ 0.2I\nN = 1e7, S(0) = N - 100, I(0) = 100, R(0) = 0",
                "final(R)/N",
                "peak(I)/N",
                "final(S + I + R)"
            )
            .Leaping(null)
            .Sample(5);
        Check.Near(0.892645, runs[0].Average(), 0.01);
        Check.Near(0.233484, runs[1].Average(), 0.01);
        Assert.All(runs[2], total => Assert.Equal(1e7, total));
    }

    [Theory]
    [InlineData("I -> @ 2I; I(0) = 10", 20, 0.005)]
    [InlineData("I -> @ 0.001I; I(0) = 10", 365, 0.2)]
    [InlineData("I -> @ 1e9*I; I(0) = 10", 100, 1e-4)]
    public void The_default_step_is_round(string text, double end, double step) =>
        Assert.Equal(step, LeapStep.Default(Model.Parse(text), end));

    [Theory]
    [InlineData("50*exp(-((t - 5)/0.02)^2)", true)]
    [InlineData("0.1*(1 + cos(2*pi*t/0.05))", true)]
    [InlineData("0.1*(1 + cos(2*pi*t/7))", false)]
    [InlineData("if(5 < t < 5.01, 1, 0)", false)]
    public void A_rate_that_changes_within_a_leap_draws_a_warning(string rate, bool warns) =>
        Assert.Equal(warns, LeapStep.Doubt(Model.Parse($"I -> @ c*I; c = {rate}; I(0) = 10"), 100, 0.05) is not null);

    [Theory]
    [InlineData("X' = X^2; X(0) = 5", Code.Explosion)]
    [InlineData("-> X @ 5 - 2X; X(0) = 0", Code.NegativeRate)]
    public void A_run_that_cannot_go_on_fails(string text, string code)
    {
        Diagnostic Refusal(int lanes) => Check.Refusal(() => Plan(text, "1").Leaping(0.1).Sample(1, lanes));
        Assert.Equal(code, Refusal(1).Code);
        Assert.Equal(Refusal(1).Message, Refusal(4).Message);
    }
}
