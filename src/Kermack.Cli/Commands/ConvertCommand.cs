using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Formats.Writing;
using Kermack.Reports.Models;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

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
        Destination output = _output.Open(call, terminal, [.. Conversion.All.SelectMany(each => each.Endings)]);
        Conversion format = Format(call.GetValue(_to), output.FileEnding);
        Model model = _model.Load(call, terminal);
        Written written = format.Write(model);
        var measures = _model.Measures(call, model);
        (double[] values, IReadOnlyList<Diagnostic> warnings) = MeasuresAside.Of(model, new SimulationOptions(), measures);

        output.Diagram(() => ModelDiagram.Of(model, _model.Title(call, model)));
        output.Document(() => written.Text);
        terminal.Tell(output.WantsJson ? "" : RunText.Measures(model, measures, values));
        output.Finish([.. warnings, .. written.Warnings], json =>
        {
            json.WriteString("format", format.Name);
            json.WriteString("text", written.Text);
            json.WriteNamed("measures", measures.Select(measure => measure.Text), values);
        });
    }

    private static Conversion Format(string? name, string ending)
    {
        Conversion? byEnding = Conversion.All.FirstOrDefault(each => each.Endings.Contains(ending));
        Conversion named = name is null
            ? byEnding ?? Conversion.All[0]
            : Conversion.All.FirstOrDefault(each =>
                each.Name.Equals(name, StringComparison.OrdinalIgnoreCase) || each.Endings.Contains($".{name.ToLowerInvariant()}")
            )
                ?? throw new InputException(
                    Code.BadCall,
                    $"There is no format '{name}'.",
                    $"Use {Printable.List(Conversion.All.Select(each => each.Name), "or")}."
                );
        return byEnding is null || byEnding == named
            ? named
            : throw new InputException(
                Code.BadCall,
                $"--to asks for {named.Name}, but a {ending} file holds {byEnding.Name}.",
                "Leave --to out."
            );
    }
}
