using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Ensembles;
using Kermack.Questions;

namespace Kermack.Cli.Commands;

internal sealed class SweepCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Option<string[]> _vary;
    private readonly SolverFlags _solver;
    private readonly StochasticFlag _stochastic;
    private readonly JobFlags _job;
    private readonly Option<string?> _sample;
    private readonly Option<string?> _every;
    private readonly Option<string[]> _columns;
    private readonly Option<bool> _log;

    public SweepCommand()
        : base("sweep", "Run a model for many values: on a grid, in a sample, or from its priors.")
    {
        _model = new ModelFlags(this);
        _vary = Flag<string[]>(
            "--vary",
            "b=LO..HI:COUNT, b=LO..HI:COUNT:log, b=0.1,0.2, b=LO..HI or \"b~lognormal(-1, 0.5)\". Repeatable.",
            "NAME=VALUES"
        );
        _sample = Flag<string?>("--sample", "How to draw from ranges and distributions: sobol (the default), lhs or random.", "KIND");
        _stochastic = new StochasticFlag(this);
        _every = Flag<string?>("--every", "Gather the curves too, at this spacing in time.", "DT");
        _columns = Flag<string[]>("--columns", "The curves to gather: compartments, formulas, flows or expressions.", "A,B");
        var output = new OutputFlags(
            this,
            "Write a row for each run (.csv, .tsv, .parquet), or - for standard output.",
            "Draw a curve, a heat map or a fan"
        );
        _log = Flag<bool>("--log", "Use a logarithmic axis for a curve or a fan.");
        _solver = new SolverFlags(this);
        _job = new JobFlags(this, output, "How many points to draw (1024), or how many stochastic runs to make at each step (100).");
    }

    public override string[] Examples =>
        [
            "kermack sweep sirs --vary b=0.0006..0.003:101 --measure \"final(I)\" --plot curve.png",
            "kermack sweep sirs --vary b=0.0006..0.003:21 --vary k=0.2..0.6:21 --measure \"peak(I)\" --out map.csv",
            "kermack sweep sirs --vary \"b~lognormal(-7, 0.2)\" --sample lhs --runs 200 --columns I --plot fan.png",
            "kermack sweep sirs --vary b=0.0006..0.003:5 --stochastic exact --until 30 --measure \"peak(I) > 20\"",
            "kermack sweep sirs --vary b=0.0006..0.003 --runs 1e9 --out all.parquet --slurm 100  # on a cluster",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        JobCall job = _job.Open(call, terminal, ".csv", ".tsv", ".txt", ".parquet");
        SweepRequest request = _model.Request(call, terminal, model => new SweepRequest(model)
        {
            Vary = call.Each(_vary),
            Sample = call.Choice<Sampling>(_sample, "sample", "sobol", "lhs", "random"),
            Stochastic = _stochastic.Method(call),
            Every = call.GetValue(_every),
            Columns = call.Each(_columns),
        });
        job.Execute(_solver.Applied(call, request), call.GetValue(_log));
    }
}
