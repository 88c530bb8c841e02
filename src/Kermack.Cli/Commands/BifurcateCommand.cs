using System.CommandLine;
using Kermack.Analysis.Continuation;
using Kermack.Analysis.Search;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Language.Reading;
using Kermack.Reports.Dynamics;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;

namespace Kermack.Cli.Commands;

internal sealed class BifurcateCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Option<string?> _vary;
    private readonly Option<string?> _y;
    private readonly Option<bool> _log;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;

    public BifurcateCommand()
        : base("bifurcate", "Follow the equilibria as one value varies, and locate transcritical, fold and Hopf points.")
    {
        _model = new ModelFlags(this);
        _vary = Flag<string?>("--vary", "The parameter or initial value, and its range.", "NAME=LO..HI");
        _y = Flag<string?>("--y", "What to draw: a compartment or a formula. By default, the infected.", "Y");
        _output = new OutputFlags(this, "Write the branches as CSV (.csv, .tsv), or - for standard output.", "Draw the diagram");
        _log = Flag<bool>("--log", "Use a logarithmic vertical axis.");
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack bifurcate sirs --vary b=0..0.002",
            "kermack bifurcate vital-dynamics --vary \"S(0)=10..200\" --y S --plot population.png",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        Model model = _model.Load(call, terminal);
        if (call.GetValue(_vary)?.Split('=', 2) is not [var name, var range])
        {
            throw new InputException(
                Code.BadCall,
                "bifurcate needs a value to vary, and its range.",
                "Write them as in --vary beta=0.5..10."
            );
        }

        (double low, double high) = Ranges.Read(range, "--vary", model);
        var measures = _model.Measures(call, model);
        (double[] values, IReadOnlyList<Diagnostic> warnings) = MeasuresAside.Of(model, _solver.Options(call, model), measures);
        BifurcationDiagram diagram = BifurcationSearch.Of(
            new VariedValue(model, name, "--vary"),
            low,
            high,
            call.GetValue(_y) is { } y ? (y.Trim(), Fragments.Measure(model, y, "--y")) : null
        );

        string title = _model.Title(call, model);
        output.Table((stream, separator) => BifurcationReport.WriteCsv(diagram, stream, separator));
        output.Plot(() => BifurcationReport.Chart(diagram, title, call.GetValue(_log)));
        terminal.PrintSections(
            !output.WantsText
                ? []
                :
                [
                    output.WantsPlot || output.WantsFile
                        ? ""
                        : terminal.Sketch(BifurcationReport.Chart(diagram, title, call.GetValue(_log))),
                    BifurcationReport.Text(diagram),
                    RunText.Measures(model, measures, values),
                ]
        );
        output.Finish([.. warnings, .. diagram.Warnings], json =>
        {
            BifurcationReport.Write(json, diagram);
            json.WriteNamed("measures", measures.Select(measure => measure.Text), values);
        });
    }
}
