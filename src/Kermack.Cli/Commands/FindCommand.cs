using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;

namespace Kermack.Cli.Commands;

internal sealed class FindCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Argument<string?> _name;
    private readonly Option<string?> _where;
    private readonly Option<string?> _in;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;

    public FindCommand()
        : base("find", "Solve for the parameter or initial value at which an equation between measures holds.")
    {
        _model = new ModelFlags(this);
        _name = Operand("NAME", "What to solve for: beta, \"S(0)\".");
        _where = Flag<string?>("--where", "The equation, such as \"peak(I) = 10000\" or \"R0() = 1\".", "EQUATION");
        _in = Flag<string?>("--in", "Where to look. Without it, the search brackets by itself.", "LO..HI");
        _output = new OutputFlags(this, "Write the values that were tried as CSV (.csv, .tsv).", "Draw both sides against the value");
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack find measles a --where \"peak(I) = 10000\"",
            "kermack find sir \"S(0)\" --where \"R0() = 1\"",
            "kermack find sirs r --where \"equilibrium(I) = 100\" --in 0..1 --measure \"peak(I)\"",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        FindRequest request = _model.Request(call, terminal, model => new FindRequest(model)
        {
            Name = call.GetValue(_name),
            Where = call.GetValue(_where),
            In = call.Range(_in),
        });
        output.Show(_solver.Applied(call, request));
    }
}
