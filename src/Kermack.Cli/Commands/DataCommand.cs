using System.CommandLine;
using Kermack.Cli.Flags;
using Kermack.Inference.Data;
using Kermack.Reports.Fits;
using Kermack.Tables;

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
        Dataset data = _data.Read(call, terminal, call.GetValue(_file)!);

        // A heading may have a comma of its own.
        DataColumn[] columns = call.GetValue(_columns) is { Length: > 0 } lists
            ?
            [
                .. lists
                    .SelectMany(list => data.Table.Columns.Any(column => column.Name == list) ? [list] : list.Split(','))
                    .Select(data.Column)
                    .DistinctBy(column => column.Name),
            ]
            : [.. data.Columns];
        var report = new DataReport(data, columns, terminal.Wording);
        output.Table(report.WriteCsv);
        output.Plot(() => report.Chart() with { LogY = call.GetValue(_log) });
        if (output.WantsText)
        {
            terminal.PrintSections(
                report.Text(),
                output.WantsPlot || output.WantsFile ? "" : terminal.Sketch(report.Chart() with { Title = "", LogY = call.GetValue(_log) })
            );
        }

        output.Finish(data.Table.Warnings, report.Write);
    }
}
