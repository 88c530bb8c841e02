using System.CommandLine;
using Kermack.Algebra;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Reports.Charts;
using Kermack.Reports.Runs;
using Kermack.Simulation;

namespace Kermack.Cli.Commands;

internal sealed partial class RunCommand : KermackCommand
{
    private const int MostPrintedValues = 50_000;

    private readonly ModelFlags _model;
    private readonly OutputFlags _output;
    private readonly SolverFlags _solver;
    private readonly StochasticFlag _stochastic;
    private readonly JobFlags _job;
    private readonly Option<string?> _every;
    private readonly Option<string[]> _columns;
    private readonly Option<string?> _by;
    private readonly Option<bool> _log;
    private readonly Option<bool> _showSteps;

    public RunCommand()
        : base("run", "Solve a model, and print its curves, a table or measures.")
    {
        _model = new ModelFlags(this);
        _every = Flag<string?>("--every", "The time between rows of output.", "DT");
        _columns = Flag<string[]>("--columns", "What to print and plot: compartments, formulas, flows or expressions.", "A,B");
        _output = new OutputFlags(this, "Write the rows as CSV (.csv, .tsv), or - for standard output.", "Draw the curves");
        _log = Flag<bool>("--log", "Use a logarithmic axis.");
        _by = Flag<string?>("--by", "Draw the groups, not their totals; those of one index if it is named.", "INDEX");
        _by.Arity = ArgumentArity.ZeroOrOne;
        _solver = new SolverFlags(this);
        _showSteps = Flag<bool>("--show-steps", "Write the first fixed steps out, with the numbers filled in.");
        _stochastic = new StochasticFlag(this);
        _job = new JobFlags(this, _output, _solver, "How many stochastic runs to make (1000). One gives its path.");
    }

    public override string[] Examples =>
        [
            "kermack run sirs",
            "kermack run measles --set a=a/2 --measure \"peak(I)\" --measure \"peak_time(I)\"",
            "kermack run sir --until 4 --method euler --step 2 --show-steps",
            "kermack run seir --every 7 --out seir.csv --plot seir.png --log",
            "kermack run sir --set \"I(0)=1\" --stochastic exact --runs 500 --plot chance.png",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        if (_stochastic.Method(call) is { } method)
        {
            ExecuteByChance(call, terminal, method);
            return;
        }

        if (_job.AnyGiven(call) is { } flag)
        {
            throw new InputException(
                Code.BadOption,
                $"{flag} is for many runs, and without chance they would all be the same.",
                "Add --stochastic exact."
            );
        }

        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        Model model = _model.Load(call, terminal);
        var result = new RunResult(Request(call, model, output));
        Chart Chart(bool withAccurate) =>
            RunCharts.Of(_model.Title(call, model), result.Trajectory, result.Curves!, withAccurate ? result.AccurateCurves : null) with
            {
                LogY = call.GetValue(_log),
            };

        output.Table(result.WriteCsv);
        output.Plot(() => RunCharts.WithInfectedBelow(Chart(withAccurate: true), model));
        if (output.WantsText)
        {
            RunRequest request = result.Request;
            terminal.PrintSections([
                .. result.WorkedSteps.Select((step, at) => WorkedText.Of(request.Run, step, at + 1)),
                request.WantsSummary && !output.WantsPlot && !output.WantsFile
                    ? terminal.Sketch(Chart(withAccurate: false) with { Note = null })
                    : "",
                !ListsRows(call, request, output) ? ""
                : request.WantsSeries ? RunText.Rows(result)
                : $"There are {NumberText.Count(request.Grid.Gaps + 1)} rows. --out - prints them all, and --every prints fewer.\n",
                RunText.Summaries(result),
                request.WantsSummary ? RunText.Events(result) : "",
                RunText.Measures(result),
                RunText.Deviations(result),
            ]);
        }
        else if (!output.WantsJson)
        {
            terminal.Tell(RunText.Measures(result));
        }

        output.Finish(result.Warnings, json => RunJson.Write(json, result));
    }

    private RunRequest Request(ParseResult call, Model model, Destination output)
    {
        var run = RunSpan.Checked(model, _solver.Options(call, model));
        if (call.GetValue(_showSteps) && !run.Options.IsFixedStep)
        {
            throw new InputException(Code.BadOption, "--show-steps needs a fixed-step method.", "Add --method euler --step 1.");
        }

        List<(string Name, Expr Value)>? chosen = ModelFlags.Columns(call, _columns, model);
        var request = new RunRequest(
            run,
            TimeSeries.GridOf(run, ModelFlags.Number(call, _every, model)),
            chosen ?? TimeSeries.AllColumns(model)
        )
        {
            Shown = ShownColumns(call, model, chosen),
            Measures = _model.Measures(call, model),
            WantsWorkedSteps = call.GetValue(_showSteps),
        };
        if (output.WantsFile)
        {
            TimeSeries.RequireWithinLimit(request.Grid, request.Columns.Count);
        }

        bool listsRows = ListsRows(call, request, output),
            summarises = output.WantsText && request.Measures.Count == 0;
        bool printsRows = listsRows && (request.Grid.Gaps + 1.0) * request.Columns.Count <= MostPrintedValues;
        return request with
        {
            WantsCsv = output.WantsFile,
            WantsSeries = output.WantsJson || printsRows,
            WantsSummary = summarises && !printsRows,
            WantsCurves = output.WantsPlot || (summarises && !printsRows),
        };
    }

    private List<(string Name, Expr Value)> ShownColumns(ParseResult call, Model model, List<(string Name, Expr Value)>? chosen) =>
        call.GetResult(_by) is null ? chosen ?? Shown.Totals(model) : Shown.ByGroup(model, chosen, call.GetValue(_by));

    // Rows are for those who chose their spacing, by --every or by a fixed step, and sent them nowhere else.
    private bool ListsRows(ParseResult call, RunRequest request, Destination output) =>
        output.WantsText
        && !output.WantsFile
        && !output.WantsJson
        && (call.GetValue(_every) is not null || (request.Run.Options.IsFixedStep && request.Measures.Count == 0 && !output.WantsPlot));
}
