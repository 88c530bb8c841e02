using System.CommandLine;
using Kermack.Algebra;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Sensitivities;
using Kermack.Ensembles.Sweeps;
using Kermack.Reports.Ensembles;

namespace Kermack.Cli.Commands;

internal sealed class SensitivityCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly VaryFlags _vary;
    private readonly SolverFlags _solver;
    private readonly JobFlags _job;

    public SensitivityCommand()
        : base("sensitivity", "Rank the values by their influence on a measure.")
    {
        _model = new ModelFlags(this);
        _vary = new VaryFlags(
            this,
            _model,
            "b=LO..HI, b=LO..HI:log or \"b~lognormal(-1, 0.5)\" for Sobol indices; a name alone for its elasticity. Repeatable."
        );
        var output = new OutputFlags(
            this,
            "Write the table as CSV (.csv, .tsv), or - for standard output.",
            "Draw ranked bars for the first measure"
        );
        _solver = new SolverFlags(this);
        _job = new JobFlags(this, output, _solver, "How many samples to draw (4096). With k values varied, each takes k + 2 runs.");
    }

    public override string[] Examples =>
        [
            "kermack sensitivity sirs --measure \"peak(I)\"",
            "kermack sensitivity sirs --vary b=0.0008..0.002 --vary k=0.3..0.6 --runs 256 --measure \"peak(I)\" --plot bars.png",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        JobCall work = _job.Open(call, terminal, ".csv", ".tsv", ".txt");
        Destination output = work.Output;
        (Model model, Variation[] varied) = _vary.Load(call, terminal, VariationReader.ReadAll);
        List<(string Text, Expr Value)> measures = _model.Measures(call, model) is { Count: > 0 } asked
            ? asked
            : VaryFlags.DefaultMeasures(model)[..1];
        var study = new SensitivityStudy(model, _solver.Options(call, model), varied, measures, _job.Runs(call), work.TakeSeed);
        if (study.Job is null && work.IsSplit)
        {
            throw new InputException(
                Code.BadSplit,
                "Elasticities take too few runs to be split.",
                "Leave --shard and --slurm out, or add --vary NAME=LO..HI."
            );
        }

        if (study.Job is not null && work.HandsOver(study.Job))
        {
            return;
        }

        JobResult? runs = null;
        SensitivityResult result = study.Conclude(_solver.Threads(call), (job, sinks) => runs = work.Run(job, sinks));
        var report = new SensitivityReport(result, runs, work.Seed, terminal.Wording);
        output.Table(report.WriteCsv);
        output.Plot(() => report.Chart(_model.Title(call, model)));
        if (output.WantsText)
        {
            terminal.PrintSections(report.Sections());
        }
        else if (!output.WantsJson && runs is not null)
        {
            terminal.Tell(JobText.Runs(runs, work.Seed) + "\n");
        }

        output.Finish(result.Warnings, report.Write);
    }
}
