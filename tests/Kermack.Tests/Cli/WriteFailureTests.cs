using Kermack.Cli;

namespace Kermack.Tests.Cli;

/// <summary>Full disks, closed pipes and signals.</summary>
public sealed class WriteFailureTests : IDisposable
{
    private const string Endless = "sweep sirs --vary b=0.001..0.003 --measure 'final(I)' --runs 1e11 --seed 1 --threads 1";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_failed_write_leaves_the_older_file()
    {
        string path = _scratch.Write("a.csv", "older");
        Assert.ThrowsAny<Diagnostics.KermackException>(() => OutputFile.Write(path, stream =>
            {
                stream.WriteByte(1);
                throw new IOException("No space left on device");
            }));
        AssertUntouched(path);
    }

    [Theory]
    [InlineData("INT", 130, "a.csv", "")]
    [InlineData("TERM", 143, "a.part", "--shard 1/2")]
    [InlineData("HUP", 129, "a.parquet", "")]
    public void An_interrupted_write_leaves_the_older_file(string signal, int status, string name, string flags)
    {
        string path = _scratch.Write(name, "older");
        Outcome outcome = Shell(
            $"""
            env --default-signal dotnet "$0" {Endless} {flags} --out {name} &
            until compgen -G '.kermack-*' >/dev/null || ! kill -0 $!; do sleep 0.05; done
            kill -{signal} $!
            wait $!
            """
        );
        Assert.Equal(status, outcome.Status);
        AssertUntouched(path);
    }

    [Fact]
    public void A_file_past_the_quota_leaves_the_older_one()
    {
        string path = _scratch.Write("a.csv", "older");

        // The runtime would keep its own code in a file, which the limit also holds for.
        Outcome outcome = Shell("ulimit -f 2; DOTNET_EnableWriteXorExecute=0 dotnet \"$0\" run sir --out a.csv");
        Assert.Equal(1, outcome.Status);
        Assert.StartsWith("error K003: Cannot write 'a.csv': it is larger than a file may be there.", outcome.Error);
        AssertUntouched(path);
    }

    [Fact]
    public void A_full_disk_is_named() =>
        Assert.StartsWith(
            "error K003: Cannot write '/dev/full': No space left on device.\n",
            Command.Run("run", "sir", "--out", "/dev/full").Error
        );

    [Fact]
    public void A_closed_pipe_ends_the_rows_quietly() =>
        Assert.Equal(
            new Outcome(0, "b,final(I),failed\n", ""),
            Shell($"set -o pipefail; timeout 100 dotnet \"$0\" {Endless} --out - | head -1")
        );

    private Outcome Shell(string script) => Outside.Execute(_scratch.Folder, "bash", "-c", script, Command.Program);

    private void AssertUntouched(string path) =>
        Assert.Equal(("older", path), (File.ReadAllText(path), Assert.Single(Directory.GetFiles(_scratch.Folder))));
}
