using System.Text.Json;
using Kermack.Diagnostics;

namespace Kermack.Tests.Ensembles;

public class SlurmTests
{
    [Fact]
    public void A_killed_part_is_named_and_alone_is_done_again()
    {
        Outside.Require(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "A private Slurm needs root on Linux.");
        Outside.RequireProgram("sh", "-c", "command -v slurmctld && command -v slurmd && command -v sbatch && command -v munged");
        Outside.RequireProgram("unshare", "-n", "-u", "ip", "link", "set", "lo", "up");
        using var scratch = new Scratch();
        string scripts = Outside.Project("tests/Kermack.Tests/Ensembles");
        Outcome outcome = Outside.Execute(
            scratch.Folder,
            "unshare",
            "-n",
            "-u",
            "bash",
            $"{scripts}/cluster.sh",
            $"{scripts}/killed-part.sh",
            Command.Program
        );
        Assert.True(outcome.Status == 0, outcome.Error);

        string Text(string name) => File.ReadAllText(scratch[name]);
        string Value(string name, string key) => JsonElement.Parse(Text(name)).GetProperty(key).GetRawText();
        Assert.Equal(("true", "[1,2,3]"), (Value("first.json", "submitted"), Value("first.json", "missing")));
        Assert.Equal(("false", Value("first.json", "array_job")), (Value("queued.json", "submitted"), Value("queued.json", "array_job")));
        Assert.Equal("it's $mine|5:00\n", Text("options.txt"));
        Assert.Contains("Part 2 of 3 is missing", Text("merge.log"));
        Assert.DoesNotContain(".csv", Text("listing.txt"));
        Assert.Equal(("true", "[2]"), (Value("second.json", "submitted"), Value("second.json", "missing")));
        Assert.Equal(Text("before.txt"), Text("after.txt"));
        Assert.Equal(Text("whole.csv"), Text("merged.csv"));
        Assert.All(["merged.json", "third.json"], name => Assert.Equal(Text("whole.json"), Text(name)));
        Assert.Equal(Text("small.json"), Text("waited.json"));
        Assert.Equal(Text("fit.json"), Text("fit-in-parts.json"));
        Assert.Matches($"{Code.SlurmRefused}.*partition", Text("refused.txt"));
        Assert.Empty(Directory.GetFiles(scratch.Folder, "oops", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("--slurm", "0")]
    [InlineData("--slurm", "2", "--shard", "1/2")]
    [InlineData("--slurm", "2", "--sbatch", "time=5")]
    [InlineData("--slurm", "2", "--sbatch=--array=1-9")]
    [InlineData("--sbatch=--time=5")]
    public void A_wrong_request_is_refused_before_anything_is_submitted(params string[] flags)
    {
        // There is no such model, so no call can get as far as sbatch.
        Outcome outcome = Command.Run(["sweep", "no-model", "--vary", "b=1,2", .. flags]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(Code.BadSplit, outcome.Error);
    }
}
