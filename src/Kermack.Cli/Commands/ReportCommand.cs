using System.CommandLine;
using System.Text.Json.Nodes;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli.Commands;

internal sealed class ReportCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly Argument<string?> _file;
    private readonly Option<string?> _out;
    private readonly Option<bool> _json;
    private readonly FitFlags _fit;
    private readonly DataFlags _data;
    private readonly Option[] _forData;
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
            ?? throw Fault.Input(Fault.BadCall, "report needs a file to write.", "Add --out report.html or --out report.docx.");
        if (path == "-" && call.GetValue(_json))
        {
            throw Fault.Input(Fault.BadCall, "--json and --out - both want standard output.", "Drop one, or give --out a file.");
        }

        OutputFlags.CheckPath(path == "-" ? null : path, _out.Name, [".html", ".htm", ".docx"]);
        string? file = DataFile(call);
        ReportRequest request = _model.Request(call, terminal, model => new ReportRequest(model)
        {
            Data = file is null ? null : _data.Request(call, file),
        });
        var output = new Destination(terminal, call.GetValue(_json), path, plot: null);
        Display display = output.Display with { Command = [.. call.Tokens.Select(token => token.Value)] };
        using var bar = new ProgressBar(terminal);
        var view = View.Of(
            _solver.Applied(call, _fit.Applied(call, request)),
            display,
            DataFlags.Work(terminal, file) with
            {
                Progress = bar.ShowStage,
            }
        );
        terminal.Print(output.WantsText ? $"Wrote {Words.Safe(path)}\n" : "");
        output.Finish(new JsonObject { ["file"] = path }, view.Warnings);
    }

    private string? DataFile(ParseResult call) =>
        call.GetValue(_file)
        ?? (
            Given(call, _forData) is not { } flag
                ? null
                : DataFiles.OfExample(_model.Operand(call))
                    ?? throw Fault.Input(
                        Fault.BadCall,
                        $"{flag} is for a fit, but no data are given.",
                        "Name a file of data after the model, or leave the flag out."
                    )
        );
}
