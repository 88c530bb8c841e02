using System.Text.RegularExpressions;

namespace Kermack.Tests;

public partial class LayerTests
{
    private static readonly string[] Order =
    [
        "Diagnostics",
        "Files",
        "Algebra",
        "Modeling",
        "Tables",
        "Language",
        "Compilation",
        "Simulation",
        "Stochastic",
        "Measures",
        "Analysis",
        "Ensembles",
        "Inference",
        "Formats",
    ];

    // The public entry points (Model.Parse.cs and the like) put the folders together, and may use any.
    [Fact]
    public void A_folder_uses_only_those_before_it()
    {
        string root = Outside.Project("src/Kermack");
        Assert.Empty(Directory.GetDirectories(root).Select(Path.GetFileName).Except(Order));
        Assert.Empty(
            from folder in Order.Where(folder => Directory.Exists(Path.Combine(root, folder)))
            from file in Directory.GetFiles(Path.Combine(root, folder), "*.cs", SearchOption.AllDirectories)
            where Path.GetFileName(file).Split('.') is not ["Model" or "Trajectory", _, "cs"]
            from use in Uses().Matches(File.ReadAllText(file))
            where Array.IndexOf(Order, use.Groups[1].Value) > Array.IndexOf(Order, folder)
            select $"{Path.GetRelativePath(root, file)} uses {use.Groups[1]}"
        );
    }

    [GeneratedRegex(@"^using (?:static )?Kermack\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Uses();
}
