using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Numbers over time, from a file as it was published or saved.</summary>
internal sealed class TimeTable
{
    private readonly string _name;
    private readonly List<DataColumn> _all;
    private readonly Place? _header;

    internal TimeTable(Reading reading, double[] times, bool isDated, List<DataColumn> columns, Place? header)
    {
        (_name, _all, _header) = (reading.Name, columns, header);
        (Times, IsDated) = (times, isDated);
        Columns = columns.FindAll(column => column.Fault is null);
        Understood = reading.Understood;
        Warnings = reading.Warnings;
    }

    /// <summary>Strictly rising. A date is its <see cref="DateOnly.DayNumber"/>, with any time of day as a fraction.</summary>
    public IReadOnlyList<double> Times { get; }

    public bool IsDated { get; }

    /// <summary>The heading of the column of times, where there is just one.</summary>
    public string? TimeHeading { get; init; }

    /// <summary>The columns of numbers, in the file's order, without those of the time.</summary>
    public IReadOnlyList<DataColumn> Columns { get; }

    /// <summary>How the file was read, a sentence at a time, as <see cref="MarkedText"/>.</summary>
    public IReadOnlyList<string> Understood { get; }

    public IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>Reads a CSV file, a TSV file or a workbook. The stream need not seek, and is left open.</summary>
    public static TimeTable Read(Stream stream, string name, TableOptions options)
    {
        using var source = RowSource.Open(stream, name, options.Sheet, options.Cancellation);
        return new TimeTableReader(source, new Reading(name, options)).Read();
    }

    /// <summary>A time as a number or an ISO date.</summary>
    public string TimeText(int row) => Text(Times[row], IsDated);

    /// <summary>The column of that name, whatever its case and padding. The error lists the columns, or names a bad cell.</summary>
    public DataColumn Column(string heading)
    {
        DataColumn column = _all[Words.FindColumn(_all.ConvertAll(each => each.Name), heading, _name, _header)];
        return column.Fault is null ? column : throw new InputException([column.Fault]);
    }

    internal static string Text(double time, bool isDated) => isDated ? Calendars.Text(time) : Algebra.NumberText.Exact(time);
}

/// <summary>A number for each time of a <see cref="TimeTable"/>; null where it is missing.</summary>
internal sealed class DataColumn(string name, double?[] values, Func<int, Place?> place)
{
    public string Name => name;

    public IReadOnlyList<double?> Values => values;

    /// <summary>Why the column cannot be used, where it holds text.</summary>
    internal Diagnostic? Fault { get; init; }

    /// <summary>The cell that a value came from, for messages; null for a count of rows.</summary>
    public Place? PlaceOf(int row) => place(row);
}
