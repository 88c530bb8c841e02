using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Commands;

internal sealed class ConvertCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly OutputFlags _output;
    private readonly Option<string?> _to;

    public ConvertCommand()
        : base("convert", "Write a model as .epi, SBML, XPPAUT, LaTeX, or a script for SciPy or deSolve.")
    {
        _model = new ModelFlags(this);
        _to = Flag<string?>("--to", "The format, where --out does not tell it: epi, sbml, xpp, latex, scipy or desolve.", "FORMAT");
        _output = new OutputFlags(
            this,
            "Write to a file, whose ending gives the format: .epi, .xml, .ode, .tex, .py or .R.",
            "Draw the boxes and arrows"
        );
    }

    public override string[] Examples =>
        ["kermack convert seir --out seir.xml", "kermack convert sirs --set b=0.002 --out sirs.py", "kermack convert sir --to xpp"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, [.. ConvertRequest.Formats.Values.SelectMany(endings => endings)]);
        string format = Format(call.GetValue(_to), output.FileEnding);
        output.Show(_model.Request(call, terminal, model => new ConvertRequest(model) { To = format }));
    }

    private static string Format(string? name, string ending)
    {
        static string? Of(string ending) => ConvertRequest.Formats.FirstOrDefault(each => each.Value.Contains(ending)).Key;
        string? byEnding = Of(ending),
            named = Of($".{name?.ToLowerInvariant()}") ?? name?.ToLowerInvariant();
        return byEnding is null || named is null || named == byEnding || !ConvertRequest.Formats.ContainsKey(named)
            ? name ?? byEnding ?? "epi"
            : throw Fault.Input(Fault.BadCall, $"--to asks for {named}, but a {ending} file holds {byEnding}.", "Leave --to out.");
    }
}
