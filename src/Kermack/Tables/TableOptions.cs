namespace Kermack.Tables;

/// <summary>What settles a file that could be read in several ways. Whatever is left null is told from the file.</summary>
public sealed record TableOptions
{
    /// <summary><c>--filter</c>: a row must match every column that is named, and any one of the values given for that column.</summary>
    public IReadOnlyList<RowFilter> Filters { get; init; } = [];

    /// <summary><c>--time-column</c>: the heading of the times or dates.</summary>
    public string? TimeColumn { get; init; }

    /// <summary><c>--dates</c>: the order of day, month and year.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary><c>--sheet</c>: the workbook's sheet.</summary>
    public string? Sheet { get; init; }

    /// <summary><c>--decimal</c>: the mark before a fraction.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary><c>--weeks</c>: the calendar of numbered weeks.</summary>
    public WeekCalendar? Weeks { get; init; }

    /// <summary><c>--count</c>: each row is one case, and the rows are counted by this period.</summary>
    public CountingPeriod? Count { get; init; }

    /// <summary><c>--group</c>: the columns whose labels tell the series of a long table apart. Each gets columns such as <c>cases[north]</c>.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    /// <summary><c>--date-marks</c>: what a row's date marks, where its heading does not tell.</summary>
    public DateMark? DateMarks { get; init; }

    /// <summary><c>--fill-zeros</c>: a time for which a series has no row had no cases, and is not unknown.</summary>
    public bool FillZeros { get; init; }

    /// <summary>Stops the reading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Whether the table is for a model's <c>series</c>, which needs exact numbers, each holding from its date as written.</summary>
    internal bool IsForSeries { get; init; }

    /// <summary>The type of each column of a data frame; null for a file.</summary>
    internal IReadOnlyList<ColumnType>? Types { get; init; }
}

/// <summary>Keeps the rows that have a value in a column.</summary>
/// <param name="Column">The column's heading.</param>
/// <param name="Value">The cell's text.</param>
public sealed record RowFilter(string Column, string Value);

/// <summary>How a date such as 01/02/03 is read.</summary>
public enum DateOrder
{
    /// <summary>Day, month, year.</summary>
    Dmy,

    /// <summary>Month, day, year.</summary>
    Mdy,

    /// <summary>Year, month, day.</summary>
    Ymd,
}

/// <summary>The mark before a fraction. The other one separates thousands.</summary>
public enum DecimalMark
{
    /// <summary>As in 1,234.5.</summary>
    Point,

    /// <summary>As in 1.234,5.</summary>
    Comma,
}

/// <summary>How weeks are numbered.</summary>
public enum WeekCalendar
{
    /// <summary>ISO 8601 weeks, Monday to Sunday.</summary>
    Iso,

    /// <summary>The epidemiological weeks of the US CDC, Sunday to Saturday.</summary>
    Mmwr,
}

/// <summary>The period by which the rows of a line list are counted.</summary>
public enum CountingPeriod
{
    /// <summary>A count for each day.</summary>
    Day,

    /// <summary>A count for each week.</summary>
    Week,
}

/// <summary>What the date of a row marks.</summary>
public enum DateMark
{
    /// <summary>The first day of the row's period.</summary>
    Start,

    /// <summary>The last day of the row's period.</summary>
    End,

    /// <summary>A moment, whose time of day matters.</summary>
    Moment,
}

/// <summary>The period over which daily rows are added up.</summary>
public enum SummingPeriod
{
    /// <summary>A sum for each week.</summary>
    Week,

    /// <summary>A sum for each calendar month.</summary>
    Month,
}
