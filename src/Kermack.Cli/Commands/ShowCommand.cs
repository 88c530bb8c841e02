using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Measures;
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

    public ShowCommand()
        : base("show", "Print how a model was read: its equations, flows and values.")
    {
        _model = new ModelFlags(this);
        _latex = Flag<bool>("--latex", "Print the equations as LaTeX.");
        _output = new OutputFlags(this, "Write to a file (.txt or .tex) and not to the screen.", "Draw the boxes and arrows");
    }

    public override string[] Examples => ["kermack show seir", "kermack show sirs --latex", "kermack show cross-immunity --plot strains.svg"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".txt", ".tex");
        Model model = _model.Load(call, terminal);
        string title = _model.Title(call, model);
        var measures = _model.Measures(call, model);
        MeasureEvaluator evaluator = Trajectory.Evaluator(model, () => model.Simulate());
        double[] values = [.. measures.Select(measure => evaluator.Evaluate(measure.Value))];

        output.Diagram(() => ModelDiagram.Of(model, title));
        output.Document(() => call.GetValue(_latex) || output.WantsLatex
            ? ModelLatex.Of(model)
            : ModelText.Of(model, title) + (measures.Count > 0 ? "\n" : "") + RunText.Measures(measures, values));
        output.Finish(model.Warnings, json =>
        {
            ModelJson.Write(json, model);
            json.WriteNamed("measures", measures.Select(measure => measure.Text), values);
            if (call.GetValue(_latex))
            {
                json.WriteString("latex", ModelLatex.Of(model));
            }
        });
    }
}
