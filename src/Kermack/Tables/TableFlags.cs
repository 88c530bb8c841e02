using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>The flags that settle how a table is read: on the command line, or as in <c>series("a.csv", "work", "--dates dmy")</c>.</summary>
internal static class TableFlags
{
    public static bool IsFlag(string argument) => argument.StartsWith("--", StringComparison.Ordinal);

    /// <param name="flags">Each a name, a space and a value.</param>
    /// <param name="place">Where a model has them; null on the command line.</param>
    /// <exception cref="InputException">A flag or a value is unknown.</exception>
    public static TableOptions Options(IEnumerable<string> flags, Place? place = null)
    {
        var options = new TableOptions();
        foreach (string flag in flags)
        {
            options = With(options, flag.Split(' ', 2), place);
        }

        return options;
    }

    /// <summary>The same for <c>read</c> and <c>labels</c>, whose tables have no times.</summary>
    public static TableOptions ByGroup(string[] flags, Place place) =>
        Array.Find(flags, flag => flag.Split(' ', 2) is not ["--decimal" or "--sheet", _]) is { } other
            ? throw new InputException(
                Code.WrongArguments,
                $"A table by group does not take \"{other}\".",
                "After the file and any column, it takes \"--decimal point\", \"--decimal comma\" and \"--sheet NAME\".",
                place
            )
            : Options(flags, place);

    private static TableOptions With(TableOptions options, string[] flag, Place? place)
    {
        InputException Wrong(string cause, string mend) => new(place is null ? Code.BadCall : Code.WrongArguments, cause, mend, place);

        // The choices come in the order of their enumeration.
        int Choice(params string[] choices) =>
            Array.IndexOf(choices, flag[1].Trim().ToLowerInvariant()) is >= 0 and int at
                ? at
                : throw Wrong($"{flag[0]} cannot be '{flag[1]}'.", $"Use {Printable.List(choices, "or")}.");
        return flag switch
        {
            ["--dates", _] => options with { Dates = (DateOrder)Choice("dmy", "mdy", "ymd") },
            ["--decimal", _] => options with { DecimalMark = (DecimalMark)Choice("point", "comma") },
            ["--weeks", _] => options with { Weeks = (WeekCalendar)Choice("iso", "mmwr") },
            ["--count", _] => options with { Count = (CountingPeriod)Choice("day", "week") },
            ["--sheet", var sheet] => options with { Sheet = sheet },
            ["--time-column", var column] => options with { TimeColumn = column },
            ["--filter", var filter] => filter.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } column, var value]
                ? options with
                {
                    Filters = [.. options.Filters, new RowFilter(column, value)],
                }
                : throw Wrong($"--filter needs a column and a value, but is given '{filter}'.", "Write it as in: --filter country=Italy"),
            _ => throw Wrong(
                $"A series does not take \"{string.Join(' ', flag)}\".",
                "It takes --dates, --decimal, --weeks, --count, --sheet, --time-column and --filter, each with its value."
            ),
        };
    }
}
