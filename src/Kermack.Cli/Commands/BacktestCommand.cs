using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Cli.Jobs;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;
using Kermack.Reports.Views;

namespace Kermack.Cli.Commands;

internal sealed class BacktestCommand : KermackCommand
{
    private readonly ModelFlags _model;
    private readonly DataOperands _operands;
    private readonly Option<int?> _horizon;
    private readonly Option<string?> _each;
    private readonly Option<string?> _asOf;
    private readonly Option<string?> _truth;
    private readonly Option<string?> _first;
    private readonly Option<string?> _last;
    private readonly Option<int?> _window;
    private readonly Option<string[]> _target;
    private readonly Option<bool> _bayes;
    private readonly Option<int?> _starts;
    private readonly OutputFlags _output;
    private readonly Option<bool> _log;
    private readonly DataFlags _data;
    private readonly SolverFlags _solver;

    public BacktestCommand()
        : base("backtest", "Repeat a fit and its forecast at each past date, and score them on what happened.")
    {
        _model = new ModelFlags(this);
        _operands = new DataOperands(this, "More models before it are scored too, and so is their median.");
        _horizon = Flag<int?>("--horizon", "How many periods each forecast covers (4).", "N");
        _each = Flag<string?>("--each", "Forecast each place in this column by itself.", "COLUMN");
        _asOf = Flag<string?>(
            "--as-of",
            "The column that dates each version of the data. Without it the table is cut after each row.",
            "COLUMN"
        );
        _truth = Flag<string?>("--truth", "The table to score on. By default it is the newest version of each row.", "FILE");
        _first = Flag<string?>("--first", "The first date to forecast from.", "WHEN");
        _last = Flag<string?>("--last", "The last date to forecast from.", "WHEN");
        _window = Flag<int?>("--window", "Fit only this many of the newest rows each time.", "N");
        _target = Flag<string[]>("--target", "The hub's name for what is forecast; COLUMN=NAME for each of several.", "NAME");
        _bayes = Flag<bool>("--bayes", "Sample each posterior, which takes far longer.");
        _starts = Flag<int?>("--starts", "Make each fit a whole one, with this many searches.", "N");
        _output = new OutputFlags(
            this,
            "Write the forecasts in the hubs' format (.csv, .tsv, -).",
            "Draw past forecasts over what happened, and their calibration"
        );
        _log = Flag<bool>("--log", "Use a logarithmic axis.");
        _data = new DataFlags(this);
        _solver = new SolverFlags(this);
    }

    public override string[] Examples =>
        [
            "kermack backtest boarding-school --first 1978-02-02 --horizon 2",
            "kermack backtest flu-admissions flu.csv --each location --as-of as_of --out forecasts.csv  # your own file",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv");
        (string model, string? truth) = (_model.Operand(call), call.GetValue(_truth));
        (string[] rivals, string? file) = _operands.Of(call);
        (string Message, string Mend)? fault =
            truth == "-" || (truth is not null && file == "-")
                ? ("With --truth, no table is read from standard input.", "Name a file for each.")
                : _operands.Misplaced(call, model);
        if (fault is var (message, mend))
        {
            throw Fault.Input(Fault.BadCall, message, mend);
        }

        BacktestRequest request = _model.Request(call, terminal, read => new BacktestRequest(read));
        request = (rivals.Length == 0 ? request : _model.Applied(call, request)) with
        {
            Data = _data.Request(call, file ?? _operands.OwnData(model)),
            Truth = truth is null ? null : _data.Request(call, truth) with { From = null, To = null },
            Rivals = Array.ConvertAll(rivals, rival => ModelFiles.Read(rival, terminal, null)),
            Names = DataOperands.NamesOf([model, .. rivals]),
            Horizon = call.GetValue(_horizon),
            Each = call.GetValue(_each),
            AsOf = call.GetValue(_asOf),
            First = call.GetValue(_first),
            Last = call.GetValue(_last),
            Window = call.GetValue(_window),
            Target = call.Each(_target),
            Bayes = call.GetValue(_bayes),
            Starts = call.GetValue(_starts),
        };
        View view;
        using (var bar = new ProgressBar(terminal))
        {
            Work work = DataFlags.Work(terminal, file) with { Progress = bar.ShowStage };
            view = View.Of(_solver.Applied(call, request), output.Display with { Log = call.GetValue(_log) }, work);
        }

        output.Show(view);
    }
}
