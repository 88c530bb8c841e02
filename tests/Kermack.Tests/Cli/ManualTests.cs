using System.Text.RegularExpressions;
using Kermack.Cli;
using Kermack.Cli.Commands;
using Kermack.Diagnostics;
using Kermack.Files;

namespace Kermack.Tests.Cli;

/// <summary>
/// Runs the manual. A block marked "epi" must be a model. One with a file's name after its kind is saved under that name.
/// In a block marked "console", each "$ " line is run, and the lines after it must be in its output in order, "..." matching anything.
/// </summary>
public partial class ManualTests
{
    public static TheoryData<string> Pages =>
        [
            "README.md",
            .. Directory
                .GetFiles(Outside.Project("docs"), "*.md", SearchOption.AllDirectories)
                .Select(page => Path.GetRelativePath(Outside.Project("."), page)),
        ];

    public static TheoryData<string> CommandNames => [.. Application.Commands().Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Does_what_it_says(string page)
    {
        using var scratch = new Scratch();
        string text = File.ReadAllText(Outside.Project(page));
        foreach (Match block in Blocks().Matches(text))
        {
            (string kind, string file, string body) = (block.Groups[1].Value, block.Groups[2].Value, block.Groups[3].Value);
            if (file.Length > 0)
            {
                scratch.Write(file, body);
            }
            else if (kind == "epi")
            {
                Assert.NotEmpty(Model.Parse(body, page, new FolderResolver(scratch.Folder)).Compartments);
            }

            foreach (
                string[] lines in kind == "console" ? ("\n" + body).Split("\n$ ").Skip(1).Select(call => call.TrimEnd().Split('\n')) : []
            )
            {
                Outcome outcome = Shell(scratch, lines[0] + " 2>&1");
                string wanted = string.Join(
                    ".*",
                    lines.Skip(1).SelectMany(line => line.Split("...")).Select(piece => Regex.Escape(piece.Trim()))
                );
                Assert.True(
                    Regex.IsMatch(outcome.Output, wanted, RegexOptions.Singleline | RegexOptions.NonBacktracking)
                        && (outcome.Status != 0) == lines.Any(line => line.Contains("error K")),
                    $"{lines[0]} gave status {outcome.Status} and:\n{outcome.Output}"
                );
            }
        }

        Assert.All(Links().Matches(text), link =>
            Assert.True(Path.Exists(Outside.Project($"{Path.GetDirectoryName(page)}/{link.Groups[1]}".TrimStart('/'))), link.Value)
        );
    }

    [Theory]
    [MemberData(nameof(CommandNames))]
    public void The_examples_in_the_help_run(string name)
    {
        using var scratch = new Scratch();
        string help = Command.Run(name, "--help").Text;
        foreach (string example in ((KermackCommand)Application.Commands().Subcommands.Single(command => command.Name == name)).Examples)
        {
            Assert.Contains(example, help);

            // One with a comment needs something of the user's, such as a file or a cluster.
            Outcome outcome = example.Contains("  # ") ? new Outcome(0, "", "") : Shell(scratch, example);
            Assert.True(outcome.Status == 0, $"{example}: {outcome.Error}");
        }
    }

    [Fact]
    public void Explains_each_code_once() =>
        Assert.Equal(
            typeof(Code).GetFields().Select(field => (string)field.GetValue(null)!).Order(StringComparer.Ordinal),
            ExplainCommand.All().Select(explanation => explanation.Code)
        );

    private static Outcome Shell(Scratch scratch, string line) =>
        Outside.Execute(scratch.Folder, "bash", "-o", "pipefail", "-c", $"kermack() {{ dotnet \"$0\" \"$@\"; }}; {line}", Command.Program);

    [GeneratedRegex(@"^```(\w+) ?(\S*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Blocks();

    [GeneratedRegex(@"\]\((?!http|#)([\w./-]+\.\w+)(#[^)]*)?\)")]
    private static partial Regex Links();
}
