using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;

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
        ShowRequest request = _model.Request(call, terminal, model => new ShowRequest(model)
        {
            Dimensionless = call.GetValue(_dimensionless),
        });
        output.Show(request, output.Display with { Latex = call.GetValue(_latex) });
    }
}
