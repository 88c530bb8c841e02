using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.RegularExpressions;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Inference.Scoring;
using Kermack.Questions.Json;
using Kermack.Tables;

namespace Kermack.Questions;

/// <summary>Reads a table of observations.</summary>
public sealed partial record DataRequest : Request
{
    /// <summary>A CSV, TSV or xlsx file, which <see cref="Work.Files"/> opens. With <see cref="Text"/> it is only the table's name.</summary>
    public string? File { get; init; }

    /// <summary>The table itself, as CSV or TSV.</summary>
    public string? Text { get; init; }

    /// <summary>For a data frame, the type of each column. The table is then CSV under one row of names, and its form is not guessed.</summary>
    public IReadOnlyList<ColumnType> Types
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Keeps the rows that match, each as <c>COLUMN=VALUE</c>.</summary>
    [TakesNames(NamedList.Pairs)]
    public IReadOnlyList<string> Filter
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>Leaves out the rows before this date or time.</summary>
    public string? From { get; init; }

    /// <summary>Leaves out the rows after this date or time.</summary>
    public string? To { get; init; }

    /// <summary>The running totals to take as their rise from report to report.</summary>
    public IReadOnlyList<string> Difference
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The column that holds the time.</summary>
    public string? TimeColumn { get; init; }

    /// <summary>The order of day, month and year.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary>The calendar of numbered weeks.</summary>
    public WeekCalendar? Weeks { get; init; }

    /// <summary>The decimal mark.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "An option has one name in every front end.")]
    public DecimalMark? Decimal { get; init; }

    /// <summary>Where each row is one case, the period by which to count them.</summary>
    public CountingPeriod? Count { get; init; }

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>The columns to give; by default all.</summary>
    public IReadOnlyList<string> Columns
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The columns whose labels tell the series of a long table apart. Each gets columns such as <c>cases[north]</c>.</summary>
    public IReadOnlyList<string> Group
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>The period over which to add the days up.</summary>
    public SummingPeriod? Sum { get; init; }

    /// <summary>The columns that <see cref="Sum"/> does not add up, but takes on the last day of each period.</summary>
    public IReadOnlyList<string> Stock
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>What a row's date marks, where its heading does not tell.</summary>
    public DateMark? DateMarks { get; init; }

    /// <summary>Whether a time for which a series has no row had no cases, and is not unknown.</summary>
    public bool FillZeros { get; init; }

    /// <summary>The place that a filter on the column <c>location</c> keeps, for the hubs' format.</summary>
    internal string Location =>
        Filter
            .Select(text => text.Split('=', 2, StringSplitOptions.TrimEntries))
            .FirstOrDefault(pair => Words.Plain(pair[0]) == "location")
            ?[^1]
        ?? "all";

    /// <summary>The part of the file that this request stands for, where the file has been read and split already.</summary>
    private TablePart? Part { get; init; }

    /// <inheritdoc/>
    public override DataAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Dataset data = Read(work);

            IEnumerable<DataColumn> chosen = Headings(Columns, [.. data.Table.All.SelectMany(column => new[] { column.Name, column.Stem })])
                .SelectMany(data.Table.Family)
                .Select(column => data.Column(column.Name))
                .DistinctBy(column => column.Name);
            return new DataAnswer(
                data,
                [.. Columns.Count > 0 ? chosen : data.Columns],
                Columns.Count > 0 ? [] : LeftOut(data.Table.Reading)
            );
        });

    internal Dataset Read(Work work)
    {
        Dataset data = Dataset.Of((Part ?? Parts([], work)[0]).Build()).Differencing(Difference);
        return (Sum is { } period ? data.Summing(period, Stock) : data).Between(From, To);
    }

    /// <summary>Reads the file once, and gives a request for the rows of each combination of labels in some columns.</summary>
    internal List<(string[] Labels, DataRequest Rows)> Split(IReadOnlyList<string> columns, Work work) =>
        Parts(columns, work).ConvertAll(part => (part.Labels, this with { Part = part }));

    // A frame that goes in and comes out again is expected to keep its columns, but for those that chose its rows.
    private static Diagnostic[] LeftOut(Reading reading)
    {
        string[] filtered = [.. reading.Options.Filters.Select(filter => filter.Column)];
        List<string> lost = reading.TextColumns.FindAll(name => !filtered.Any(column => Words.IndexOfColumn([name], column) == 0));
        return reading.Options.Types is null || lost.Count == 0
            ? []
            :
            [
                Diagnostic.Warning(
                    Code.DataLeftOut,
                    $"The table leaves out {Words.List(lost)}, which the data frame does not hold as numbers.",
                    $"Turn a column into numbers, sort the rows by it with {Mention.Group}, or name the columns to keep with {Mention.Columns}."
                ),
            ];
    }

    /// <summary>Reads the table as forecasts in the hubs' format, which leaves nothing to choose but the sheet.</summary>
    internal HubFile Forecasts(Work work) =>
        (
            this with
            {
                File = null,
                Text = null,
                Sheet = null,
                Types = new DataRequest().Types,
                Decimal = Decimal == DecimalMark.Point ? null : Decimal,
            }
        ).ToJson() == new DataRequest().ToJson()
            ? Opened(work, (stream, name) =>
            {
                using var source = RowSource.Open(stream, name, Sheet, work.Cancellation);
                return HubFile.Read(source);
            })
            : throw new InputException(Code.BadCall, "A table of forecasts is read as it stands.", "Give only its file or its text.");

    // A heading may have a comma of its own, and so may the labels of a group.
    private static IEnumerable<string> Headings(IEnumerable<string> lists, HashSet<string> known) =>
        lists.SelectMany(list => known.Contains(list) ? [list] : CommaOutsideBrackets().Split(list));

    [GeneratedRegex(@",(?![^\[\]]*\])")]
    private static partial Regex CommaOutsideBrackets();

    private List<TablePart> Parts(IReadOnlyList<string> splitBy, Work work)
    {
        if (Stock.Count > 0 && Sum is null)
        {
            throw new InputException(
                Code.BadCall,
                $"{Mention.Stock} says what {Mention.Sum} does not add up.",
                $"Add {Mention.Sum.With("week")}, or leave it out."
            );
        }

        var options = new TableOptions
        {
            Filters = [.. Filter.Select(text => TableFlags.Filter(text, (cause, mend) => new(Code.BadCall, cause, mend)))],
            TimeColumn = TimeColumn,
            Sheet = Sheet,
            Dates = Dates,
            Weeks = Weeks,
            DecimalMark = Decimal,
            Count = Count,
            Groups = Group,
            FillZeros = FillZeros,
            DateMarks = DateMarks,
            Types = Types.Count > 0 ? Types : null,
            Cancellation = work.Cancellation,
        };
        return Opened(work, (stream, name) => TimeTable.Split(stream, name, options, splitBy));
    }

    private T Opened<T>(Work work, Func<Stream, string, T> read)
    {
        try
        {
            using Stream stream =
                Text is not null ? new MemoryStream(Encoding.UTF8.GetBytes(Text))
                : File is not null ? work.FilesFor(File).Open(File)
                : throw new InputException(Code.BadCall, "No table of observations is given.", "Give its file or its text.");
            return read(stream, File ?? "data");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.CannotRead, $"Cannot read {File}: {exception.Message}", "Check that you may read the file.");
        }
    }
}
