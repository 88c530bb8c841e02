using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Questions;

namespace Kermack.Cli.Commands;

internal sealed class SensitivityCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Option<string[]> _vary;
    private readonly SolverFlags _solver;
    private readonly JobFlags _job;

    public SensitivityCommand()
        : base("sensitivity", "Rank the values by their influence on a measure.")
    {
        _model = new ModelFlags(this);
        _vary = Flag<string[]>(
            "--vary",
            "b=LO..HI, b=LO..HI:log or \"b~lognormal(-1, 0.5)\" for Sobol indices; a name alone for its elasticity. Repeatable.",
            "NAME=VALUES"
        );
        var output = new OutputFlags(
            this,
            "Write the table as CSV (.csv, .tsv), or - for standard output.",
            "Draw ranked bars for the first measure"
        );
        _solver = new SolverFlags(this);
        _job = new JobFlags(this, output, "How many samples to draw (4096). With k values varied, each takes k + 2 runs.");
    }

    public override string[] Examples =>
        [
            "kermack sensitivity sirs --measure \"peak(I)\"",
            "kermack sensitivity sirs --vary b=0.0008..0.002 --vary k=0.3..0.6 --runs 256 --measure \"peak(I)\" --plot bars.png",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        JobCall job = _job.Open(call, terminal, ".csv", ".tsv", ".txt");
        SensitivityRequest request = _model.Request(call, terminal, model => new SensitivityRequest(model) { Vary = call.Each(_vary) });
        job.Execute(_solver.Applied(call, request), isLog: false);
    }
}
