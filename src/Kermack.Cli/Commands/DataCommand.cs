using System.CommandLine;
using Kermack.Cli.Flags;

namespace Kermack.Cli.Commands;

internal sealed class DataCommand : KermackCommand
{
    private readonly Argument<string?> _file;
    private readonly DataFlags _data;
    private readonly Option<string[]> _columns;
    private readonly OutputFlags _output;
    private readonly Option<bool> _log;

    public DataCommand()
        : base("data", "Show how a table of observations is read, and plot it.")
    {
        _file = Operand("FILE", "A CSV, TSV or xlsx file, - for standard input, or an example that has data.");
        _data = new DataFlags(this);
        _columns = Flag<string[]>("--columns", "The columns to print and plot.", "A,B");
        _output = new OutputFlags(this, "Write the table as clean CSV (.csv, .tsv), or - for standard output.", "Draw the columns");
        _log = Flag<bool>("--log", "Use a logarithmic axis.");
    }

    public override string[] Examples =>
        [
            "kermack data boarding-school",
            "kermack data cases.xlsx --filter country=Italy --difference deaths --plot cases.png  # your own file",
            "kermack data patients.csv --time-column onset --count week --out weekly.csv  # a row for each case",
        ];

    public override void Execute(ParseResult call, Terminal terminal)
    {
        Destination output = _output.Open(call, terminal, ".csv", ".tsv", ".txt");
        string file = call.GetValue(_file)!;
        output.Show(
            _data.Request(call, file) with
            {
                Columns = call.Each(_columns),
            },
            output.Display with
            {
                Log = call.GetValue(_log),
            },
            DataFlags.Work(terminal, file)
        );
    }
}
