using System.CommandLine;
using Kermack.Algebra;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Diagnostics;
using Kermack.Ensembles;
using Kermack.Ensembles.Sweeps;
using Kermack.Reports.Charts;
using Kermack.Reports.Ensembles;
using Kermack.Reports.Runs;
using Kermack.Simulation;
using Kermack.Stochastic;

namespace Kermack.Cli.Commands;

internal sealed class SweepCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly VaryFlags _vary;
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
        _vary = new VaryFlags(
            this,
            _model,
            "b=LO..HI:COUNT, b=LO..HI:COUNT:log, b=0.1,0.2, b=LO..HI or \"b~lognormal(-1, 0.5)\". Repeatable."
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
        _job = new JobFlags(
            this,
            output,
            _solver,
            "How many points to draw (1024), or how many stochastic runs to make at each step (100)."
        );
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
        JobCall work = _job.Open(call, terminal, ".csv", ".tsv", ".txt", ".parquet");
        Destination output = work.Output;
        (Model model, Variation[] varied) = _vary.Load(call, terminal, VariationReader.ReadForSweep);
        ChanceMethod? chance = _stochastic.Method(call);
        var design = new SweepDesign(varied, Sampling(call), _job.Runs(call), chance is not null, work.TakeSeed);
        List<(string Text, Expr Value)> asked = _model.Measures(call, model);
        Job job = design.JobOf(
            model,
            _solver.Options(call, model),
            asked.Count > 0 ? asked : VaryFlags.DefaultMeasures(model),
            chance,
            work.TakeSeed
        );

        bool asksForSeries = call.GetValue(_every) is not null || call.GetValue(_columns) is { Length: > 0 };
        bool drawsFan = asksForSeries || asked.Count == 0 || varied.Length > 2;
        job = SweepDesign.Checked(asksForSeries || (drawsFan && (output.WantsPlot || work.IsSplit)) ? WithSeries(call, job) : job);
        if (work.HandsOver(job))
        {
            return;
        }

        // A line through a few points would be mostly guesswork.
        bool sketches = output.WantsText && !output.WantsFile && !output.WantsPlot && design.Variations is [{ Steps: not { Count: < 5 } }];
        SweepSurface? surface =
            !drawsFan && (output.WantsPlot || sketches) ? new SweepSurface(design, job.MeasureNames, chance is not null) : null;
        SweepTable? table = output.WantsText ? SweepTable.Of(design, job) : null;
        JobResult result = work.RunWithRows(job, [.. new IRowSink?[] { surface, table }.OfType<IRowSink>()]);
        string title = _model.Title(call, model);
        Chart Chart() =>
            (surface?.Chart(title) ?? FanChart.Of(title, result, job.ColumnNames)) is var chart && chart.Layers is [HeatMap]
                ? chart
                : chart with
                {
                    LogY = call.GetValue(_log),
                };

        output.Plot(Chart);
        var report = new SweepReport(result, design, work.Seed, terminal.Wording);
        if (output.WantsText)
        {
            string sketch = sketches && surface is not null ? terminal.Sketch(Chart() with { Title = "", Note = null, Below = null }) : "";
            terminal.PrintSections(report.Heading(title), sketch, table?.Text() ?? JobText.Measures(result));
        }
        else if (!output.WantsJson && work.Seed is not null)
        {
            terminal.Tell(JobText.Runs(result, work.Seed) + "\n");
        }

        output.Finish(result.Warnings(), json => report.Write(json, asksForSeries));
    }

    private Job WithSeries(ParseResult call, Job job)
    {
        var run = new RunSpan(job.Plan.Model, job.Plan.Options);
        List<(string Name, Expr Value)> columns = ModelFlags.Columns(call, _columns, run.Model) ?? Shown.Totals(run.Model);
        Grid grid = TimeSeries.GridOf(run, ModelFlags.Number(call, _every, run.Model) ?? Grid.DefaultSpacing(run.End - run.Start));
        return job with
        {
            Plan = job.Plan with { Grid = grid, Columns = columns.ConvertAll(column => column.Value) },
            ColumnNames = columns.ConvertAll(column => column.Name),
        };
    }

    private Sampling? Sampling(ParseResult call) =>
        call.GetValue(_sample) is not { } name ? null
        : Array.IndexOf(SweepReport.SamplingNames, name.ToLowerInvariant()) is >= 0 and int kind ? (Sampling)kind
        : throw new InputException(
            Code.BadOption,
            $"There is no sample '{name}'.",
            $"Use {Printable.List(SweepReport.SamplingNames, "or")}."
        );
}
