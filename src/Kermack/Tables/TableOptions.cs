namespace Kermack.Tables;

/// <summary>What settles a file that could be read in several ways. Whatever is left null is told from the file.</summary>
internal sealed record TableOptions
{
    /// <summary><c>--filter</c>: a row must match every column that is named, and any one of the values given for that column.</summary>
    public IReadOnlyList<RowFilter> Filters { get; init; } = [];

    /// <summary><c>--time-column</c>.</summary>
    public string? TimeColumn { get; init; }

    /// <summary><c>--dates</c>.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary><c>--sheet</c>.</summary>
    public string? Sheet { get; init; }

    /// <summary><c>--decimal</c>.</summary>
    public DecimalMark? Decimal { get; init; }

    /// <summary><c>--weeks</c>.</summary>
    public WeekCalendar? Weeks { get; init; }

    /// <summary><c>--count</c>: each row is one case, and the rows are counted by this period.</summary>
    public CountingPeriod? Count { get; init; }

    public CancellationToken Cancellation { get; init; }
}

internal sealed record RowFilter(string Column, string Value);

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

internal enum DecimalMark
{
    Point,
    Comma,
}

internal enum WeekCalendar
{
    Iso,
    Mmwr,
}

internal enum CountingPeriod
{
    Day,
    Week,
}
