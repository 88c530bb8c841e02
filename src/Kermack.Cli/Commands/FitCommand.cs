using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Files;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli.Commands;

internal sealed class FitCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Argument<string?> _file;
    private readonly FitFlags _fit;
    private readonly Option<string?> _draws;
    private readonly OutputFlags _output;
    private readonly Option<bool> _log;
    private readonly DataFlags _data;
    private readonly Option[] _tableFlags;
    private readonly Option<bool> _evaluate;
    private readonly SolverFlags _solver;

    public FitCommand()
        : base("fit", "Estimate a model's values from data, with intervals and a forecast. MODEL may be a PEtab problem (.yaml).")
    {
        _model = new ModelFlags(this);
        _file = Operand("DATA", "A CSV, TSV or xlsx file, or - for standard input. An example brings its own.", isOptional: true);
        _fit = new FitFlags(this);
        _draws = Flag<string?>("--draws", "Write the posterior's draws (.csv, .tsv, .parquet).", "FILE");
        _output = new OutputFlags(
            this,
            "Write the fitted model (.epi), or a table (.csv, .tsv, -): the forecast, else the draws, else the fit.",
            "Draw the data, the fit, its bands and residuals"
        );
        _log = Flag<bool>("--log", "Use a logarithmic axis.");
        _evaluate = Flag<bool>("--evaluate", "For a PEtab problem: give the likelihood at the nominal values, with no search.");
        int earlier = Options.Count;
        _data = new DataFlags(this);
        _tableFlags = [_fit.Forecast, .. Options.Skip(earlier)];
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack fit boarding-school --measure \"R0()\"",
            "kermack fit boarding-school --to 1978-01-27 --forecast 8 --scenario isolation --out forecast.csv",
            "kermack fit mine.epi cases.csv --bayes --plot fit.png --out fitted.epi  # your own files",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        string model = _model.Operand(call);
        bool isPetab = ModelFiles.IsPetab(model);
        Destination output = _output.Open(call, terminal, isPetab ? [".csv", ".tsv", ".parquet"] : [".epi", ".csv", ".tsv", ".parquet"]);
        Display display = output.Display with { Log = call.GetValue(_log), Draws = Destination.Target(CheckFlags(call, output)) };
        if (isPetab)
        {
            var problem = new PetabRequest
            {
                File = model,
                Evaluate = call.GetValue(_evaluate),
                Bayes = call.GetValue(_fit.Bayes),
                Starts = call.GetValue(_fit.Starts),
                Samples = call.GetValue(_fit.Samples),
            };
            output.Show(_solver.Applied(call, _model.Applied(call, problem)), display, new Work { Files = new FolderResolver(".") });
            return;
        }

        FitRequest request = _model.Request(call, terminal, read => new FitRequest(read)
        {
            Data = _data.Request(call, call.GetValue(_file) ?? OwnData(model)),
            Bayes = call.GetValue(_fit.Bayes),
            Forecast = call.GetValue(_fit.Forecast),
            Starts = call.GetValue(_fit.Starts),
            Samples = call.GetValue(_fit.Samples),
        });
        output.Show(_solver.Applied(call, request), display, DataFlags.Work(terminal, call.GetValue(_file)));
    }

    private static string OwnData(string model) =>
        DataFiles.OfExample(model)
        ?? throw Fault.Input(Fault.BadCall, "fit needs a file of data after the model.", $"Write: kermack fit {model} cases.csv");

    // Returns the file for the draws.
    private string? CheckFlags(ParseResult call, Destination output)
    {
        (string? draws, string model) = (call.GetValue(_draws), _model.Operand(call));
        OutputFlags.CheckPath(draws, _draws.Name, [".csv", ".tsv", ".parquet"]);
        (string Message, string Mend)? fault =
            !call.GetValue(_fit.Bayes) && (draws is not null || output.FileEnding == ".parquet")
                ? ("--draws and Parquet files are for the posterior's draws.", "Add --bayes.")
            : ModelFiles.IsPetab(model)
                ? (call.GetValue(_file) ?? Given(call, _tableFlags) ?? (_model.HasEnd(call) ? "--until" : null)) is { } surplus
                        ? ($"{surplus} does not apply to a PEtab problem, whose tables hold its data and times.", "Leave it out.")
                    : null
            : call.GetValue(_evaluate) ? ("--evaluate is for PEtab problems.", "Name the problem's .yaml file, or leave the flag out.")
            : Destination.Ending(model) is ".csv" or ".tsv" or ".xlsx" or ".xls"
                ? ($"{model} is a table, but the model comes first.", $"Write: kermack fit MODEL {model}")
            : model == "-" && call.GetValue(_file) == "-"
                ? ("The model and the data both want standard input.", "Name a file for one of them.")
            : null;
        return fault is var (message, mend) ? throw Fault.Input(Fault.BadCall, message, mend) : draws;
    }
}
