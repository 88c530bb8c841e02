using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Kermack.Tests;

public partial class LayerTests
{
    private static readonly string[] Order =
    [
        "Diagnostics",
        "Scheduling",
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
        "Questions",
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

    [Fact]
    public void The_command_and_the_server_see_no_internals()
    {
        static IEnumerable<string> Friends(Type type) =>
            type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName).Order();
        Assert.Equal(["Kermack.Bench", "Kermack.Reports", "Kermack.Tests"], Friends(typeof(Model)));
        Assert.Equal(["Kermack.Tests"], Friends(typeof(Kermack.Reports.Views.View)));
    }

    [Fact]
    public void Reports_start_no_computation() => Check.None(Matches("src/Kermack.Reports", Computes()));

    [Fact]
    public void Only_the_workers_and_deep_recursion_start_threads() =>
        Assert.Equal(
            ["DeepRecursion.cs", "Workers.cs"],
            Matches("src/Kermack", StartsThread()).Select(found => found.Split(':')[0]).Order()
        );

    private static IEnumerable<string> Matches(string project, Regex pattern) =>
        from file in Directory.GetFiles(Outside.Project(project), "*.cs", SearchOption.AllDirectories)
        from match in pattern.Matches(File.ReadAllText(file))
        select $"{Path.GetFileName(file)}: {match.Value}";

    [GeneratedRegex(
        @"\.Simulate\(|\.Analyze\(|new (Trajectory|TimeSeries|Invasion|JobRunner|ExperimentSolver|RunResult|Comparison)\(|Fitter\.Fit|SamplePath\.|Prediction\.Of\("
    )]
    private static partial Regex Computes();

    [GeneratedRegex(@"new Thread\(|Parallel\.|AsParallel|Task\.(Run|Factory)|ThreadPool\.")]
    private static partial Regex StartsThread();

    [GeneratedRegex(@"^using (?:static )?Kermack\.(\w+)", RegexOptions.Multiline)]
    private static partial Regex Uses();
}
