using Kermack.Diagnostics;
using Kermack.Simulation;
using static System.FormattableString;
using static System.Math;

namespace Kermack.Tests.Simulation;

public class TroughTests
{
    private const string Sir = "S' = m - b*S*I - m*S\nI' = b*S*I - I\nb = 3, m = 1e-4, S(0) = 0.99, I(0) = 0.01\nuntil 9000\n";

    // A wave is timed where it passes this level, at which its logarithm is still straight enough to interpolate.
    private const double Level = 1e-20;

    // The solver promises six figures, and the reference has about eight.
    private const double TimeError = 1e-7;

    private static readonly Lazy<List<double>> SirReturns = new(() => SirReference().Returns(1, Level, 9000));

    [Theory]
    [InlineData(Method.Auto, null)]
    [InlineData(Method.Dop853, null)]
    [InlineData(Method.Rodas, null)]
    [InlineData(Method.Rk4, 0.02)]
    public void Each_method_brings_the_next_wave_on_time(Method method, double? step) =>
        AssertReturns(Model.Parse(Sir).Simulate(new SimulationOptions { Method = method, Step = step }), "I", SirReturns.Value);

    [Theory]
    [InlineData("", "")]
    [InlineData("infected I, Q", "")]
    [InlineData("infected I, Q\nq = 0", " + q*S*Q")]
    public void A_quarantine_that_empties_slowly_does_not_hide_the_trough(string extra, string leak)
    {
        Model model = Model.Parse(
            $"""
            S' = A - 10S*I/(S + I + R) - d*S - (0{leak})
            I' = 10S*I/(S + I + R) - (4.5 + d)*I{leak}
            Q' = 4I - (0.1 + d)*Q
            R' = 0.5I + 0.1Q - d*R
            A = 0.27, d = 0.00027, S(0) = 450, I(0) = 0.05, Q(0) = 1, R(0) = 548
            {extra}
            until 12000
            """
        );
        static double[] Rates(double time, double[] y)
        {
            (double s, double i, double q, double r) = (y[0], Exp(y[1]), y[2], y[3]);
            double force = 10 * s / (s + i + r);
            return [0.27 - (force * i) - (0.00027 * s), force - 4.50027, (4 * i) - (0.10027 * q), (0.5 * i) + (0.1 * q) - (0.00027 * r)];
        }

        List<double> expected = new LogRun(Rates, 450, Log(0.05), 1, 548).Returns(1, Level, 12000);
        Assert.True(expected.Count > 1);
        AssertReturns(model.Simulate(), "I", expected);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rodas)]
    public void Hosts_and_vectors_return_together(Method method)
    {
        Model model = Model.Parse(
            """
            S' = m - 3S*V - m*S, E' = 3S*V - 4E, I' = 4E - I
            U' = 5 - 5U*I - 5U, V' = 5U*I - 5V
            m = 5e-5, S(0) = 0.98, E(0) = 0.01, I(0) = 0.01, U(0) = 0.99, V(0) = 0.01
            until 16000
            """
        );
        static double[] Rates(double time, double[] y) =>
            [
                5e-5 - (3 * y[0] * Exp(y[4])) - (5e-5 * y[0]),
                (3 * y[0] * Exp(y[4] - y[1])) - 4,
                (4 * Exp(y[1] - y[2])) - 1,
                5 - (5 * y[3] * Exp(y[2])) - (5 * y[3]),
                (5 * y[3] * Exp(y[2] - y[4])) - 5,
            ];

        AssertReturns(
            model.Simulate(new SimulationOptions { Method = method }),
            "I",
            new LogRun(Rates, 0.98, Log(0.01), Log(0.01), 0.99, Log(0.01)).Returns(2, Level, 16000)
        );
    }

    [Fact]
    public void Each_strain_has_its_own_trough()
    {
        Trajectory run = Model
            .Parse(
                """
                S' = m - 3S*I - 3.9S*J - m*S, I' = 3S*I - I, J' = 3.9S*J - 1.3J
                T' = 2m - 6T*E - 2m*T, E' = 6T*E - 2E
                m = 1e-4, S(0) = 0.98, I(0) = 0.01, J(0) = 0.01, T(0) = 0.99, E(0) = 0.01
                until 9000
                """
            )
            .Simulate();
        var reference = new LogRun(
            (_, y) =>
                [
                    1e-4 - (y[0] * ((3 * Exp(y[1])) + (3.9 * Exp(y[2])) + 1e-4)),
                    (3 * y[0]) - 1,
                    (3.9 * y[0]) - 1.3,
                    2e-4 - (y[3] * ((6 * Exp(y[4])) + 2e-4)),
                    (6 * y[3]) - 2,
                ],
            0.98,
            Log(0.01),
            Log(0.01),
            0.99,
            Log(0.01)
        );
        foreach ((string name, int state) in new[] { ("I", 1), ("J", 2), ("E", 4) })
        {
            AssertReturns(run, name, reference.Returns(state, Level, 9000));
        }
    }

    [Fact]
    public void A_mutant_is_fed_by_its_parent_in_the_trough()
    {
        Model model = Model.Parse(
            """
            S' = m - 3S*I - 6S*J - m*S, I' = 3S*I - I - u*I, J' = 6S*J - 2.1J + u*I
            m = 1e-4, u = 1e-6, S(0) = 0.99, I(0) = 0.01, J(0) = 1e-8
            until 7000
            """
        );
        static double[] Rates(double time, double[] y) =>
            [
                1e-4 - (y[0] * ((3 * Exp(y[1])) + (6 * Exp(y[2])) + 1e-4)),
                (3 * y[0]) - 1 - 1e-6,
                (6 * y[0]) - 2.1 + (1e-6 * Exp(y[1] - y[2])),
            ];

        AssertReturns(model.Simulate(), "J", new LogRun(Rates, 0.99, Log(0.01), Log(1e-8)).Returns(2, Level, 7000));
    }

    [Fact]
    public void Seasons_act_in_the_trough() =>
        AssertReturns(
            Model.Parse(Sir.Replace("b*S", "b*(1 + 0.3cos(t/20))*S")).Simulate(),
            "I",
            SirReference(time => 3 * (1 + (0.3 * Cos(time / 20)))).Returns(1, Level, 9000)
        );

    [Fact]
    public void Events_act_in_the_trough()
    {
        static void Pulse(double time, double[] y) =>
            (y[0], y[1]) = (time == 3000 ? y[0] + 0.05 : y[0], time % 500 == 0 ? y[1] - Log(10) : y[1]);

        AssertReturns(
            Model.Parse(Sir + "every 500: I = I/10\nat 3000: S = S + 0.05").Simulate(),
            "I",
            SirReference(pulse: Pulse).Returns(1, Level, 9000)
        );
    }

    // Here ln I is -t up to t = 2000 and rises at a rate of 2 from there, whatever its depth.
    [Theory]
    [InlineData("b = if(t < 2000, 0, 3)")]
    [InlineData("b = 0\nat 2000: b = 3")]
    [InlineData("b = 3c, c = 0\nat 2000: c = 1")]
    [InlineData("b = if(x < 2000, 0, 3)\nx' = 1, x(0) = 0")]
    public void A_lockdown_that_ends_lets_the_infection_return(string contact) =>
        AssertReturns(
            Model.Parse($"S -> I @ b*S*I\nI -> R @ I\nS(0) = 1, I(0) = 1, R(0) = 0\n{contact}\nuntil 3000").Simulate(),
            "I",
            [2000 + ((2000 + Log(Level)) / 2)]
        );

    [Fact]
    public void An_infection_that_is_wiped_out_in_the_trough_stays_out() =>
        Assert.Equal(0, Model.Parse(Sir + "at 3000: I = 0").Simulate().Measure("peak(I, 3000, 9000)"));

    [Fact]
    public void An_infection_that_is_brought_in_afresh_takes_the_place_of_the_trace()
    {
        static void Pulse(double time, double[] y) => y[1] = time == 1500 ? Log(1e-200) : y[1];

        AssertReturns(
            Model.Parse(Sir + "at 1500: I = I + 1e-200").Simulate(),
            "I",
            SirReference(pulse: Pulse).Returns(1, Level, 9000)[..1],
            2001
        );
    }

    [Fact]
    public void The_trough_shows_as_zero_and_is_reported_as_a_rebound()
    {
        Trajectory run = Model
            .Parse("S' = m*N - 3S*I/N - m*S\nI' = 3S*I/N - I\nN = 1e6, m = 1e-4, S(0) = N, I(0) = 10\nuntil 9000")
            .Simulate();
        Assert.Equal(0, run.Measure("I(3500)"));
        Assert.Equal(Code.Rebound, Assert.Single(run.Warnings).Code);
        Assert.Contains("to less than 1e-280,", run.Warnings[0].Message);
    }

    [Theory]
    [InlineData("S' = -3S*I, I' = 3S*I - I, S(0) = 1, I(0) = 0.01")]
    [InlineData("S' = m - 0.8S*I - m*S, E' = 0.8S*I - E, I' = E - I, m = 1e-3, S(0) = 0.1, E(0) = 0, I(0) = 0.01")]
    public void An_infection_that_cannot_return_is_not_followed_for_ever(string text)
    {
        Trajectory run = Model.Parse(text).Simulate(until: 1e12);
        Assert.Equal(0, run.Measure("final(I)"));
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void A_trough_that_takes_too_many_steps_draws_a_warning()
    {
        Trajectory run = Model.Parse(Sir.Replace("1e-4", "1e-8")).Simulate(until: 1e8);
        Assert.Equal(Code.Underflow, Assert.Single(run.Warnings).Code);
    }

    [Fact]
    public void An_absolute_tolerance_that_loses_the_infection_draws_a_warning()
    {
        Trajectory run = Model.Parse(Sir).Simulate(new SimulationOptions { AbsoluteTolerance = 1e-295 });
        Assert.Equal((Code.Underflow, "Leave Atol out."), (Assert.Single(run.Warnings).Code, run.Warnings[0].Mend));
    }

    private static LogRun SirReference(Func<double, double>? contact = null, Action<double, double[]>? pulse = null)
    {
        double[] Rates(double time, double[] y)
        {
            double force = (contact?.Invoke(time) ?? 3) * y[0];
            return [1e-4 - (force * Exp(y[1])) - (1e-4 * y[0]), force - 1];
        }

        return new LogRun(Rates, 0.99, Log(0.01)) { Pulse = pulse };
    }

    private static void AssertReturns(Trajectory run, string name, List<double> expected, double after = 0)
    {
        Assert.NotEmpty(expected);
        foreach (double time in expected)
        {
            double sunk = run.Measure(Invariant($"when({name} < 1e-290 and t > {after})"));
            after = run.Measure(Invariant($"when({name} > {Level:e0} and t > {sunk})"));
            Assert.Equal(time, after, TimeError * time);
        }

        Assert.DoesNotContain(run.Warnings, warning => warning.Code == Code.Underflow);
    }
}
