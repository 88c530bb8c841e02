using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Files;
using Kermack.Inference;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli.Commands;

internal sealed class FitCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly DataOperands _operands;
    private readonly Option<string[]> _target;
    private readonly FitFlags _fit;
    private readonly Option<string?> _draws;
    private readonly OutputFlags _output;
    private readonly Option<bool> _log;
    private readonly DataFlags _data;
    private readonly EachFlag _each;
    private readonly Option[] _tableFlags;
    private readonly JobFlags _job;
    private readonly SolverFlags _solver;

    public FitCommand()
        : base("fit", "Estimate a model's values from data, with intervals and a forecast. MODEL may be a PEtab problem (.yaml).")
    {
        _model = new ModelFlags(this);
        _operands = new DataOperands(this, "More models before it are ranked with the first.");
        _fit = new FitFlags(this);
        _draws = Flag<string?>("--draws", "Write the posterior's draws (.csv, .tsv, .parquet).", "FILE");
        _output = new OutputFlags(
            this,
            "Write the fitted model (.epi), or a table (.csv, .tsv, -): the forecast and curves, else the draws, else the fit.",
            "Draw the data, the fit, its bands, and the curves or the residuals"
        );
        _log = Flag<bool>("--log", "Use a logarithmic axis.");
        int earlier = Options.Count;
        _data = new DataFlags(this);
        _each = new EachFlag(this);
        _target = Flag<string[]>(
            "--target",
            "Write the forecast in the hubs' format, under this name; COLUMN=NAME for each of several.",
            "NAME"
        );
        _job = new JobFlags(this, _output, runsHelp: null);
        _tableFlags = [_fit.Forecast, _fit.Map, _fit.Particles, _fit.Stochastic.Option, _fit.Columns, _fit.Every, .. Options.Skip(earlier)];
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack fit boarding-school --measure \"R0()\"",
            "kermack fit boarding-school --to 1978-01-27 --forecast 8 --scenario isolation --out forecast.csv",
            "kermack fit mine.epi cases.csv --bayes --plot fit.png --out fitted.epi  # your own files",
            "kermack fit sir.epi seir.epi cases.csv --columns Reff  # your own files",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        string model = _model.Operand(call);
        bool isPetab = ModelFiles.IsPetab(model);
        (string[] rivals, string? file) = _operands.Of(call);
        string[] endings =
            rivals.Length > 0 ? [".csv", ".tsv"]
            : isPetab ? [".csv", ".tsv", ".parquet"]
            : [".epi", ".csv", ".tsv", ".parquet"];
        JobCall job = _job.Open(call, terminal, endings);
        Destination output = job.Output;
        Display display = output.Display with
        {
            Log = call.GetValue(_log),
            Targets = call.Each(_target),
            Draws = Destination.Target(CheckFlags(call, output)),
        };
        using var bar = new ProgressBar(terminal);
        if (isPetab)
        {
            var problem = new PetabRequest
            {
                File = model,
                Evaluate = call.GetValue(_fit.Evaluate),
                Bayes = call.GetValue(_fit.Bayes),
                Starts = call.GetValue(_fit.Starts),
                Samples = call.GetValue(_fit.Samples),
            };
            output.Show(
                _solver.Applied(call, _model.Applied(call, problem)),
                display,
                new Work { Files = new FolderResolver("."), Progress = bar.ShowStage }
            );
            return;
        }

        FittingRequest request = _model.Request<FittingRequest>(call, terminal, read =>
            rivals.Length == 0
                ? new FitRequest(read)
                : new RankRequest(read)
                {
                    Rivals = Array.ConvertAll(rivals, rival => ModelFiles.Read(rival, terminal, null)),
                    Names = DataOperands.NamesOf([model, .. rivals]),
                }
        );

        // A ranking is not headed with the title of its first model.
        request = (rivals.Length == 0 ? request : _model.Applied(call, request)) with
        {
            Data = _data.Request(call, file ?? _operands.OwnData(model)),
        };
        (request, Work work) = (_solver.Applied(call, _fit.Applied(call, request)), DataFlags.Work(terminal, file));
        work = work with { Files = terminal.Sources?.Data(work.Files!) ?? work.Files, Parts = terminal.Replay?.Parts };
        if (job.IsSplit || terminal.Replay is not null)
        {
            FitRequest whole =
                request is FitRequest one && Given(call, [_each.Option, _draws]) is null
                    ? one with
                    {
                        Seed = terminal.Replay?.Record.Seed ?? one.Seed ?? new FitOptions().Seed,
                    }
                    : throw Fault.Input(
                        Fault.BadSplit,
                        "Parts are for one fit of one model.",
                        "Leave --each and other models out, and write the draws with --out."
                    );
            if (job.Splits(request = whole, () => whole.Split(work)))
            {
                return;
            }
        }

        output.Show(
            _each.Fitted(call, terminal, request, display, work) ?? View.Of(request, display, work with { Progress = bar.ShowStage })
        );
    }

    // Returns the file for the draws.
    private string? CheckFlags(ParseResult call, Destination output)
    {
        (string? draws, string model) = (call.GetValue(_draws), _model.Operand(call));
        (string[] rivals, string? file) = _operands.Of(call);
        OutputFlags.CheckPath(draws, _draws.Name, [".csv", ".tsv", ".parquet"]);
        (string Message, string Mend)? fault =
            !call.GetValue(_fit.Bayes) && (draws is not null || output.FileEnding == ".parquet")
                ? ("--draws and Parquet files are for the posterior's draws.", "Add --bayes.")
            : ModelFiles.IsPetab(model)
                ? (rivals.FirstOrDefault() ?? file ?? Given(call, _tableFlags) ?? (_model.HasEnd(call) ? "--until" : null)) is { } surplus
                        ? ($"{surplus} does not apply to a PEtab problem, whose tables hold its data and times.", "Leave it out.")
                    : null
            : rivals.Length > 0 && draws is not null ? ("--draws is for the posterior of one model.", "Fit that model by itself.")
            : call.Each(_target).Length > 0
            && (
                call.GetValue(_fit.Forecast) is null
                || output.Display.File?.Ending is not ("" or ".csv" or ".tsv")
                || rivals.Length > 0
                || _model.HasScenario(call)
                || call.Each(_fit.Columns).Length > 0
            )
                ? (
                    "--target writes one model's forecast in the hubs' format, which has no scenarios or curves.",
                    "Use it with --forecast T and --out FILE.csv."
                )
            : _operands.Misplaced(call, model);
        return fault is var (message, mend) ? throw Fault.Input(Fault.BadCall, message, mend) : draws;
    }
}
