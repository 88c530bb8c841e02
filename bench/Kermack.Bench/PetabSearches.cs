using System.Text.Json;

namespace Kermack.Bench;

/// <summary>The default search on three problems of the PEtab benchmark collection, against their best known fits.</summary>
internal static class PetabSearches
{
    private static readonly (string Path, double Best)[] Problems =
    [
        ("Bertozzi_PNAS2020/problem.yaml", 158.864),
        ("Rahman_MBS2016/Rahman_MBS2016.yaml", 21.153),
        ("Zhao_QuantBiol2020/Zhao_QuantBiol2020.yaml", 501.227),
    ];

    public static void Run() =>
        Harness.Table([
            ["Problem", "Best known", "Found", "Searches that reached it", "Seconds"],
            .. Problems.Select(problem => Row(problem.Path, problem.Best)),
        ]);

    private static string[] Row(string path, double best)
    {
        Finished run = Harness.Execute(Harness.Tool, "fit", $"../shared/data/petab/{path}", "--json");
        var fit = JsonElement.Parse(run.Output);
        double found = -fit.GetProperty("log_likelihood").GetDouble();
        return found > best + 0.01
            ? throw new InvalidOperationException($"{path} ends at {found}, and not at {best}.")
            :
            [
                path.Split('_')[0],
                Algebra.NumberText.Rounded(best, 7),
                Algebra.NumberText.Rounded(found, 7),
                $"{fit.GetProperty("starts_agreeing")} of {fit.GetProperty("starts")}",
                Harness.Figure(run.Seconds),
            ];
    }
}
