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
        double threshold = model.Find("b", "R0() = 1");

        double mean = model.Sweep(new() { Vary = ["b=0.001..0.003:5"], Measures = ["R0()"] }).Measures["R0()"].Mean;
        double? elasticity = model.Sensitivity(new() { Measures = ["R0()"] }).Measures["R0()"].Single(each => each.Name == "k").Elasticity;
        double? fizzles = model.SimulateByChance(2000, new() { Seed = 1 }).EarlyExtinction()?.Chance;

        using var data = new MemoryStream("day,ill\n0,100\n1,50\n2,25\n3,12.5"u8.ToArray());
        double rate = Model.Parse("I' = -kI, I(0) = 100\nfit k\nobserve ill ~ normal(I, 1)").Fit(data).Parameters["k"].Value;

        // Waning immunity lifts the peak a little above that of SIR, N - (k/b)(1 + ln(b S(0)/k)).
        Assert.InRange(peak / (1000 - (250 * (1 + Math.Log(999 / 250.0)))), 1, 1.02);
        Assert.Equal(19, weekly.Count);
        (double Exact, double? Found)[] pairs = [(2, r0), (0.0005, threshold), (4, mean), (-1, elasticity), (Math.Log(2), rate)];
        Assert.All(pairs, pair => Check.Near(pair.Exact, pair.Found!.Value, 1e-6));
        Assert.InRange(fizzles!.Value, 0.46, 0.54);
    }

    [Fact]
    public void That_program_is_the_one_in_the_manual()
    {
        static string Bare(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        string program = File.ReadAllText(Outside.Project("docs/library.md")).Split("```")[1]["csharp".Length..];
        Assert.Contains(Bare(program), Bare(File.ReadAllText(Outside.Project("tests/Kermack.Tests/LibraryTests.cs"))));
    }
}
