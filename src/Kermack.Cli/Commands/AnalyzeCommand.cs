using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;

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
        AnalyzeRequest request = _model.Request(call, terminal, model => new AnalyzeRequest(model));
        output.Show(_solver.Applied(call, request), output.Display with { Latex = call.GetValue(_latex) });
    }
}
