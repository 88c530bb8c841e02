using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;

namespace Kermack.Cli.Commands;

internal sealed class PhaseCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Option<string?> _x;
    private readonly Option<string?> _y;
    private readonly Option<string?> _xRange;
    private readonly Option<string?> _yRange;
    private readonly Option<string[]> _from;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;

    public PhaseCommand()
        : base("phase", "Draw the phase plane: direction field, nullclines, trajectories and equilibria.")
    {
        _model = new ModelFlags(this);
        _x = Flag<string?>("--x", "The horizontal axis. By default, the susceptible.", "X");
        _y = Flag<string?>("--y", "The vertical axis. By default, the infectious.", "Y");
        _xRange = Flag<string?>("--x-range", "The part of the horizontal axis to show.", "LO..HI");
        _yRange = Flag<string?>("--y-range", "The part of the vertical axis to show.", "LO..HI");
        _from = Flag<string[]>("--from", "Add a trajectory from this point of the plane. Repeatable.", "X,Y");
        _output = new OutputFlags(this, "Write the curves as CSV (.csv, .tsv), or - for standard output.", "Draw the portrait");
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        ["kermack phase sirs --plot sirs.png", "kermack phase sir --x S --y I --from 150,300 --from 400,50"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        PhaseRequest request = _model.Request(call, terminal, model => new PhaseRequest(model)
        {
            X = call.GetValue(_x),
            Y = call.GetValue(_y),
            XRange = call.Range(_xRange),
            YRange = call.Range(_yRange),
            From = Array.ConvertAll<string, IReadOnlyList<Amount>>(call.Each(_from), point => [point]),
        });
        output.Show(_solver.Applied(call, request));
    }
}
