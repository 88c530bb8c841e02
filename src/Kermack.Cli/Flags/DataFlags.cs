using System.CommandLine;
using Kermack.Cli.Commands;
using Kermack.Questions;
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
        "Take a running total as its rise from report to report. Repeatable.",
        "COLUMN"
    );
    private readonly Option<string[]> _group = command.Flag<string[]>(
        "--group",
        "Give each label in this column its own series, as in cases[north]. Repeatable.",
        "COLUMN"
    );
    private readonly Option<string?> _sum = command.Flag<string?>(
        "--sum",
        "Add the days up. Incomplete periods are left out.",
        "week|month"
    );
    private readonly Option<string[]> _stock = command.Flag<string[]>(
        "--stock",
        "With --sum: take this column on each period's last day, as for beds in use. Repeatable.",
        "COLUMN"
    );
    private readonly Option<bool> _zeros = command.Flag<bool>("--fill-zeros", "A time that has no row had no cases.");
    private readonly Option<string?> _marks = command.Flag<string?>(
        "--date-marks",
        "Whether a date is the first or the last day of its row's period, or a moment with its hour.",
        "start|end|moment"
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

    /// <summary>The means to open a file, - for standard input, or the name of an example that has data.</summary>
    public static Work Work(Terminal terminal, string? path) => new() { Files = new DataFiles(path == "-" ? () => terminal.Input : null) };

    public DataRequest Request(ParseResult call, string path) =>
        new()
        {
            File = path == "-" ? "stdin" : path,
            Filter = call.Each(_filter),
            From = call.GetValue(_from),
            To = call.GetValue(_to),
            Difference = call.Each(_difference),
            Group = call.Each(_group),
            Sum = call.Choice<SummingPeriod>(_sum, null, "week", "month"),
            Stock = call.Each(_stock),
            FillZeros = call.GetValue(_zeros),
            DateMarks = call.Choice<DateMark>(_marks, null, "start", "end", "moment"),
            TimeColumn = call.GetValue(_time),
            Dates = call.Choice<DateOrder>(_dates, null, "dmy", "mdy", "ymd"),
            Weeks = call.Choice<WeekCalendar>(_weeks, null, "iso", "mmwr"),
            Decimal = call.Choice<DecimalMark>(_decimal, null, "point", "comma"),
            Count = call.Choice<CountingPeriod>(_count, null, "day", "week"),
            Sheet = call.GetValue(_sheet),
        };
}
