using Kermack.Diagnostics;
using Kermack.Files;

namespace Kermack.Tests.Simulation;

/// <summary>Switches, series and events.</summary>
public class ChangeTests
{
    // Each rate's integral over a year is known by inspection.
    [Theory]
    [InlineData("if(100 <= t < 100.5, 1, 0)", 0.5)]
    [InlineData("if(t > 100 and t <= 100.000001, 1e6, 0)", 1)]
    [InlineData("if(abs(t - 100) < 0.25, 1, 0)", 0.5)]
    [InlineData("if((t - 100)^2 < 1e-6, 1, 0)", 0.002)]
    [InlineData("if(mod(t, 7) < 0.1, 1, 0)", 5.3)]
    [InlineData("if(floor(t) == 200, 1, 0)", 1)]
    [InlineData("if(ceil(t/73) = 2, 1, 0) + if(round(t) = 3, 1, 0)", 74)]
    [InlineData("max(0, 0.1 - abs(t - 300))", 0.01)]
    [InlineData("min(1, max(0, t - 364))", 0.5)]
    [InlineData("sign(t - 100)", 165)]
    [InlineData("if(sin(2pi t/365) > cos(0.001), 1, 0)", 0.365 / Math.PI)]
    [InlineData("w, w = if(on < t < on + 0.5, 1, 0), on = 17", 0.5)]
    public void No_window_of_time_is_stepped_over(string rate, double integral)
    {
        Check.Near(integral, Model.Parse($"x' = {rate}\nx(0) = 0").Simulate(365).Measure("final(x)"), 1e-7);
        Check.Near(-integral, Model.Parse($"x' = {rate}\nx(365) = 0").Simulate(0).Measure("final(x)"), 1e-7);
        Check.Near(integral, Model.Parse($"x' = 0, y = {rate}\nx(0) = 0").Simulate(365).Measure("total(y)"), 1e-7);
    }

    [Theory]
    [InlineData("x' = if(x < 2, x, 1), x(0) = 1", "final(x)", 12 - 0.6931471805599453)]
    [InlineData("x' = cos(t), y' = if(x > cos(0.01), 1, 0), x(0) = 0, y(0) = 0", "y(3)", 0.02)]
    [InlineData("x' = 1, y' = floor(x), x(0) = 0, y(0) = 0", "final(y)", 45)]
    [InlineData("x' = -min(x, 1), x(0) = 5", "final(x)", 0.0024787521766663585)]
    [InlineData("v: x -> y @ if(x > 0, 3, 0)\nx(0) = 6, y(0) = 0", "final(x) + total(v) + when(x <= 0)", 8)]
    public void A_condition_on_the_state_is_located(string text, string measure, double value)
    {
        Trajectory run = Model.Parse(text).Simulate(10);
        Check.Near(value, run.Measure(measure), 1e-7);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void An_empty_compartment_passes_on_what_it_gets()
    {
        // Doses outrun arrivals from t = 5, until arrivals overtake them at t = 8.
        Trajectory run = Model.Parse("-> S @ if(t < 6, 1, t - 5)\nv: S -> V @ if(S > 0, 3, 0)\nS(0) = 10, V(0) = 0").Simulate(10);
        Assert.Equal(0, run.Measure("S(7)"));
        Check.Near(2, run.Measure("v(7)"));
        Check.Near(2, run.Measure("final(S)"));
        Check.Near(26, run.Measure("total(v)"));
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public void A_threshold_that_both_sides_push_towards_is_held()
    {
        // While I is held at 50, S falls by γI = 5 a day, until the full contact rate no longer keeps I up at S = 250.
        Trajectory run = Model
            .Parse("infection: S -> I @ if(I > 50, 0.05, 0.4)SI/1000\nI -> R @ 0.1I\nS(0) = 999, I(0) = 1, R(0) = 0")
            .Simulate(400);
        Check.Near(50, run.Measure("peak(I)"));
        Check.Near(250, run.Measure("S(40) - S(90)"));
        Check.Near(999, run.Measure("total(infection) + final(S)"));
        Check.Near(run.Measure("final(S + I - 250ln(S))"), 300 - (250 * Math.Log(250)));
        Assert.Equal(Code.Sliding, Assert.Single(run.Warnings).Code);
    }

    [Theory]
    [InlineData("at 1: x = y, y = x", "10final(x) + final(y)", 21)]
    [InlineData("at 1: x = x + 1\nat 1: x = 2x", "x(1)", 4)]
    [InlineData("at 0, 10: x = x + 1", "10x(0) + final(x)", 23)]
    [InlineData("at -1, 11: x = 5", "final(x)", 1)]
    [InlineData("every 0.1 from 0.3: x = x + 1", "10x(0.3) + final(x)", 119)]
    [InlineData("every 3: x = x + 1", "final(x)", 4)]
    [InlineData("every 2 from -5 until 5: x = x + 1", "final(x)", 4)]
    [InlineData("at 2T: x = t\nT = 3", "final(x)", 6)]
    [InlineData("when x > 0: y = 7", "y(0)", 7)]
    [InlineData("when z > 3: z = 0, x = x + 1", "final(x + z)", 5)]
    [InlineData("when z == 4: x = t", "final(x)", 4)]
    [InlineData("when z > 4: k = 0", "when(z > 4) + final(z)", 8)]
    [InlineData("when t > 4 and x > 0: x = x + t", "final(x)", 5)]
    [InlineData("at 2: x = 5\nwhen x > 4: y = 0\nwhen y < 1: k = 0", "final(z)", 2)]
    [InlineData("when z > 3: T = t + 2\nat T: x = t\nT = 99", "final(x)", 5)]
    [InlineData("at 4: a = 2", "final(z) + 100final(k) + 1000k", 1216)]
    [InlineData("at 4: k = 0\nat 5: a = 2", "final(z)", 4)]
    [InlineData("at 4: k = 0\nat 6: k = k(0)", "final(z)", 8)]
    public void Events_do_what_they_say(string events, string measure, double value)
    {
        Model model = Model.Parse($"x' = 0, y' = 0, z' = k, k = a, a = 1\nx(0) = 1, y(0) = 2, z(0) = 0\n{events}");
        Check.Near(value, model.Simulate(10).Measure(measure));
    }

    [Theory]
    [InlineData("when x > 1: x = 0, y = 2\nwhen y > 1: y = 0, x = 2", "'when y > 1'")]
    [InlineData("when x > 1: k = -1\nwhen x < 1: k = 1", "'when x < 1'")]
    public void Events_without_end_are_named(string events, string other)
    {
        Diagnostic error = Check.Refusal(() => Model.Parse($"x' = k, y' = 0, k = 1, x(0) = 0, y(0) = 0\n{events}").Simulate());
        Assert.Equal(Code.EndlessEvents, error.Code);
        Assert.Contains("'when x > 1'", error.Message);
        Assert.Contains(other, error.Message);
    }

    [Theory]
    [InlineData("day,k\n0,1\n10,3\n15,\n20,0\n", "", "", 40, 0)]
    [InlineData("day,k\n0,1\n10,3\n20,0\n", ", \"linear\"", "", 35, 0)]
    [InlineData("date,k\n2020-03-08,3\n2020-03-01,1\n2020-07-19,0\n", "", "until 20 weeks", 58, 0)]
    [InlineData("date,k\n2020-03-06,2\n2020-03-11,4\n", "", "start 2020-03-01", 60, 1)]
    [InlineData("week,k\n0,1\n1,2\n2,0\n", "", "until 20 days", 21, 0)]
    [InlineData("date,k\n01/03/2020,1\n11/03/2020,2\n", ", \"--dates dmy\"", "", 30, 0)]
    [InlineData("date,k\n03/01/2020,1\n03/11/2020,2\n", ", \"--dates mdy\"", "", 30, 0)]
    public void A_series_is_held_or_joined(string table, string way, string setting, double integral, int warnings)
    {
        using var scratch = new Scratch();
        scratch.Write("k.csv", table);
        Trajectory run = Model
            .Parse($"x' = series(\"k.csv\", \"k\"{way})\nx(0) = 0\n{setting}", files: new FolderResolver(scratch.Folder))
            .Simulate(20);
        Check.Near(integral, run.Measure("final(x)"));
        Assert.Equal(warnings, run.Warnings.Count(warning => warning.Code == Code.BeyondSeries));
    }

    [Fact]
    public void A_scenario_changes_values_together_and_may_add_events()
    {
        Model model = Model
            .Parse(
                """
                S -> V @ 0
                N = 100, S(0) = N, V(0) = 0
                scenario half: S(0) = S(0)/4, V(0) = 3S(0)/4, N = 2N
                scenario half: at 1: V = V + 1
                """
            )
            .WithScenario("half");
        Assert.Equal((50, 151), (model.Simulate().Measure("final(S)"), model.Simulate().Measure("final(V)")));
    }
}
