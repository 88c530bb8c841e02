using Kermack.Diagnostics;
using Kermack.Files;
using Kermack.Tests.Support;
using MathNet.Numerics.Distributions;
using static Kermack.Tests.Stochastic.Chances;

namespace Kermack.Tests.Stochastic;

public class ExactTests
{
    // A factor that is always 1 but has time in it sends a model to the rejection method.
    private const string Drifting = "(sin(t)^2 + cos(t)^2)";

    [Theory]
    [InlineData("S' = -aSI; I' = aSI - bI; R' = bI")]
    [InlineData("S -> I @ 31a*S*I/(S + I + R); I -> R @ bI")]
    [InlineData($"S -> I @ a*S*I*{Drifting}; I -> R @ bI")]
    public void The_final_size_of_SIR_has_its_exact_distribution(string dynamics)
    {
        double[] sizes = Plan($"until 500\n{dynamics}\na = 0.06, b = 1, S(0) = 30, I(0) = 1, R(0) = 0", "30 - final(S)").Sample(6000)[0];
        double[] exact = FinalSizes(30, 1, 0.06);
        Follow(sizes, size => exact[size]);
    }

    // Groups that mix evenly are one population. The few go in lanes, and the many by rejection, with slack in their long sums.
    [Theory]
    [InlineData(12, 5, 2000)]
    [InlineData(180, 1, 400)]
    public void A_grouped_model_has_the_final_size_of_the_whole(int groups, int each, int runs)
    {
        string text = $"""
            until 500
            index i, j in 1..{groups}
            S[i] -> I[i] @ S[i] * sum(j, w[j] * I[j])
            I[i] -> R[i] @ I[i]
            w[i] = 1.8/{groups * each}
            S[i](0) = {each}, I[i](0) = 0, I[1](0) = 2, R[i](0) = 0
            """;
        double[] exact = FinalSizes(groups * each, 2, 1.8 / (groups * each));
        Follow(Plan(text, "S(0) - final(S)").Sample(runs)[0], size => exact[size]);
    }

    // Kendall 1948: none with chance α, and otherwise geometric.
    [Fact]
    public void Births_and_deaths_stay_two_events()
    {
        double growth = Math.Exp(0.4 * 3),
            alpha = 0.6 * (growth - 1) / (growth - 0.6),
            beta = alpha / 0.6;
        Follow(Plan("until 3\nX' = bX - dX; b = 1, d = 0.6, X(0) = 1", "final(X)").Sample(20_000)[0], n =>
            n == 0 ? alpha : (1 - alpha) * (1 - beta) * Math.Pow(beta, n - 1)
        );
    }

    [Theory]
    [InlineData("2t", 100)]
    [InlineData("3 + 3sin(2pi*t)", 30)]
    [InlineData("if(4 <= t < 4.001, 20000, 0)", 20)]
    [InlineData("1000exp(-(100(t - 7))^2)", 17.7245385091)]
    [InlineData("max(0, t - 6) + floor(t/4)", 16)]
    [InlineData("sqrt(t) * if(X < 1e6, 1, 0)", 21.0818510678)]
    [InlineData("if(X + t > X + 5, 4, 0)", 20)]
    public void Arrivals_at_a_changing_rate_are_Poisson(string rate, double mean) =>
        Follow(Plan($"until 10\n-> X @ {rate}\nX(0) = 0", "final(X)").Sample(1500)[0], k => Poisson.PMF(mean, k));

    [Theory]
    [InlineData("", 22)]
    [InlineData(", \"linear\"", 25)]
    public void A_series_drives_a_rate(string joining, double mean)
    {
        using var scratch = new Scratch();
        scratch.Write("rate.csv", "t,r\n0,1\n2,4\n7,0\n10,6.666666666666667\n");
        var model = Model.Parse(
            $"until 10\n-> X @ series(\"rate.csv\", \"r\"{joining})\nX(0) = 0",
            files: new FolderResolver(scratch.Folder)
        );
        var plan = Plan("X' = 1; X(0) = 0", "final(X)") with { Model = model };
        Follow(plan.Sample(2000)[0], k => Poisson.PMF(mean, k));
    }

    [Theory]
    [InlineData("I -> @ k*I\nat 1: k = 0.1\nevery 1 from 2: k = 2k", 0.5 + 0.1 + 0.2)]
    [InlineData("I -> @ k*t*I/3", 0.75)]
    [InlineData("I -> @ k*t*I\nwhen t > 1: k = 0", 0.25)]
    public void Decay_is_binomial(string dynamics, double hazard) =>
        Follow(Plan($"until 3\n{dynamics}\nk = 0.5, I(0) = 200", "final(I)").Sample(1500)[0], k => Binomial.PMF(Math.Exp(-hazard), 200, k));

    [Theory]
    [InlineData("r")]
    [InlineData($"r*{Drifting}")]
    public void A_condition_fires_at_the_very_jump_that_makes_it_true(string rate)
    {
        double[][] runs = Plan(
                $"until 100\n-> X @ {rate}\nr = 2, fired = 0, X(0) = 0\nwhen X >= 5: r = 0, fired = t",
                "final(X)",
                "final(fired)",
                "when(X = 5)"
            )
            .Sample(2000);
        Assert.All(runs[0], count => Assert.Equal(5, count));
        Assert.Equal(runs[1], runs[2]);
        FollowCurve(runs[1], time => Gamma.CDF(5, 2, time));
    }

    // The one individual is still there at t = 1 with chance 1/e; otherwise the condition turns true as it leaves.
    [Fact]
    public void A_condition_on_time_and_state_fires_between_jumps()
    {
        double[] times = Plan("until 5\nX -> @ X\nX(0) = 1, fired = 0\nwhen t > X: fired = t", "final(fired)").Sample(2000)[0];
        Check.Near(1, times.Max(), 1e-15);
        HaveMean(times, 1 - Math.Exp(-1));
    }

    [Fact]
    public void An_event_rounds_without_bias_and_keeps_each_groups_total()
    {
        const string Text = """
            until 1
            index i in a, b
            V[i] -> S[i] @ w*V[i]
            w = 0, S[i](0) = [11, 4], V[i](0) = 0
            at 0.5: S[i] = 0.3S[i], V[i] = V[i] + 0.7S[i]
            """;
        double[][] runs = Plan(Text, "final(S[a]) - 3", "final(S[b]) - 1", "final(S[a] + V[a])", "final(S[b] + V[b])").Sample(3000);
        Follow(runs[0], k => Bernoulli.PMF(0.3, k));
        Follow(runs[1], k => Bernoulli.PMF(0.2, k));
        Assert.All(runs[2].Zip(runs[3]), totals => Assert.Equal((11, 4), totals));
    }

    [Fact]
    public void A_tally_rises_with_its_flow_and_an_empty_population_is_at_rest()
    {
        double[][] runs = Plan(
                "until 400\nS' = -bSI/N - S; I' = bSI/N - I; C' = bSI/N\nN = S + I, b = 9, S(0) = 0.07*100, I(0) = 1, C(0) = 0",
                "final(C)",
                "final(N)"
            )
            .Sample(200);
        Assert.Equal((0, 7, 0), (runs[0].Min(), runs[0].Max(), runs[1].Max()));
    }

    [Theory]
    [InlineData("I -> R @ I; I(0) = 9.5, R(0) = 0", Code.NotWhole, "I(0) is 9.5")]
    [InlineData("I -> R @ I; I(0) = -1, R(0) = 0", Code.NotWhole, "I(0) is -1")]
    [InlineData("S -> V @ 5; S(0) = 9, V(0) = 0", Code.Overdraft, "S is empty")]
    [InlineData("A' = -AB; B' = -AB; C' = AB - C; A(0) = 5, B(0) = 5, C(0) = 0", Code.AmbiguousFlow, "more than one way")]
    [InlineData("-> X @ 5 - 2X; X(0) = 0", Code.NegativeRate, "'-> X' is -1")]
    [InlineData("-> X @ 5 - t; X(0) = 0", Code.NegativeRate, "'-> X' is -")]
    [InlineData("-> X @ 1/(3 - X); X(0) = 0", Code.UndefinedRate, "'-> X'")]
    [InlineData("-> X @ 1/abs(5 - t); X(0) = 0", Code.UndefinedRate, "t = 5")]
    [InlineData("S -> @ S; S(0) = 9\nat 50: S = S - 5", Code.NegativeCount, "makes S -5")]
    public void What_cannot_be_simulated_is_refused(string text, string code, string words)
    {
        Diagnostic refusal = Check.Refusal(() => Plan(text, "1").Sample(20));
        Assert.Equal(code, refusal.Code);
        Assert.Contains(words, refusal.Message);
    }

    [Fact]
    public void A_count_that_explodes_ends_the_run() =>
        Assert.Equal(Code.Explosion, Check.Refusal(() => Plan("X' = X^2; X(0) = 5", "final(X)").Sample(1, lanes: 1)).Code);

    // The chance of each number of infections, by following the jump chain through every state. Recovery has rate 1.
    private static double[] FinalSizes(int susceptible, int infected, double contact)
    {
        double[,] visits = new double[susceptible + 1, susceptible + infected + 2];
        visits[susceptible, infected] = 1;
        for (int s = susceptible; s >= 0; s--)
        {
            for (int i = susceptible + infected - s; i > 0; i--)
            {
                double infects = contact * s / ((contact * s) + 1);
                visits[s, i - 1] += (1 - infects) * visits[s, i];
                visits[Math.Max(s - 1, 0), i + 1] += infects * visits[s, i];
            }
        }

        return [.. Enumerable.Range(0, susceptible + 1).Select(size => visits[susceptible - size, 0])];
    }
}
