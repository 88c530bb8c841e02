using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Reports.Documents;

namespace Kermack.Cli.Commands;

internal sealed class ReportCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Argument<string?> _file;
    private readonly Option<string?> _out;
    private readonly Option<bool> _json;
    private readonly FitFlags _fit;
    private readonly DataFlags _data;
    private readonly System.CommandLine.Option[] _forData;
    private readonly SolverFlags _solver;

    public ReportCommand()
        : base("report", "Write the model, its plots and its analysis as a web page or a Word document.")
    {
        _model = new ModelFlags(this);
        _file = Operand("DATA", "A CSV, TSV or xlsx file to fit the model to.", isOptional: true);
        _out = Flag<string?>("--out", "The report (.html or .docx), or - for HTML on standard output.", "FILE");
        _json = Flag<bool>("--json", "Print the file's name and the warnings as JSON.");
        int earlier = Options.Count;
        _fit = new FitFlags(this);
        _data = new DataFlags(this);
        _forData = [.. Options.Skip(earlier)];
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack report sirs --out sirs.html",
            "kermack report sir --method euler --step 2 --until 20 --measure \"peak(I)\" --out homework.docx",
            "kermack report mine.epi cases.csv --forecast 28 --out fit.html  # your own files",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        string path = call.GetValue(_out)
            ?? throw new InputException(Code.BadCall, "report needs a file to write.", "Add --out report.html or --out report.docx.");
        if (path == "-" && call.GetValue(_json))
        {
            throw new InputException(Code.BadCall, "--json and --out - both want standard output.", "Drop one, or give --out a file.");
        }

        OutputFlags.CheckPath(path == "-" ? null : path, _out.Name, [".html", ".htm", ".docx"]);
        Model original = _model.Read(call, terminal);
        Dataset? data = DataFile(call) is { } file ? _data.Read(call, terminal, file) : null;
        Model model = _model.Changed(call, FitFlags.Dated(original, data));
        var options = new ReportOptions
        {
            Format = Destination.Ending(path) == ".docx" ? ReportFormat.Word : ReportFormat.Html,
            Title = _model.Title(call, model, withScenarios: false),
            Solver = _solver.Options(call, model),
            Measures = [.. _model.Measures(call, model).Select(measure => measure.Text)],
            Scenarios = _model.Scenarios(call),
            Fit = _fit.Options(call, _solver),
            ForecastEnd = binding => _fit.ForecastEnd(call, binding),
            Command = Report.CommandLine(call.Tokens.Select(token => token.Value)),
            Wording = terminal.Wording,
        };
        IReadOnlyList<Diagnostic> warnings = [];
        var output = new Destination(terminal, call.GetValue(_json), path, plot: null);
        output.Table((stream, _) => warnings = Report.Write(model, options, data, stream, options.Solver.Cancellation));
        terminal.Print(output.WantsText ? $"Wrote {Printable.Text(path)}\n" : "");
        output.Finish(warnings, json => json.WriteString("file", path));
    }

    private string? DataFile(ParseResult call) =>
        call.GetValue(_file)
        ?? (
            Given(call, _forData) is not { } flag
                ? null
                : FitFlags.OwnData(_model.Operand(call))
                    ?? throw new InputException(
                        Code.BadCall,
                        $"{flag} is for a fit, but no data are given.",
                        "Name a file of data after the model, or leave the flag out."
                    )
        );
}
