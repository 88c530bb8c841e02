using Kermack.Ensembles;
using Kermack.Ensembles.Lanes;
using Kermack.Files;
using Kermack.Language.Reading;
using Kermack.Simulation;
using Kermack.Tests.Support;

namespace Kermack.Tests.Ensembles.Lanes;

public class LaneEngineTests
{
    private const string Sir = "S' = -b*S*I\nI' = b*S*I - k*I\nR' = k*I\nb = 0.001\nk = 0.5\nS(0) = 999, I(0) = 1, R(0) = 0\nuntil 100\n";
    private const string Usual = "final(S); peak(I); peak_time(I); total(I); I(30)";

    [Theory]
    [InlineData("final(I); 1 - final(S)/S(0); final(R) > 300; final(b*S*I); final(I' + I); I(0); I(20); I(365); I(1/b/10)")]
    [InlineData("peak(I); peak_time(I); trough(S); trough_time(S); peak(I, 50, 200); trough_time(I, 30, 150); peak(b*S*I); peak_time(I')")]
    [InlineData("when(I > 100); when(I' < 0); when(S = 600); when(I > 50 and S < 500, 10, 300); when(t >= 7); when(I > 0)")]
    [InlineData("total(I); total(k*I, 200, 10); total(I > 20); total(min(I, 30)); total(if(t < 50, I, 0)); peak(abs(S - 500), 5, 365)")]
    [InlineData("S(peak_time(I)); when(I < peak(I)/2, peak_time(I), 365); I(when(I > 150)); when(I > 150) < 9; total(I - final(I), 0, 30)")]
    [InlineData("if(peak(I) > 150, when(I > 150), -1); peak(I, when(I > 150), 365); final(S + when(I > 150)); peak(I*sin(t/9))")]
    public void Measures_mean_what_the_scalar_ones_do(string measures) =>
        AssertStays(new Batch(Check.Example("sirs"), measures, ("b", 0.0007, 0.003), ("r", 0.01, 0.03)));

    [Fact]
    public void Results_match_closed_forms()
    {
        var batch = new Batch(
            Model.Parse("X' = -a*X\nY' = a*X - Y\na = 2\nX(0) = 1, Y(0) = 0\nuntil 40"),
            "final(X); peak_time(Y); when(X < 0.5); total(X, 0, 1)",
            ("a", 1.5, 3.2)
        );
        double[] results = AssertStays(batch);
        foreach ((int run, double a) in batch.Inputs.Index())
        {
            double[] exact = [Math.Exp(-40 * a), Math.Log(a) / (a - 1), Math.Log(2) / a, (1 - Math.Exp(-a)) / a];
            Assert.All(exact.Index(), each => Check.Near(each.Item, results[(4 * run) + each.Index]));
        }
    }

    [Theory]
    [InlineData("at T: b = b/2")]
    [InlineData("at 0, T, 100: S = 0.8*S, R = R + 0.2*S")]
    [InlineData("every T from 5 until 80: I = I + 1")]
    [InlineData("when I > 4*T: b = b/3\nwhen I < T: b = 0.002")]
    [InlineData("at 12: T = T/2\nat T: k = 2*k\nc = 3*k\nat 40: I = I + c")]
    [InlineData("at T: S = S - S(0)/1000*b, I = I + I(0)")]
    public void Each_lane_has_its_own_events(string events) =>
        AssertStays(
            new Batch(
                Model.Parse($"{Sir}T = 10\n{events}"),
                $"{Usual}; final(b); when(I > 4*T); S(T); trough(S)",
                ("T", 4, 30),
                ("b", 0.001, 0.002),
                ("I(0)", 1, 3)
            )
        );

    [Theory]
    [InlineData("if(t >= T and t <= T + 9, 0.4, 1)")]
    [InlineData("1 + 0.3*cos(2*pi*t/T)")]
    [InlineData("1 + 5*exp(-(t - T)^2*100)")]
    [InlineData("if(mod(t, 7) < 5, 1, T/40)")]
    [InlineData("min(1, T/I)")]
    [InlineData("1/(1 + floor(R/(10*T)))")]
    [InlineData("(I/T)^-0.1")]
    [InlineData("series(\"mobility.csv\", \"work\") * T/20")]
    [InlineData("series(\"mobility.csv\", \"work\", \"linear\") * T/20")]
    public void Each_lane_has_its_own_switches(string contact)
    {
        using var scratch = new Scratch();
        scratch.Write("mobility.csv", "day,work\n0,1\n10,0.7\n25,1.2\n100,0.9\n");
        Model model = Model.Parse($"{Sir.Replace("b*S", "c*b*S")}T = 10\nc = {contact}", files: new FolderResolver(scratch.Folder));
        AssertStays(new Batch(model, $"{Usual}; total(c); final(c)", ("T", 11, 30.5), ("b", 0.001, 0.002)));
    }

    [Fact]
    public void Derived_values_follow_the_inputs() =>
        AssertStays(
            new Batch(
                Model.Parse(
                    "S' = -b*S*I/N\nI' = b*S*I/N - k*I\nR' = k*I\nN = S + I + R\nN(0) = 1000\n"
                        + "b = q*k\nq = 2\nk = 1/D\nD = 4\nS(0) = N - I(0), I(0) = 1, R(0) = 0"
                ),
                $"{Usual}; final(S)/N(0); b",
                ("D", 2, 5),
                ("N(0)", 500, 5000),
                ("I(0)", 1, 9)
            )
        );

    [Fact]
    public void A_curve_that_levels_off_peaks_at_the_end()
    {
        var batch = new Batch(
            Model.Parse("I' = b*I*(1 - I/1000)\nb = 1\nI(0) = 1\nuntil 400"),
            "peak_time(I); when(I' < 0); when(I > 1000)",
            ("b", 0.3, 2)
        );
        Assert.All(AssertStays(batch).Chunk(3), results => Assert.Equal([400, double.NaN, double.NaN], results));
    }

    [Fact]
    public void A_fast_variable_at_rest_does_not_overshoot()
    {
        // X is 1 - e^-kt.
        var batch = new Batch(
            Model.Parse("X' = k*(1 - X)\nY' = X - Y\nk = 5\nX(0) = 0, Y(0) = 0\nuntil 100"),
            "peak(X); when(X > 1)",
            ("k", 8, 30)
        );
        Assert.All(batch.Verify(relative: 3e-9).Results.Chunk(2), results =>
        {
            Assert.InRange(results[0], 1 - 3e-9, 1 + 3e-9);
            Assert.Equal(double.NaN, results[1]);
        });
    }

    [Fact]
    public void Long_chains_and_underflow_stay_in_lanes() =>
        AssertStays(
            new Batch(
                Model.Parse("index j in 1..9\nX[j] -> X[j+1] @ a*X[j]\nX[j](0) = 0\nY -> X[1] @ 9*Y\nY(0) = 1\na = 1"),
                "final(Y); X[8](2); peak(X[7])",
                ("a", 0.5, 2)
            )
        );

    [Theory]
    [InlineData(5)]
    [InlineData(70)]
    public void Grouped_models_run_in_lanes(int groups) =>
        AssertStays(
            new Batch(
                Model.Parse(
                    $"""
                    index i, j in 1..{groups}
                    C[i, j] = 1/(1 + (i - j)^2)
                    S[i] -> I[i] @ q*S[i]*sum(j, C[i, j]*I[j]/(S[j] + I[j] + R[j]))
                    I[i] -> R[i] @ 0.2*I[i]
                    S[i](0) = 1000, I[i](0) = 1/i, R[i](0) = 0
                    q = 0.2
                    until 30
                    """
                ),
                "final(R); peak(I); I[2](10)",
                ("q", 0.1, 0.3)
            )
        );

    [Theory]
    [InlineData(Method.Euler)]
    [InlineData(Method.Heun)]
    [InlineData(Method.Rk4)]
    public void Fixed_steps_are_the_scalar_ones(Method method)
    {
        var batch = new Batch(Model.Parse($"{Sir}T = 10\nat T: b = b/2"), $"{Usual}; when(I > 20)", ("T", 4, 30), ("b", 0.001, 0.002));
        batch.Plan = batch.Plan with
        {
            Options = new SimulationOptions { Method = method, Step = 0.3 },
        };
        Assert.Equal(0, batch.Verify(relative: 1e-11).HandedOver);
    }

    [Fact]
    public void Series_are_read_on_the_grid()
    {
        var batch = new Batch(Model.Parse($"{Sir}at 20, 100: I = I + 5"), "final(S)", ("b", 0.001, 0.002));
        Model model = batch.Plan.Model;
        batch.Plan = batch.Plan with
        {
            Grid = new Grid(0, 100, 2.5),
            Columns = [.. Fragments.List(model, "I, max(S, 400), I/peak(I), when(I > 250) > t", "columns").Select(column => column.Value)],
        };
        AssertStays(batch);
    }

    [Theory]
    [InlineData("X' = a*X^2\nX(0) = 1\na = 1\nuntil 1", 0.1, 2)]
    [InlineData("X' = -10^a*(X - cos(t))\nX(0) = 0\na = 1\nuntil 10", 0, 7)]
    [InlineData("X' = if(X > a, -1, 1)\nX(0) = 0\na = 1\nuntil 1", 0.3, 2)]
    [InlineData("X' = -X\nX(0) = sqrt(a)\na = 1\nuntil 1", -1, 2)]
    [InlineData("X' = -a*sqrt(X)\nX(0) = 1\na = 1\nuntil 1", 0.5, 4)]
    [InlineData("X' = -X\nX(0) = 1\na = 1\nevery a: X = 2*X\nuntil 1", -0.5, 0.85)]
    [InlineData("X' = -X\nY' = X\nX + Y = 2\nX(0) = max(a, 1), Y(0) = 1\na = 1\nuntil 1", 0, 2)]
    [InlineData("X' = max(a, 1) - X\nY' = X - 1\nX + Y = 2\nX(0) = 1, Y(0) = 1\na = 1\nuntil 1", 0, 2)]
    public void An_unusual_run_leaves_and_spoils_no_neighbour(string model, double low, double high) =>
        Assert.InRange(
            new Batch(Model.Parse(model), "final(X); peak(X)", ("a", low, high)).Verify(absolute: 1e-15).HandedOver,
            1,
            Batch.Runs - 3
        );

    [Theory]
    [InlineData("S -> R @ v")]
    [InlineData("S -> R @ 0\nat 10: S = S - 10*v")]
    [InlineData("S -> R @ 0\nat 5: S = S - 10*v\nat 8: S = 1")]
    public void Runs_that_go_negative_are_counted_and_kept(string flow)
    {
        // S is negative where v > 10, in half of the runs.
        string text = $"{flow}\nv = 1\nS(0) = 100, R(0) = 0\nuntil 10";
        Assert.Equal(9, new Batch(Model.Parse(text), "final(S)", ("v", 0.5, 18.5)).Verify().HandedOver);

        var report = Command.WithInput(text, "sweep", "-", "--vary", "v=0.25..19.75:40", "--measure", "final(R)", "--json").Json;
        Assert.Equal(0, report.GetProperty("failed").GetInt32());
        Assert.Contains(report.GetProperty("warnings").EnumerateArray(), warning =>
            warning.GetProperty("code").GetString() == "K205"
            && warning.GetProperty("message").GetString()!.StartsWith("20 of 40 runs", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("peak(1/(X - c))")]
    [InlineData("trough_time(1/(X - c))")]
    [InlineData("peak(1/(X - c)^2)")]
    [InlineData("total(1/(X - c))")]
    [InlineData("total(1/(X - c)^2)")]
    public void A_measure_across_a_pole_has_no_value(string measure)
    {
        // X falls from 1 to e^-2.
        var batch = new Batch(Model.Parse("X' = -X\nc = 0\nX(0) = 1\nuntil 2"), measure, ("c", 0.01, 0.4));
        Assert.Equal(batch.Inputs.Select(c => c > Math.Exp(-2)), batch.Verify().Results.Select(double.IsNaN));
    }

    [Fact]
    public void A_run_fails_at_a_pole_of_its_rate()
    {
        var batch = new Batch(Model.Parse("X' = 1/(t - c)\nc = 5\nX(0) = 100\nuntil 10"), "final(X)", ("c", 4.1, 14));
        Assert.Equal(batch.Inputs.Select(c => c < 10), batch.Verify().Results.Select(double.IsNaN));
    }

    [Fact]
    public void Variables_that_count_nobody_may_be_negative() =>
        AssertStays(
            new Batch(Model.Parse("X' = Y\nY' = -a*X\na = 1\nX(0) = -1, Y(0) = 0\nuntil 2"), "final(X); trough(Y - 1)", ("a", 0.1, 0.5))
        );

    [Fact]
    public void Analyses_mix_with_measures_of_the_run() =>
        AssertStays(new Batch(Check.Example("sirs"), "R0(); final(I)/equilibrium(I); when(S < 1000/R0())", ("b", 0.001, 0.002)));

    [Fact]
    public void A_time_outside_the_run_fails_that_run() =>
        Assert.Equal(9, new Batch(Model.Parse($"{Sir}T = 1"), "I(T)", ("T", 10, 190)).Verify().HandedOver);

    [Fact]
    public void Lanes_are_the_default_unless_they_do_not_suit()
    {
        RunPlan plan = new Batch(Model.Parse(Sir), "peak(I)", ("b", 0.001, 0.002)).Plan;
        Assert.IsType<LaneEngine>(Engines.For(plan, 1000)());
        Assert.IsType<ScalarEngine>(Engines.For(plan with { Options = new SimulationOptions { Method = Method.Rodas } }, 1000)());
        Assert.IsType<ScalarEngine>(Engines.For(plan with { Options = new SimulationOptions { Until = -5 } }, 1000)());
        Assert.IsType<ScalarEngine>(Engines.For(new Batch(Model.Parse(Sir), "peak(I) + S").Plan, 1000)());
        Assert.IsType<ScalarEngine>(Engines.For(new Batch(Model.Parse(Sir), "b/k").Plan, 1000)());
    }

    private static double[] AssertStays(Batch batch)
    {
        (double[] results, long handedOver) = batch.Verify();
        Assert.Equal(0, handedOver);
        return results;
    }
}
