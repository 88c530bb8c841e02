using System.CommandLine;
using Kermack.Analysis;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Reports.Analyses;
using Kermack.Reports.Output;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Cli.Commands;

internal sealed class AnalyzeCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;
    private readonly Option<bool> _latex;

    public AnalyzeCommand()
        : base("analyze", "Work out R0, thresholds, equilibria and their stability, as formulas and as numbers.")
    {
        Aliases.Add("analyse");
        _model = new ModelFlags(this);
        _latex = Flag<bool>("--latex", "Print the analysis as LaTeX.");
        _output = new OutputFlags(
            this,
            "Write to a file (.txt or .tex) and not to the screen.",
            "Draw the run with its threshold and equilibrium"
        );
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        ["kermack analyze sirs", "kermack analyze measles --set a=a/2 --json", "kermack analyze seir --latex --plot seir.png"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".txt", ".tex");
        Model model = _model.Load(call, terminal);
        string title = _model.Title(call, model);
        SimulationOptions options = _solver.Options(call, model);
        ModelAnalysis analysis = model.Analyze(options.Cancellation);
        var measures = _model.Measures(call, model);
        (double[] values, IReadOnlyList<Diagnostic> warnings) = MeasuresAside.Of(model, options, measures);

        output.Plot(() => AnalysisChart.Of(analysis, title, RunSpan.Checked(model, options)));
        output.Document(() =>
            call.GetValue(_latex) || output.WantsLatex
                ? AnalysisText.Latex(analysis, title)
                : AnalysisText.Plain(analysis, title) + (measures.Count > 0 ? "\n" : "") + RunText.Measures(model, measures, values)
        );
        output.Finish([.. analysis.Warnings.Concat(warnings).DistinctBy(warning => (warning.Code, warning.Message))], json =>
        {
            AnalysisJson.Write(json, analysis);
            json.WriteNamed("measures", measures.Select(measure => measure.Text), values);
            if (call.GetValue(_latex))
            {
                json.WriteString("latex", AnalysisText.Latex(analysis, title));
            }
        });
    }
}
