using System.CommandLine;
using System.Text;
using Kermack.Cli.Commands;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Tables;

namespace Kermack.Cli.Flags;

/// <summary>The flags that say how a table over time is read.</summary>
internal sealed class DataFlags(KermackCommand command)
{
    private readonly Option<string[]> _filter = command.Flag<string[]>("--filter", "Keep the rows that match. Repeatable.", "COLUMN=VALUE");
    private readonly Option<string?> _from = command.Flag<string?>("--from", "Leave out the rows before this date or time.", "WHEN");
    private readonly Option<string?> _to = command.Flag<string?>("--to", "Leave out the rows after this date or time.", "WHEN");
    private readonly Option<string[]> _difference = command.Flag<string[]>(
        "--difference",
        "Take a running total as its rise from row to row. Repeatable.",
        "COLUMN"
    );
    private readonly Option<string?> _time = command.Flag<string?>("--time-column", "The column that holds the time.", "NAME");
    private readonly Option<string?> _dates = command.Flag<string?>("--dates", "The order of day, month and year.", "dmy|mdy|ymd");
    private readonly Option<string?> _weeks = command.Flag<string?>("--weeks", "The calendar of numbered weeks.", "iso|mmwr");
    private readonly Option<string?> _decimal = command.Flag<string?>("--decimal", "The decimal mark.", "point|comma");
    private readonly Option<string?> _count = command.Flag<string?>(
        "--count",
        "Each row is one case: count them by this period.",
        "day|week"
    );
    private readonly Option<string?> _sheet = command.Flag<string?>("--sheet", "The sheet of a workbook.", "NAME");

    /// <param name="call">The call.</param>
    /// <param name="terminal">Its streams.</param>
    /// <param name="path">A file, - for standard input, or the name of an example that has data.</param>
    public Dataset Read(ParseResult call, Terminal terminal, string path)
    {
        List<string> flags = [.. Array.ConvertAll(call.GetValue(_filter) ?? [], text => $"{_filter.Name} {text}")];
        foreach (Option<string?> flag in new[] { _time, _sheet, _dates, _weeks, _decimal, _count })
        {
            flags.AddRange(call.GetValue(flag) is { } value ? [$"{flag.Name} {value}"] : []);
        }

        return Table(terminal, path, TableFlags.Options(flags))
            .Differencing(call.GetValue(_difference) ?? [])
            .Between(call.GetValue(_from), call.GetValue(_to));
    }

    private static Dataset Table(Terminal terminal, string path, TableOptions options)
    {
        try
        {
            using Stream stream =
                path == "-" ? terminal.Input
                : File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
                : new MemoryStream(
                    Encoding.UTF8.GetBytes(
                        Resources.Text("data", path)
                            ?? throw new InputException(
                                Code.CannotRead,
                                Directory.Exists(path) ? $"{path} is a folder, not a table." : $"There is no file called {path}.",
                                "Check the path."
                            )
                    )
                );
            return Dataset.Read(stream, path == "-" ? "stdin" : path, options);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.CannotRead, $"Cannot read {path}: {exception.Message}", "Check that you may read the file.");
        }
    }
}
