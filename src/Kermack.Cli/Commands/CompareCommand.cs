using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;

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
        CompareRequest request = _model.Request(call, terminal, model => new CompareRequest(model) { Columns = call.Each(_columns) });
        output.Show(_solver.Applied(call, request), output.Display with { Log = call.GetValue(_log) });
    }
}
