using System.CommandLine;
using System.Text.Json.Nodes;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Commands;

/// <summary>Prints the manual's own pages on errors, in which each code has a heading "## K101: Title".</summary>
internal sealed class ExplainCommand : KermackCommand
{
    private readonly Argument<string?> _code;
    private readonly Option<bool> _json;

    public ExplainCommand()
        : base("explain", "Say more about an error or a warning, or list their codes.")
    {
        _code = Operand("CODE", "The code in the message, such as K104.", isOptional: true);
        _json = Flag<bool>("--json", "Print one JSON document and nothing else.");
    }

    public override string[] Examples => ["kermack explain K104", "kermack explain"];

    public static IEnumerable<Explanation> All() =>
        Resources
            .Names("errors")
            .SelectMany(page => Resources.Text("errors", page)!.ReplaceLineEndings("\n").Split("\n## ").Skip(1))
            .Select(section => section.Split('\n', 2))
            .Select(parts => new Explanation(parts[0].Split(':')[0], parts[0].Split(':', 2)[1].Trim(), parts[1].Trim('\n')))
            .OrderBy(explanation => explanation.Code, StringComparer.Ordinal);

    public override void Execute(ParseResult call, Terminal terminal)
    {
        string? typed = call.GetValue(_code),
            code = typed is null ? null : "K" + typed.TrimStart('K', 'k').TrimEnd(':').PadLeft(3, '0');
        Explanation[] found = [.. All().Where(explanation => code is null || explanation.Code == code)];
        if (found.Length == 0)
        {
            throw Fault.Input(Fault.BadCall, $"There is no code '{typed}'.", "'kermack explain' lists them.");
        }

        if (call.GetValue(_json))
        {
            static JsonObject Json(Explanation each) =>
                new()
                {
                    ["code"] = each.Code,
                    ["title"] = each.Title,
                    ["text"] = each.Text,
                };
            Replies.Write(terminal.Output, new() { ["codes"] = new JsonArray([.. found.Select(Json)]) }, [], Words.Flag);
        }
        else
        {
            terminal.Print(
                code is null
                    ? Words.Table(found.Select(explanation => new[] { explanation.Code, explanation.Title }), textColumns: 2, indent: 0)
                    : $"{found[0].Code}: {found[0].Title}\n\n{found[0].Text}\n"
            );
        }
    }

    internal sealed record Explanation(string Code, string Title, string Text);
}
