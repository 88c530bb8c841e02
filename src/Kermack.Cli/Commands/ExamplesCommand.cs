using System.CommandLine;
using System.Text.Json.Nodes;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Commands;

internal sealed class ExamplesCommand : KermackCommand
{
    private readonly Argument<string?> _name;
    private readonly Option<bool> _json;

    public ExamplesCommand()
        : base("examples", "List the built-in models, or print one.")
    {
        _name = Operand("NAME", "The example to print.", isOptional: true);
        _json = Flag<bool>("--json", "Print one JSON document and nothing else.");
    }

    public override string[] Examples => ["kermack examples", "kermack examples sirs"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        string? wanted = call.GetValue(_name);
        string[] names = [.. Resources.Names("examples")];
        if (wanted is not null && !names.Contains(wanted))
        {
            throw Fault.Input(
                Fault.BadCall,
                $"There is no example '{wanted}'.",
                $"The examples are {Words.List(names, most: names.Length)}."
            );
        }

        static string Text(string name) => Resources.Text("examples", name)!;
        static string Title(string name) => Model.Parse(Text(name), name).Title ?? name;
        if (call.GetValue(_json))
        {
            JsonObject Json(string name) =>
                new()
                {
                    ["name"] = name,
                    ["title"] = Title(name),
                    ["text"] = Text(name),
                };
            Replies.Write(
                terminal.Output,
                new() { ["examples"] = new JsonArray([.. (wanted is null ? names : [wanted]).Select(Json)]) },
                [],
                Words.Flag
            );
        }
        else
        {
            terminal.Print(
                wanted is not null
                    ? Text(wanted)
                    : Words.Table(names.Select(name => new[] { name, Title(name) }), textColumns: 2, indent: 0)
                        + "\nRun one with 'kermack run NAME'. Start your own with 'kermack examples NAME > mine.epi'.\n"
            );
        }
    }
}
