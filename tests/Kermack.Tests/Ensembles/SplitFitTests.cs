using Kermack.Diagnostics;

namespace Kermack.Tests.Ensembles;

/// <summary>The starts and the chains of a fit with particles, computed in parts.</summary>
public sealed class SplitFitTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public SplitFitTests()
    {
        File.WriteAllText(_scratch["decay.epi"], "X -> @ k*X\nX(0) = 9, k = 0.3\nfit k in 0.01..2\nobserve y ~ binomial(X, 0.8)\n");
        File.WriteAllText(_scratch["decay.csv"], "t,y\n1,5\n2,4\n3,2\n");
    }

    private string[] Fit => ["fit", _scratch["decay.epi"], _scratch["decay.csv"]];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(2, "--starts", "3", "--forecast", "2")]
    [InlineData(5, "--bayes", "--samples", "40", "--starts", "1")]
    public void Parts_give_the_bytes_of_one_machine_and_need_no_file(int parts, params string[] flags)
    {
        string[] job = [.. Fit, "--stochastic", "exact", "--particles", "40", .. flags];
        Outcome whole = Command.Run([.. job, "--json"]);
        Assert.Contains("\"log_likelihood_se\"", whole.Output);
        string[] files = [.. Enumerable.Range(1, parts).Select(part => _scratch[$"{part}.part"])];
        Assert.All(files, (file, at) => Assert.Equal(0, Command.Run([.. job, "--shard", $"{at + 1}/{parts}", "--out", file]).Status));

        File.Delete(_scratch["decay.epi"]);
        File.WriteAllText(_scratch["decay.csv"], "t,y\n1,1\n");
        Assert.Equal(whole.Output, Command.Run(["merge", .. files, "--json"]).Output);
    }

    [Theory]
    [InlineData("Only a fit with particles")]
    [InlineData("nothing to split", "--stochastic", "exact", "--evaluate")]
    public void A_fit_without_parts_is_refused(string cause, params string[] flags)
    {
        Outcome outcome = Command.Run([.. Fit, .. flags, "--shard", "1/2", "--out", _scratch["1.part"]]);
        Assert.Contains(Code.BadSplit, outcome.Error);
        Assert.Contains(cause, outcome.Error);
        Assert.False(File.Exists(_scratch["1.part"]));
    }
}
