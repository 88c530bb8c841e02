using System.Globalization;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Tests.Support;

namespace Kermack.Tests.Cli;

public class ChanceCommandTests
{
    private static readonly string[] Outbreak =
    [
        "run",
        "sir",
        "--set",
        "I(0)=1",
        "--set",
        "S(0)=199",
        "--set",
        "a=0.0025",
        "--until",
        "300",
        "--stochastic",
    ];

    [Theory]
    [InlineData("exact")]
    [InlineData("leap")]
    public void Threads_and_shards_change_no_byte(string method)
    {
        using var scratch = new Scratch();
        string[] call = [.. Outbreak, method, "--runs", "101", "--seed", "3", "--every", "30"];
        string alone = Command.Run([.. call, "--threads", "1", "--json"]).Text;
        Assert.Equal(alone, Command.Run([.. call, "--threads", "3", "--json"]).Text);
        string[] parts = [scratch["1.part"], scratch["2.part"]];
        Assert.All([0, 1], at => Assert.Equal(0, Command.Run([.. call, "--shard", $"{at + 1}/2", "--out", parts[at]]).Status));
        Assert.Equal(alone, Command.Run(["merge", .. parts, "--json"]).Text);
        Assert.Equal(Command.Run(call).Text, Command.Run(["merge", .. parts]).Text);
    }

    [Fact]
    public void A_seed_that_was_chosen_is_printed_and_repeats_the_runs()
    {
        string first = Command.Run([.. Outbreak, "--runs", "20"]).Text,
            seed = first.Split("seed ")[1].Split(',')[0];
        Assert.Equal(first, Command.Run([.. Outbreak, "--runs", "20", "--seed", seed]).Text);
        Assert.NotEqual(first, Command.Run([.. Outbreak, "--runs", "20"]).Text);
    }

    [Fact]
    public void Early_extinction_is_what_its_definition_says()
    {
        JsonElement json = Command
            .Run([.. Outbreak, "--seed", "1", "--every", "300", "--measure", "final(I) = 0 and 199 - final(S) < 35", "--json"])
            .Json;
        double Early(string key) => json.GetProperty("early_extinction").GetProperty(key).GetDouble();

        Assert.Equal(35, Early("threshold"));
        Assert.Equal(json.GetProperty("measures").EnumerateObject().First().Value.GetProperty("mean").GetDouble(), Early("chance"));
        Check.Near(0.4, Early("branching_process"));

        // Each end of Wilson's interval lies 1.96 of its own standard errors from the share.
        Assert.All([Early("lower"), Early("upper")], end =>
            Check.Near(1.959964, Math.Abs(end - Early("chance")) / Math.Sqrt(end * (1 - end) / 1000), 1e-6)
        );
    }

    [Fact]
    public void A_first_look_tells_of_the_peak_the_size_and_extinction()
    {
        using var scratch = new Scratch();
        string text = Command.Run([.. Outbreak, "--runs", "200", "--seed", "1", "--plot", scratch["runs.svg"]]).Text;
        Assert.All(["peak(I)", "peak_time(I)", "total new infections", "fewer than 35", "gives 40%", "took off"], words =>
            Assert.Contains(words, text)
        );
        Assert.Contains("Final size", File.ReadAllText(scratch["runs.svg"]));
        Assert.Contains("was still there", Command.Run("run", "sir", "--until", "1", "--stochastic", "--runs", "20", "--seed", "1").Text);
    }

    [Fact]
    public void One_run_writes_every_event_and_the_library_gives_the_same()
    {
        double[][] rows =
        [
            .. Command
                .Run("run", "sir", "--stochastic", "--runs", "1", "--seed", "5", "--out", "-")
                .Text.TrimEnd()
                .Split('\n')[1..]
                .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];
        Assert.Equal([0, 500, 10, 0], rows[0]);
        Assert.Equal(60, rows[^1][0]);
        Assert.All(rows[..^1].Zip(rows[1..^1]), pair => Assert.Equal(1, Math.Abs(pair.Second[2] - pair.First[2])));

        var runs = Check.Example("sir").SimulateByChance(1, new() { Seed = 5 });
        Assert.Equal(rows.Select(row => (row[0], row[2])), runs.Path("I"));
        Assert.Equal(rows.Max(row => row[2]), runs.Measure("peak(I)").Mean);
        Assert.Equal(0, runs.EarlyExtinction()!.Chance);
    }

    [Theory]
    [InlineData("t,I_mean,I_sd", 4, "--every", "30", "--columns", "I")]
    [InlineData("peak(I),failed", 8, "--measure", "peak(I)")]
    public void The_table_has_a_row_for_each_time_or_for_each_run(string heading, int lines, params string[] flags)
    {
        string table = Command.Run(["run", "sir", "--stochastic", "--runs", "7", "--out", "-", .. flags]).Text;
        Assert.StartsWith(heading, table);
        Assert.Equal(lines, table.Count('\n'));
    }

    [Theory]
    [InlineData(2, Code.BadOption, "--runs", "5")]
    [InlineData(2, Code.BadOption, "--stochastic", "euler")]
    [InlineData(2, Code.BadOption, "--stochastic", "exact", "--step", "1")]
    [InlineData(2, Code.BadOption, "--stochastic", "leap", "--step", "0")]
    [InlineData(2, Code.BadOption, "--stochastic", "exact", "--until", "-5")]
    [InlineData(2, Code.NotWhole, "--stochastic", "leap", "--set", "I(0)=0.5")]
    [InlineData(2, Code.BadMeasure, "--stochastic", "exact", "--measure", "I(70)")]
    [InlineData(1, Code.NegativeRate, "--stochastic", "exact", "--set", "b=-1")]
    [InlineData(0, Code.LongLeap, "--stochastic", "leap", "--step", "5")]
    public void A_doubtful_call_is_named(int status, string code, params string[] flags)
    {
        Outcome outcome = Command.Run(["run", "sir", .. flags]);
        Assert.Equal(status, outcome.Status);
        Assert.Contains(code, outcome.Error);
    }
}
