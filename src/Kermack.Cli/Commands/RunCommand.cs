using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Stochastic;

namespace Kermack.Cli.Commands;

internal sealed class RunCommand : KermackCommand
{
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
    private readonly Option<bool> _allRuns;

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
        _allRuns = Flag<bool>("--all-runs", "Draw the bands of all stochastic runs, not only of those that took off.");
        _job = new JobFlags(this, _output, "How many runs to make, with the model's draws or --stochastic (1000). One gives its path.");
    }

    public override string[] Examples =>
        [
            "kermack run sirs",
            "kermack run measles --set a=a/2 --measure \"peak(I)\" --measure \"peak_time(I)\"",
            "kermack run sir --until 4 --method euler --step 2 --show-steps",
            "kermack run sir --until 20 --method euler --step 1,0.5,0.25",
            "kermack run seir --every 7 --out seir.csv --plot seir.png --log",
            "kermack run sir --set \"I(0)=1\" --stochastic exact --runs 500 --plot chance.png",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        if ((_stochastic.Method(call) ?? (_job.HasRuns(call) ? ChanceMethod.Draws : null)) is { } method)
        {
            ExecuteByChance(call, terminal, method);
            return;
        }

        if ((_job.AnyGiven(call) ?? Given(call, _allRuns)) is { } flag)
        {
            throw Fault.Input(
                Fault.BadOption,
                $"{flag} is for many runs, and without chance they would all be the same.",
                "Add --stochastic exact, or for a model with draws --runs 1000."
            );
        }

        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        RunRequest request = _model.Request(call, terminal, model =>
            WithSeries(call, new RunRequest(model) { ShowSteps = call.GetValue(_showSteps) })
        );
        output.Show(_solver.Applied(call, request), output.Display with { Log = call.GetValue(_log) });
    }

    private void ExecuteByChance(ParseResult call, Terminal terminal, ChanceMethod method)
    {
        if (call.GetValue(_showSteps))
        {
            throw Fault.Input(
                Fault.BadOption,
                "--show-steps needs a fixed-step method, and a stochastic run has none.",
                "--runs 1 --out - lists every event."
            );
        }

        JobCall job = _job.Open(call, terminal, ".csv", ".tsv", ".txt", ".parquet");
        ChanceRequest request = _model.Request(call, terminal, model =>
            WithSeries(call, new ChanceRequest(model) { Stochastic = method, AllRuns = call.GetValue(_allRuns) })
        );
        job.Execute(_solver.Applied(call, request), call.GetValue(_log));
    }

    private T WithSeries<T>(ParseResult call, T request)
        where T : ModelRequest, ISeriesRequest =>
        request with
        {
            Every = call.GetValue(_every),
            Columns = call.Each(_columns),
            By = call.GetResult(_by) is null ? null : call.GetValue(_by) ?? "",
        };
}
