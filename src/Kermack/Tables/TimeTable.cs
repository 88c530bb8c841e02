using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Numbers over time, from a file as it was published or saved.</summary>
/// <param name="Reading">The options, and the record of how the file was read.</param>
/// <param name="Times">Strictly rising. A date is its <see cref="DateOnly.DayNumber"/>, with any time of day as a fraction.</param>
/// <param name="IsDated">Whether the times are dates.</param>
/// <param name="All">The columns in the file's order, without those of the time and the groups. Some may hold text.</param>
/// <param name="Header">Where the headings are.</param>
internal sealed record TimeTable(Reading Reading, IReadOnlyList<double> Times, bool IsDated, List<DataColumn> All, Place? Header)
{
    /// <summary>The heading of the column of times, where there is just one.</summary>
    public string? TimeHeading { get; init; }

    /// <summary>The columns of numbers.</summary>
    public IReadOnlyList<DataColumn> Columns => All.FindAll(column => column.Fault is null);

    /// <summary>How the file was read, a sentence at a time, as <see cref="MarkedText"/>.</summary>
    public IReadOnlyList<string> Understood => Reading.Understood;

    public IReadOnlyList<Diagnostic> Warnings => Reading.Warnings;

    /// <summary>Reads a CSV file, a TSV file or a workbook. The stream need not seek, and is left open.</summary>
    public static TimeTable Read(Stream stream, string name, TableOptions options) => Split(stream, name, options, [])[0].Build();

    /// <summary>Reads a file once, and gives a table for each combination of labels in some columns, in the order of the file.</summary>
    public static List<TablePart> Split(Stream stream, string name, TableOptions options, IReadOnlyList<string> columns)
    {
        using var source = RowSource.Open(stream, name, options.Sheet, options.Cancellation, types: options.Types);
        return new TimeTableReader(source, new Reading(name, options), columns).Read();
    }

    public static string Text(double time, bool isDated) => isDated ? Calendars.Text(time) : Algebra.NumberText.Exact(time);

    /// <summary>A time as a number or an ISO date.</summary>
    public string TimeText(int row) => Text(Times[row], IsDated);

    /// <summary>The column of that name, whatever its case and padding. The error lists the columns, or names a bad cell.</summary>
    public DataColumn Column(string heading) =>
        Usable(
            All.Find(each => each.Name == heading)
                ?? All[Words.FindColumn(All.ConvertAll(each => each.Name), heading, Reading.Name, Header)]
        );

    /// <summary>The columns of all groups under a heading of the file, or else the one column of that name.</summary>
    public DataColumn[] Family(string heading)
    {
        List<string> stems = [.. All.Select(column => column.Stem).Distinct()];
        return Words.IndexOfColumn(stems, heading) is >= 0 and int at
            ? [.. All.Where(column => column.Stem == stems[at]).Select(Usable)]
            : [Column(heading)];
    }

    private static DataColumn Usable(DataColumn column) => column.Fault is null ? column : throw new InputException([column.Fault]);
}

/// <summary>The rows of a file that share their labels.</summary>
/// <param name="Labels">As the file writes them, one for each column by which it was split.</param>
/// <param name="Build">Makes their table. It throws for a fault in these rows, which leaves the other parts readable.</param>
internal sealed record TablePart(string[] Labels, Func<TimeTable> Build);
