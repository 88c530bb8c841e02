using System.Globalization;
using System.Text.Json;

namespace Kermack.Tests.Formats.Petab;

public class SuiteTests
{
    public static TheoryData<int> Cases => [.. Enumerable.Range(1, 20)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_case_of_the_test_suite_gives_its_likelihood_chi2_and_simulations(int number)
    {
        string folder = Outside.Shared($"data/petab/test-suite-v1/{number:0000}");
        using var scratch = new Scratch();
        JsonElement result = Command.Run("fit", $"{folder}/_{number:0000}.yaml", "--evaluate", "--json", "--out", scratch["own.tsv"]).Json;
        double Stated(string key) =>
            Number(
                File.ReadLines($"{folder}/_{number:0000}_solution.yaml").Select(line => line.Split(':')).Single(pair => pair[0] == key)[1]
            );

        // The suite itself allows 1e-3.
        Check.Near(Stated("llh"), result.GetProperty("log_likelihood").GetDouble(), 1e-6);
        Check.Near(Stated("chi2"), result.GetProperty("chi2").GetDouble(), 1e-6);
        Assert.Equal(Simulations($"{folder}/_simulations.tsv"), Simulations(scratch["own.tsv"]), (x, y) => Math.Abs(x - y) < 1e-6);
    }

    [Fact]
    public void The_search_finds_the_best_known_fit_of_Bertozzi_from_bad_nominal_values()
    {
        JsonElement result = Command
            .Run(
                "fit",
                Outside.Shared("data/petab/Bertozzi_PNAS2020/problem.yaml"),
                "--set",
                "R0_NY=5,gamma_NY=0.2,I0_CA=1000,gamma_CA=0.2",
                "--json"
            )
            .Json;
        Check.Near(-158.864, result.GetProperty("log_likelihood").GetDouble(), 0, 0.01);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double[] Simulations(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split('\t'))];
        return [.. rows.Skip(1).Select(row => Number(row[Array.IndexOf(rows[0], "simulation")]))];
    }
}
