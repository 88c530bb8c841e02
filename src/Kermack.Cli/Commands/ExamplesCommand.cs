using System.CommandLine;
using Kermack.Diagnostics;
using Kermack.Reports.Output;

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
            throw new InputException(
                Code.BadCall,
                $"There is no example '{wanted}'.",
                $"The examples are {Printable.List(names, most: names.Length)}."
            );
        }

        static string Text(string name) => Resources.Text("examples", name)!;
        static string Title(string name) => Model.Parse(Text(name), name).Title ?? name;
        if (call.GetValue(_json))
        {
            JsonReport.Write(terminal.Output, [], terminal.Wording, json =>
                json.WriteObjects("examples", wanted is null ? names : [wanted], name =>
                {
                    json.WriteString("name", name);
                    json.WriteString("title", Title(name));
                    json.WriteString("text", Text(name));
                })
            );
        }
        else
        {
            terminal.Print(
                wanted is not null
                    ? Text(wanted)
                    : TextTable.Format(names.Select(name => new[] { name, Title(name) }), textColumns: 2, indent: 0)
                        + "\nRun one with 'kermack run NAME'. Start your own with 'kermack examples NAME > mine.epi'.\n"
            );
        }
    }
}
