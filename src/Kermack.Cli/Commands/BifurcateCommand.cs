using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;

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
        BifurcateRequest request = _model.Request(call, terminal, model => new BifurcateRequest(model)
        {
            Vary =
                call.GetValue(_vary) is { } vary && vary.Contains('=')
                    ? vary
                    : throw Fault.Input(
                        Fault.BadCall,
                        "bifurcate needs a value to vary, and its range.",
                        "Write them as in --vary beta=0.5..10."
                    ),
            Y = call.GetValue(_y),
        });
        output.Show(_solver.Applied(call, request), output.Display with { Log = call.GetValue(_log) });
    }
}
