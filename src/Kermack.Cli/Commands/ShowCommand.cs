using System.CommandLine;
using Kermack.Analysis.Scaling;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Reports.Dynamics;
using Kermack.Reports.Models;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Cli.Commands;

internal sealed class ShowCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly OutputFlags _output;
    private readonly Option<bool> _latex;
    private readonly Option<bool> _dimensionless;

    public ShowCommand()
        : base("show", "Print how a model was read: its equations, flows and values.")
    {
        _model = new ModelFlags(this);
        _latex = Flag<bool>("--latex", "Print the equations as LaTeX.");
        _dimensionless = Flag<bool>("--dimensionless", "Rescale time and compartments to the fewest parameters.");
        _output = new OutputFlags(
            this,
            "Write to a file (.txt or .tex; with --dimensionless also .epi) and not to the screen.",
            "Draw the boxes and arrows"
        );
    }

    public override string[] Examples =>
        [
            "kermack show seir",
            "kermack show sirs --latex",
            "kermack show sir --dimensionless",
            "kermack show cross-immunity --plot strains.svg",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, call.GetValue(_dimensionless) ? [".epi", ".txt", ".tex"] : [".txt", ".tex"]);
        Model model = _model.Load(call, terminal);
        string title = _model.Title(call, model);
        var measures = _model.Measures(call, model);
        (double[] values, IReadOnlyList<Diagnostic> warnings) = MeasuresAside.Of(model, new SimulationOptions(), measures);

        Dimensionless? form = call.GetValue(_dimensionless) ? Rescaling.Of(model) : null;
        Model shown = form is null ? model : Model.Parse(DimensionlessReport.Text(form, title), "dimensionless");
        string Latex() => form is null ? ModelLatex.Of(model) : DimensionlessReport.Latex(form, shown);

        output.Diagram(() => ModelDiagram.Of(shown, title));
        output.Document(() =>
            call.GetValue(_latex) || output.WantsLatex
                ? Latex()
                : (form is null ? ModelText.Of(model, title, terminal.Wording) : DimensionlessReport.Text(form, title))
                    + (measures.Count > 0 ? "\n" : "")
                    + RunText.Measures(model, measures, values)
        );
        output.Finish(warnings, json =>
        {
            ModelJson.Write(json, shown);
            if (form is not null)
            {
                DimensionlessReport.Write(json, form, title);
            }

            json.WriteNamed("measures", measures.Select(measure => measure.Text), values);
            if (call.GetValue(_latex))
            {
                json.WriteString("latex", Latex());
            }
        });
    }
}
