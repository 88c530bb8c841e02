using System.Numerics;
using Kermack.Analysis;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Inference.Forecasts;
using Kermack.Tables;

namespace Kermack.Tests;

public class LibraryTests
{
    [Fact]
    public void The_manuals_program_gives_the_closed_forms()
    {
        var model = Model.Parse("S' = -bSI + rR, I' = bSI - kI, R' = kI - rR; b = .001, k = .5, r = 1/60; S(0) = 999, I(0) = 1, R(0) = 0");

        Trajectory run = model.With("b", 0.002).Simulate(until: 120);
        double peak = run.Measure("peak(I)");
        IReadOnlyList<double> weekly = run.Sample(every: 7)["I"];

        double? r0 = model.Analyze().ReproductionNumber?.Value;
        string? endemic = model.Analyze().Equilibria[1].Formulas["S"];
        double threshold = model.Find("b", "R0() = 1");

        double mean = model.Sweep(new() { Vary = ["b=0.001..0.003:5"], Measures = ["R0()"] }).Measures["R0()"].Mean;
        double? elasticity = model.Sensitivity(new() { Measures = ["R0()"] }).Measures["R0()"].Single(each => each.Name == "k").Elasticity;
        double? fizzles = model.SimulateByChance(2000, new() { Seed = 1 }).EarlyExtinction()?.Chance;

        var data = Dataset.Read(new MemoryStream("day,ill\n0,100\n1,50\n2,25\n3,12.5"u8.ToArray()));
        FitResult fit = Model.Parse("I' = -kI, I(0) = 100\nfit k\nobserve ill ~ normal(I, 1)").Fit(data);
        double rate = fit.Parameters["k"].Value;
        double tomorrow = fit.Forecast(length: 1).Rows[0].Quantiles[0.5];

        // Waning immunity lifts the peak a little above that of SIR, N - (k/b)(1 + ln(b S(0)/k)).
        Assert.InRange(peak / (1000 - (250 * (1 + Math.Log(999 / 250.0)))), 1, 1.02);
        Assert.Equal(19, weekly.Count);
        (double Exact, double? Found)[] pairs = [(2, r0), (0.0005, threshold), (4, mean), (-1, elasticity), (Math.Log(2), rate)];
        Assert.All(pairs, pair => Check.Near(pair.Exact, pair.Found!.Value, 1e-6));
        Assert.InRange(fizzles!.Value, 0.46, 0.54);
        Assert.Equal("k/b", endemic);
        Assert.InRange(tomorrow, 6.1, 6.4);
    }

    [Fact]
    public void Equilibria_have_their_states_and_eigenvalues()
    {
        ModelAnalysis analysis = Model.Parse("S' = -bSI + kI, I' = bSI - kI; b = .002, k = .5; S(0) = 999, I(0) = 1").Analyze();
        (Equilibrium free, Equilibrium endemic) = (analysis.Equilibria[0], analysis.Equilibria[1]);

        Assert.True(analysis.HasAllEquilibria);
        Assert.Equal((EquilibriumKind.DiseaseFree, Stability.Unstable), (free.Kind, free.Stability));
        Assert.Equal((EquilibriumKind.Endemic, Stability.Stable, EquilibriumType.Node), (endemic.Kind, endemic.Stability, endemic.Type));
        Check.Near(250, analysis.Threshold!.Value, 1e-12);
        Check.Near(750, endemic.State["I"], 1e-12);
        Assert.InRange(Complex.Abs(Assert.Single(endemic.Eigenvalues) + 1.5), 0, 1e-12);
        Assert.Null(endemic.Period);
    }

    [Fact]
    public void A_filtered_running_total_is_fitted_and_forecast_under_a_scenario()
    {
        string rows = string.Concat(Enumerable.Range(1, 9).Select(day => $"0{day}/02/2024;a;{400 * day}\n0{day}/02/2024;b;{day}\n"));
        var options = new TableOptions { Filters = [new RowFilter("place", "a")], Dates = DateOrder.Dmy };
        Dataset data = Dataset
            .Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes("date;place;total\n" + rows)), "cases.csv", options)
            .Differencing("total")
            .Between(null, "2024-02-07");
        FitResult fit = Model
            .Parse("arrival: -> X @ a; X(0) = 0; a = 1\nfit a\nobserve total ~ poisson(new(arrival))\nscenario half: a = a/2")
            .Fit(data);
        Forecast halved = fit.Forecast(3, "half");

        Check.Near(400, fit.Parameters["a"].Value, 1e-5);
        Assert.Equal(3, halved.Rows.Count);
        Assert.All(halved.Rows, row => Assert.InRange(row.Quantiles[0.5], 197, 203));
    }

    [Fact]
    public void That_program_is_the_one_in_the_manual()
    {
        static string Bare(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        string block = File.ReadAllText(Outside.Project("docs/library.md")).Split("```csharp")[1].Split("```")[0];
        string program = block[block.IndexOf("var model", StringComparison.Ordinal)..];
        Assert.Contains(Bare(program), Bare(File.ReadAllText(Outside.Project("tests/Kermack.Tests/LibraryTests.cs"))));
    }
}
