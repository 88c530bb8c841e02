using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Commands;

internal sealed class ScoreCommand : KermackCommand
{
    private readonly Argument<string?> _forecasts;
    private readonly Argument<string?> _truth;
    private readonly Option<string?> _baseline;
    private readonly Option<string[]> _target;
    private readonly Option<string?> _each;
    private readonly OutputFlags _output;
    private readonly Option<bool> _log;
    private readonly DataFlags _data;

    public ScoreCommand()
        : base("score", "Score forecasts in the hubs' format on what happened.")
    {
        _forecasts = Operand("FORECASTS", "A table in the format of the forecast hubs.");
        _truth = Operand("TRUTH", "A table of what happened. The flags for tables apply to it.");
        _baseline = Flag<string?>("--baseline", "Compare with these forecasts, and not with the last value.", "FORECASTS");
        _target = Flag<string[]>("--target", "A target to score, with its column in the truth. Repeatable.", "COLUMN=NAME");
        _each = Flag<string?>("--each", "The truth's column of places (location).", "COLUMN");
        _output = new OutputFlags(
            this,
            "Write the scores of each forecast (.csv, .tsv, -).",
            "Draw the forecasts over what happened, and their calibration"
        );
        _log = Flag<bool>("--log", "Use a logarithmic axis.");
        _data = new DataFlags(this);
    }

    public override string[] Examples =>
        ["kermack score forecasts.csv cases.csv --baseline baseline.csv --plot scores.png  # your own files"];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv");
        (string forecasts, string truth, string? baseline) = (call.GetValue(_forecasts)!, call.GetValue(_truth)!, call.GetValue(_baseline));
        if (forecasts == "-" || truth == "-" || baseline == "-")
        {
            throw Fault.Input(Fault.BadCall, "score does not read standard input.", "Name a file.");
        }

        var request = new ScoreRequest
        {
            Forecasts = new DataRequest { File = forecasts },
            Truth = _data.Request(call, truth),
            Baseline = baseline is null ? null : new DataRequest { File = baseline },
            Target = call.Each(_target),
            Each = call.GetValue(_each),
        };
        output.Show(request, output.Display with { Log = call.GetValue(_log) }, DataFlags.Work(terminal, null));
    }
}
