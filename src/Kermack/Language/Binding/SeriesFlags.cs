using Kermack.Diagnostics;
using Kermack.Tables;

namespace Kermack.Language.Binding;

/// <summary>The flags that settle how a table is read, given as further arguments: <c>series("a.csv", "work", "--dates dmy")</c>.</summary>
internal static class SeriesFlags
{
    public static bool IsFlag(string argument) => argument.StartsWith("--", StringComparison.Ordinal);

    public static TableOptions Options(IEnumerable<string> flags, Place place) => flags.Aggregate(new TableOptions(), (options, flag) => flag.Split(' ', 2) switch
    {
        ["--dates", "dmy" or "mdy" or "ymd"] and [_, var order] => options with { Dates = Enum.Parse<DateOrder>(order, ignoreCase: true) },
        ["--decimal", "point" or "comma"] and [_, var mark] => options with { Decimal = Enum.Parse<DecimalMark>(mark, ignoreCase: true) },
        ["--weeks", "iso" or "mmwr"] and [_, var calendar] => options with { Weeks = Enum.Parse<WeekCalendar>(calendar, ignoreCase: true) },
        ["--sheet", var sheet] => options with { Sheet = sheet },
        ["--time-column", var column] => options with { TimeColumn = column },
        ["--filter", var filter] when filter.Split('=', 2) is [var column, var value] => options with { Filters = [.. options.Filters, new RowFilter(column, value)] },
        _ => throw new InputException(
            Code.WrongArguments, $"A series does not take \"{flag}\".", "It takes --dates, --decimal, --weeks, --sheet, --time-column and --filter, each with its value.", place),
    });
}
