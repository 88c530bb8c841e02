using System.CommandLine;
using System.Text;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Inference;
using Kermack.Inference.Data;
using Kermack.Language.Reading;
using Kermack.Reports.Fits;

namespace Kermack.Cli.Commands;

internal sealed partial class FitCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Argument<string?> _file;
    private readonly FitFlags _fit;
    private readonly Option<string?> _draws;
    private readonly OutputFlags _output;
    private readonly Option<bool> _log;
    private readonly DataFlags _data;
    private readonly System.CommandLine.Option[] _tableFlags;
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
        if (ModelFlags.IsPetab(_model.Operand(call)))
        {
            FitPetab(call, terminal);
            return;
        }

        Destination output = _output.Open(call, terminal, ".epi", ".csv", ".tsv", ".parquet");
        string? draws = CheckFlags(call, output);
        Model original = _model.Read(call, terminal);
        Dataset data = _data.Read(call, terminal, call.GetValue(_file) ?? OwnData(_model.Operand(call)));
        Model model = _model.Changed(call, FitFlags.Dated(original, data));
        var binding = new DataBinding(model, data, _model.HasEnd(call) ? model.End : null);
        var report = new FitReport(
            _model.Title(call, model, withScenarios: false),
            binding,
            Settings(call, model),
            _fit.ForecastEnd(call, binding),
            _model.Scenarios(call)
        );

        SaveDraws(report.Fit, draws);
        output.Table((stream, separator) => Write(report, original, stream, output.FileEnding, separator));
        output.Plot(() => FitCharts.Of(report, call.GetValue(_log)));
        if (output.WantsText)
        {
            terminal.PrintSections(
                FitText.Heading(report),
                output.WantsPlot || output.WantsFile ? "" : terminal.Sketch(FitCharts.Sketch(report) with { LogY = call.GetValue(_log) }),
                FitText.Estimates(report.Fit),
                FitText.Method(report.Fit),
                FitText.Forecasts(report)
            );
        }
        else if (!output.WantsJson)
        {
            terminal.Tell(FitText.Estimates(report.Fit));
        }

        output.Finish(report.Warnings, json => FitJson.Write(json, report));
    }

    private static string OwnData(string model) =>
        FitFlags.OwnData(model)
        ?? throw new InputException(Code.BadCall, "fit needs a file of data after the model.", $"Write: kermack fit {model} cases.csv");

    private static void Write(FitReport report, Model original, Stream stream, string ending, char separator)
    {
        if (ending == ".epi")
        {
            stream.Write(Encoding.UTF8.GetBytes(ValueRewriter.Rewrite(original, report.Fit.Model)));
        }
        else if (report.Forecasts.Length > 0 && ending != ".parquet")
        {
            FitTables.WriteForecast(report, stream, separator);
        }
        else if (report.Fit.Chains is not null)
        {
            WriteDraws(report.Fit, stream, ending, separator);
        }
        else
        {
            FitTables.WriteFit(report, stream, separator);
        }
    }

    private static void SaveDraws(FitResult fit, string? path)
    {
        if (path is not null)
        {
            OutputFile.Write(path, stream =>
                WriteDraws(fit, stream, Destination.Ending(path), Destination.Ending(path) == ".tsv" ? '\t' : ',')
            );
        }
    }

    private static void WriteDraws(FitResult fit, Stream stream, string ending, char separator)
    {
        if (ending == ".parquet")
        {
            FitTables.WriteDrawsAsParquet(fit, stream);
        }
        else
        {
            FitTables.WriteDraws(fit, stream, separator);
        }
    }

    // Returns the file for the draws.
    private string? CheckFlags(ParseResult call, Destination output)
    {
        string? draws = call.GetValue(_draws);
        OutputFlags.CheckPath(draws, _draws.Name, [".csv", ".tsv", ".parquet"]);
        (string Message, string Mend)? fault =
            !call.GetValue(_fit.Bayes) && (draws is not null || output.FileEnding == ".parquet")
                ? ("--draws and Parquet files are for the posterior's draws.", "Add --bayes.")
            : ModelFlags.IsPetab(_model.Operand(call)) ? PetabFault(call)
            : call.GetValue(_evaluate) ? ("--evaluate is for PEtab problems.", "Name the problem's .yaml file, or leave the flag out.")
            : _model.Scenarios(call).Any(name => name != "baseline") && call.GetValue(_fit.Forecast) is null
                ? (
                    "The fit is made on the baseline, and a scenario applies to the forecast.",
                    "Add --forecast T. To fit with other values, use --set."
                )
            : Destination.Ending(_model.Operand(call)) is ".csv" or ".tsv" or ".xlsx" or ".xls"
                ? ($"{_model.Operand(call)} is a table, but the model comes first.", $"Write: kermack fit MODEL {_model.Operand(call)}")
            : _model.Operand(call) == "-" && call.GetValue(_file) == "-"
                ? ("The model and the data both want standard input.", "Name a file for one of them.")
            : null;
        return fault is var (message, mend) ? throw new InputException(Code.BadCall, message, mend) : draws;
    }

    private FitOptions Settings(ParseResult call, Model model) =>
        _fit.Options(call, _solver) with
        {
            Measures = [.. _model.Measures(call, model).Select(measure => measure.Text)],
            Solver = _solver.Options(call, model),
        };
}
