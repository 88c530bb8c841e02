using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Parquet;

namespace Kermack.Tests.Ensembles;

public class SweepTests
{
    public const string Decay = "until 1\ny' = -k*y\nk = 1, c = 2, h = k/2\ny(0) = c\n";

    // It blows up at t = 1/a.
    public const string Explosive = "until 1\ny' = a*y^2\na = 0.1\ny(0) = 1\n";

    [Theory]
    [InlineData("k=0.1..0.5:5", "0.1 0.2 0.3 0.4 0.5")]
    [InlineData("k = 1 .. -1 : 3", "1 0 -1")]
    [InlineData("k=1e-3..1:4:log", "0.001 0.01 0.1 1")]
    [InlineData("k=1/4,c,3", "0.25 2 3")]
    [InlineData("k=k/2..2*k:2", "0.5 2")]
    [InlineData("k=1,100", "1 100")]
    public void Takes_the_values_that_are_written(string vary, string values) =>
        Assert.Equal(values, string.Join(' ', Rows(Decay, "--vary", vary, "--measure", "k").Skip(1).Select(row => row[1])));

    [Fact]
    public void A_grid_has_every_combination_and_what_depends_on_a_value_follows_it()
    {
        string[][] rows = Rows(Decay, "--vary", "k=1,2,3", "--vary", "c=10,20", "--measure", "final(y)", "--measure", "h");
        Assert.Equal(["k", "c", "final(y)", "h", "failed"], rows[0]);
        Assert.Equal(["1 10", "1 20", "2 10", "2 20", "3 10", "3 20"], rows[1..].Select(row => $"{row[0]} {row[1]}"));
        Assert.All(rows[1..].Select(Numbers), row =>
        {
            Check.Near(row[1] * Math.Exp(-row[0]), row[2]);
            Assert.Equal(row[0] / 2, row[3]);
        });
    }

    [Theory]
    [InlineData(Decay, "y(0)=3", "", 3, 1)]
    [InlineData(Decay + "scenario slow: k = k/2", "k=4", "slow", 2, 2)]
    [InlineData(Decay + "scenario slow: k = 0.1", "k=4", "slow", 2, 4)]
    [InlineData("until 1\ny' = -k*y\nk = 1 + t\ny(0) = 2", "k=3", "", 2, 3)]
    [InlineData("until 1\ny' = -k*y\nparameters k\ny(0) = 2", "k=3", "", 2, 3)]
    [InlineData("until 1\nindex i in a, b\ny[i]' = -k[i]*y[i]\nk[i] = [1, 2]\ny[i](0) = 1", "k[i]=3", "", 2, 3)]
    [InlineData("until 1\nindex i in a, b\ny[i]' = -k[i]*y[i]\nk[i] = [1, 2]\ny[i](0) = 1", "k[a]=2", "", 2, 2)]
    public void A_varied_value_acts_as_if_it_were_set(string model, string vary, string scenario, double start, double rate)
    {
        string[][] rows = Rows(model, "--vary", vary, "--measure", "final(y)", "--scenario", scenario.Length > 0 ? scenario : "baseline");
        Assert.Equal(vary.Split('='), new[] { rows[0][0], rows[1][0] });
        Check.Near(start * Math.Exp(-rate), Numbers(rows[1])[1]);
    }

    [Fact]
    public void Draws_follow_their_distributions()
    {
        var model = Model.Parse(Decay + "fit k ~ lognormal(-1, 0.5)\nfit c in 2..4");
        Assert.All(
            [
                [],
                ["k~lognormal(-1, 0.5)", "c"],
            ],
            (string[] vary) =>
            {
                SweepResult result = model.Sweep(
                    new()
                    {
                        Vary = vary,
                        Measures = ["log(k)", "c"],
                        Runs = 2048,
                    }
                );
                Check.Near(-1, result.Measures["log(k)"].Mean, 1e-3);
                Check.Near(0.5, result.Measures["log(k)"].StandardDeviation, 3e-3);
                Check.Near(2.5, result.Measures["c"].Q25, 1e-3);
            }
        );
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("leap", "--step", "0.5")]
    public void Each_step_of_a_stochastic_sweep_has_its_own_distribution(params string[] method)
    {
        string[][] rows = Rows(
            Decay,
            ["--vary", "k=1,2", "--vary", "c=10,50", "--runs", "500", "--seed", "1", "--measure", "final(y)", "--stochastic", .. method]
        );
        Assert.Equal(2001, rows.Length);
        Assert.All(rows[1..].Select(Numbers).Chunk(500), step =>
        {
            (double survival, double people) = (Math.Exp(-step[0][0]), step[0][1]);
            Check.Near(people * survival, step.Average(row => row[2]), 0, 4 * Math.Sqrt(people * survival * (1 - survival) / 500));
            Assert.True(step.DistinctBy(row => row[2]).Count() > 4);
        });
    }

    [Fact]
    public void Curves_are_summarised_at_each_time()
    {
        JsonElement series = Sweep(Decay, "--vary", "c=1..5:5", "--every", "0.5", "--json").Json.GetProperty("series");
        Assert.Equal("[0,0.5,1]", series.GetProperty("t").GetRawText());
        Check.Near(3 * Math.Exp(-0.5), series.GetProperty("y").GetProperty("mean")[1].GetDouble());
        Check.Near(4 * Math.Exp(-1), series.GetProperty("y").GetProperty("q75")[2].GetDouble());
    }

    [Fact]
    public async Task Failed_runs_and_undefined_measures_are_counted_and_marked()
    {
        using var scratch = new Scratch();
        string[] flags = ["--vary", "a=0.1,0.75,2,0.8,3", "--measure", "when(y > 2)"];
        Outcome outcome = Sweep(Explosive, [.. flags, "--json", "--out", scratch["rows.parquet"]]);
        JsonElement measure = outcome.Json.GetProperty("measures").GetProperty("when(y > 2)");
        Assert.Equal(
            (2, 2, 1),
            (
                outcome.Json.GetProperty("failed").GetInt32(),
                measure.GetProperty("count").GetInt32(),
                measure.GetProperty("undefined").GetInt32()
            )
        );
        Check.Near(((0.5 / 0.75) + (0.5 / 0.8)) / 2, measure.GetProperty("mean").GetDouble());
        Assert.Matches(@"(?s)K502: 2 of 5 runs failed.*run 3 \(a = 2\).*K503: when\(y > 2\) has no value in 1 of 5", outcome.Error);

        string[][] rows = Rows(Explosive, flags)[1..];
        Assert.Equal(["0.1,,0", "2,,1"], new[] { rows[0], rows[2] }.Select(row => string.Join(',', row)));

        CancellationToken token = TestContext.Current.CancellationToken;
        await using ParquetReader reader = await ParquetReader.CreateAsync(scratch["rows.parquet"], cancellationToken: token);
        (double?[] times, bool[] failed) = (new double?[5], new bool[5]);
        using ParquetRowGroupReader group = reader.OpenRowGroupReader(0);
        await group.ReadAsync<double>(reader.Schema.DataFields[1], times.AsMemory(), cancellationToken: token);
        await group.ReadAsync<bool>(reader.Schema.DataFields[2], failed.AsMemory(), cancellationToken: token);
        Assert.Equal(rows.Select(row => row[1].Length == 0 ? (double?)null : Numbers(row)[1]), times);
        Assert.Equal([false, false, true, false, true], failed);
    }

    [Fact]
    public void A_job_whose_runs_all_fail_fails_and_leaves_an_older_file()
    {
        using var scratch = new Scratch();
        Outcome outcome = Sweep(Explosive, "--vary", "a=2,3", "--out", scratch.Write("rows.csv", "old"));
        Assert.Equal((1, "old"), (outcome.Status, File.ReadAllText(scratch["rows.csv"])));
        Assert.Contains("Every run failed", outcome.Error);
    }

    [Theory]
    [InlineData(Code.BadVariation)]
    [InlineData(Code.BadVariation, "--vary", "k")]
    [InlineData(Code.BadVariation, "--vary", "0..1")]
    [InlineData(Code.BadVariation, "--vary", "k=")]
    [InlineData(Code.BadVariation, "--vary", "k=1..2:1")]
    [InlineData(Code.BadVariation, "--vary", "k=1..2:0.5")]
    [InlineData(Code.BadVariation, "--vary", "k=1...2:5")]
    [InlineData(Code.BadVariation, "--vary", "k=1:2:5")]
    [InlineData(Code.BadVariation, "--vary", "k=0,5..1,5:5")]
    [InlineData(Code.BadVariation, "--vary", "k=0..1:5:log")]
    [InlineData(Code.BadVariation, "--vary", "k=2..1")]
    [InlineData(Code.BadVariation, "--vary", "k=y,1")]
    [InlineData(Code.BadVariation, "--vary", "k~normal(0, -1)")]
    [InlineData(Code.BadVariation, "--vary", "k~cauchy(0, 1)")]
    [InlineData(Code.BadVariation, "--vary", "k=1", "--vary", "k=2")]
    [InlineData(Code.BadVariation, "--vary", "k=1,2", "--runs", "5")]
    [InlineData(Code.BadVariation, "--vary", "k=1..2:5", "--sample", "lhs")]
    [InlineData(Code.UnknownName, "--vary", "kk=1,2")]
    [InlineData(Code.WrongTarget, "--vary", "y=1,2")]
    [InlineData(Code.BadOption, "--vary", "k=1..2", "--runs", "1,5")]
    [InlineData(Code.BadOption, "--vary", "k=1..2", "--sample", "grid")]
    [InlineData(Code.LimitExceeded, "--vary", "k=1..2:1e9", "--vary", "c=1..2:1e9")]
    [InlineData(Code.LimitExceeded, "--vary", "k=1,2", "--every", "1e-12")]
    [InlineData(Code.BadMeasure, "--vary", "k=1..2:1e9", "--measure", "y")]
    [InlineData(Code.BadMeasure, "--vary", "k=1,2", "--measure", "y(5)")]
    public void A_wrong_call_is_refused(string code, params string[] flags)
    {
        Outcome outcome = Sweep(Decay, flags);
        Assert.Equal(2, outcome.Status);
        Assert.Contains($"error {code}", outcome.Error);
    }

    [Theory]
    [InlineData("a+b", "--vary", "k=1..2:30", "--measure", "final(y)", "--measure", "h")]
    [InlineData("c = 2", "--vary", "c=1,2", "--vary", "k=1..2:30", "--measure", "final(y)")]
    [InlineData("<image", "--vary", "c=1..2:9", "--vary", "k=1..2:9:log", "--measure", "final(y)")]
    [InlineData("<image", "--vary", "c=1..2", "--vary", "k=1..2", "--runs", "64", "--measure", "final(y)")]
    [InlineData("medians", "--vary", "k=1..2:9")]
    public void Draws_what_suits_the_sweep(string mark, params string[] flags)
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Sweep("title \"a+b\"\n" + Decay, [.. flags, "--plot", scratch["plot.svg"]]).Status);
        Assert.Contains(mark, File.ReadAllText(scratch["plot.svg"]));
    }

    [Fact]
    public void The_library_shows_runs_in_order_and_can_be_stopped()
    {
        using var stop = new CancellationTokenSource();
        List<double> seen = [];
        void Read(ReadOnlySpan<double> inputs, ReadOnlySpan<double> measures, bool hasFailed)
        {
            seen.Add(measures[0] - inputs[0]);
            if (seen.Count == 5000)
            {
                stop.Cancel();
            }
        }

        var options = new SweepOptions
        {
            Vary = ["k=1..1e9:1e9"],
            Measures = ["2*k"],
            Threads = 3,
            OnRun = Read,
        };
        options = options with { Solver = new() { Cancellation = stop.Token } };
        Assert.ThrowsAny<OperationCanceledException>(() => Model.Parse(Decay).Sweep(options));
        Assert.Equal(Enumerable.Range(1, 5000).Select(k => (double)k), seen.Take(5000));
    }

    [Fact]
    public void An_interruption_leaves_an_older_file_and_no_draft()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sends a POSIX signal.");
        using var scratch = new Scratch();
        string rows = scratch.Write("rows.csv", "old");

        // A background process inherits the ignoring of Ctrl-C.
        using var process = Process.Start(
            "env",
            ["--default-signal=INT", "dotnet", Command.Program, "sweep", "sirs", "--vary", "b=0.001..0.002:1e10", "--out", rows]
        );
        try
        {
            Assert.True(
                SpinWait.SpinUntil(() => new DirectoryInfo(scratch.Folder).GetFiles(".*") is [{ Length: > 0 }], TimeSpan.FromSeconds(40))
            );
            Outside.Execute(".", "sh", "-c", $"kill -INT {process.Id}");
            Assert.True(process.WaitForExit(TimeSpan.FromSeconds(20)));
            Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
        }
        finally
        {
            process.Kill();
        }
    }

    [Fact]
    public void Progress_tells_the_time_left() =>
        Assert.Equal("[######..................] 25% of 4,000 runs, 5 min left", ProgressBar.Line(1000, 4000, 100));

    [Fact]
    public void A_log_hears_of_a_long_stage_soon_and_then_each_minute()
    {
        using var log = new MemoryStream();
        using var bar = new ProgressBar(new(() => Stream.Null, Stream.Null, log, () => null));
        Array.ForEach([5.0, 10, 30, 70], seconds => bar.ShowStageAt(new("Sampling", 1, 4), seconds));
        const string Line = "[######..................] 25% Sampling, ";
        Assert.Equal($"{Line}10 s so far\n{Line}70 s so far\n", System.Text.Encoding.UTF8.GetString(log.ToArray()));
    }

    [Theory]
    [InlineData(3, "1,000 runs will take about 55 min more. Ask for fewer.\n")]
    [InlineData(500, "")]
    public void A_long_job_says_so_early_and_once_even_in_a_log(long done, string told)
    {
        using var log = new MemoryStream();
        using var bar = new ProgressBar(new(() => Stream.Null, Stream.Null, log, () => null)) { Advice = " Ask for fewer." };
        Array.ForEach([5.0, 10, 11], seconds => bar.ShowAt(done, 1000, seconds));
        Assert.Equal(told, System.Text.Encoding.UTF8.GetString(log.ToArray()));
    }

    private static Outcome Sweep(string model, params string[] flags) => Command.WithInput(model, ["sweep", "-", .. flags]);

    private static string[][] Rows(string model, params string[] flags) =>
        [.. Sweep(model, [.. flags, "--out", "-"]).Text.TrimEnd().Split('\n').Select(line => line.Split(','))];

    private static double[] Numbers(string[] row) => Array.ConvertAll(row, cell => double.Parse(cell, CultureInfo.InvariantCulture));
}
