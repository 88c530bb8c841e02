using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Reports.Scenarios;

namespace Kermack.Cli.Commands;

internal sealed class CompareCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;
    private readonly Option<string[]> _columns;
    private readonly Option<bool> _log;

    public CompareCommand()
        : base("compare", "Run the baseline and each scenario, and set them side by side.")
    {
        _model = new ModelFlags(this);
        _columns = Flag<string[]>("--columns", "What to plot, if not the infected.", "A,B");
        _output = new OutputFlags(
            this,
            "Write the table as CSV (.csv, .tsv), or - for standard output.",
            "Draw the scenarios over each other"
        );
        _log = Flag<bool>("--log", "Use a logarithmic axis.");
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack compare quarantine",
            "kermack compare vaccination --measure \"final(V)\" --measure \"total(infection)\"",
            "kermack compare quarantine --scenario early --plot quarantine.png",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        Model model = _model.Changed(call, _model.Read(call, terminal));
        bool sketches = output.WantsText && !output.WantsPlot && !output.WantsFile;
        var comparison = new Comparison(
            new ComparisonRequest(
                model,
                _model.Scenarios(call) is { Length: > 0 } chosen ? chosen : model.Scenarios,
                _solver.Options(call, model)
            )
            {
                Measures = _model.Measures(call, model) is { Count: > 0 } measures ? measures : null,
                Shown = ModelFlags.Columns(call, _columns, model),
                WantsCurves = output.WantsPlot || sketches,
            }
        );
        Chart Chart() =>
            ComparisonReport.Chart(comparison, _model.Title(call, model, withScenarios: false)) with
            {
                LogY = call.GetValue(_log),
            };

        output.Table((stream, separator) => ComparisonReport.WriteCsv(stream, separator, comparison));
        output.Plot(Chart);
        if (output.WantsText)
        {
            terminal.PrintSections(sketches ? terminal.Sketch(Chart()) : "", TextTable.Format(ComparisonReport.Table(comparison)));
        }

        output.Finish(comparison.Warnings, json => ComparisonReport.WriteJson(json, comparison));
    }
}
