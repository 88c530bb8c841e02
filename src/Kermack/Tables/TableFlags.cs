using System.Diagnostics.CodeAnalysis;
using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>The words in a model that settle how a table is read, as in <c>series("a.csv", "work", "--dates dmy")</c>.</summary>
internal static class TableFlags
{
    public static bool IsFlag(string argument) => argument.StartsWith("--", StringComparison.Ordinal);

    /// <param name="flags">Each a name, a space and a value.</param>
    /// <param name="place">Where the model has them.</param>
    /// <exception cref="InputException">A flag or a value is unknown.</exception>
    public static TableOptions Options(IEnumerable<string> flags, Place place)
    {
        var options = new TableOptions { IsForSeries = true };
        foreach (string flag in flags)
        {
            options = With(options, flag, place);
        }

        return options;
    }

    /// <summary>The same for <c>read</c> and <c>labels</c>, whose tables have no times.</summary>
    public static TableOptions ByGroup(string[] flags, Place place) =>
        Array.Find(flags, flag => Parts(flag) is not ["decimal" or "sheet", _]) is { } other
            ? throw new InputException(
                Code.WrongArguments,
                $"A table by group does not take \"{other}\".",
                AsTyped(
                    $"After the file and any column, it takes \"{Mention.Decimal.With("point")}\", \"{Mention.Decimal.With("comma")}\" and \"{Mention.Sheet.With("NAME")}\"."
                ),
                place
            )
            : Options(flags, place);

    /// <summary>Words mentions as a model has them, which is the same in every front end.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static string? AsTyped(string? text) => MarkedText.Worded(text, Option.AsFlag);

    public static Diagnostic AsTyped(Diagnostic found) =>
        found with
        {
            Message = AsTyped(found.MarkedMessage),
            Mend = AsTyped(found.MarkedMend),
        };

    /// <summary>Reads <c>COLUMN=VALUE</c>.</summary>
    public static RowFilter Filter(string text, Func<string, string, InputException> wrong) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } column, var value]
            ? new RowFilter(column, value)
            : throw wrong(
                $"{Mention.Filter} needs a column and a value, but is given '{text}'.",
                $"Write it as in: {Mention.Filter.With("country=Italy")}"
            );

    private static string[] Parts(string flag) => IsFlag(flag) ? flag[2..].Split(' ', 2) : [];

    private static TableOptions With(TableOptions options, string typed, Place place)
    {
        string[] flag = Parts(typed);
        InputException Wrong(string cause, string mend) => new(Code.WrongArguments, AsTyped(cause), AsTyped(mend), place);

        // The choices come in the order of their enumeration.
        int Choice(Mention option, params string[] choices) =>
            Array.IndexOf(choices, flag[1].Trim().ToLowerInvariant()) is >= 0 and int at
                ? at
                : throw Wrong($"{option} cannot be '{flag[1]}'.", $"Use {Printable.List(choices, "or")}.");
        return flag switch
        {
            ["dates", _] => options with { Dates = (DateOrder)Choice(Mention.Dates, "dmy", "mdy", "ymd") },
            ["decimal", _] => options with { DecimalMark = (DecimalMark)Choice(Mention.Decimal, "point", "comma") },
            ["weeks", _] => options with { Weeks = (WeekCalendar)Choice(Mention.Weeks, "iso", "mmwr") },
            ["count", _] => options with { Count = (CountingPeriod)Choice(Mention.Count, "day", "week") },
            ["sheet", var sheet] => options with { Sheet = sheet },
            ["time-column", var column] => options with { TimeColumn = column },
            ["filter", var filter] => options with { Filters = [.. options.Filters, Filter(filter, Wrong)] },
            _ => throw Wrong(
                $"A series does not take \"{typed}\".",
                $"It takes {Mention.Dates}, {Mention.Decimal}, {Mention.Weeks}, {Mention.Count}, {Mention.Sheet}, {Mention.TimeColumn} and {Mention.Filter}, each with its value."
            ),
        };
    }
}
