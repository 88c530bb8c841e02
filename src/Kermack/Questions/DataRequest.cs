using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Json;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Questions.Json;
using Kermack.Tables;

namespace Kermack.Questions;

/// <summary>Reads a table of observations.</summary>
public sealed record DataRequest : Request
{
    /// <summary>A CSV, TSV or xlsx file, which <see cref="Work.Files"/> opens. With <see cref="Text"/> it is only the table's name.</summary>
    public string? File { get; init; }

    /// <summary>The table itself, as CSV or TSV.</summary>
    public string? Text { get; init; }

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

    /// <summary>The running totals to take as their rise from row to row.</summary>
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

    /// <inheritdoc/>
    public override DataAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            Dataset data = Read(work);

            // A heading may have a comma of its own.
            IEnumerable<DataColumn> chosen = Columns
                .SelectMany(list => data.Table.Columns.Any(column => column.Name == list) ? [list] : list.Split(','))
                .Select(data.Column)
                .DistinctBy(column => column.Name);
            return new DataAnswer(data, [.. Columns.Count > 0 ? chosen : data.Columns]);
        });

    internal Dataset Read(Work work)
    {
        var options = new TableOptions
        {
            Filters = [.. Filter.Select(text => TableFlags.Filter(text, (cause, mend) => new(Code.BadCall, cause, mend)))],
            TimeColumn = TimeColumn,
            Sheet = Sheet,
            Dates = Dates,
            Weeks = Weeks,
            DecimalMark = Decimal,
            Count = Count,
            Cancellation = work.Cancellation,
        };
        try
        {
            using Stream stream =
                Text is not null ? new MemoryStream(Encoding.UTF8.GetBytes(Text))
                : File is not null ? work.FilesFor(File).Open(File)
                : throw new InputException(Code.BadCall, "No table of observations is given.", "Give its file or its text.");
            return Dataset.Read(stream, File ?? "data", options).Differencing(Difference).Between(From, To);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Code.CannotRead, $"Cannot read {File}: {exception.Message}", "Check that you may read the file.");
        }
    }
}

/// <summary>A table as it was read.</summary>
public sealed record DataAnswer : Answer
{
    internal DataAnswer(Dataset data, DataColumn[] chosen) => (Data, Chosen) = (data, chosen);

    /// <summary>The whole table, with what was understood of it.</summary>
    public Dataset Data { get; }

    /// <summary>The time of each row, as a date such as <c>2020-03-01</c> or as a number.</summary>
    public IReadOnlyList<string> Times => [.. Data.Times.Select((_, row) => Data.TimeText(row))];

    /// <summary>The values by heading; null where one is missing.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double?>> Columns =>
        Chosen.ToDictionary(column => column.Name, column => (IReadOnlyList<double?>)[.. column.Values]);

    /// <inheritdoc/>
    public override IReadOnlyList<Diagnostic> Warnings => Data.Table.Warnings;

    internal DataColumn[] Chosen { get; }

    internal override void WriteKeys(Utf8JsonWriter json, Func<Option, string> word)
    {
        if (Data.IsDated)
        {
            json.WriteStrings("times", Times);
        }
        else
        {
            json.WriteValues("times", Data.Times);
        }

        json.WriteObject("columns", () =>
            Array.ForEach(Chosen, column => json.WriteValues(column.Name, column.Values.Select(value => value ?? double.NaN)))
        );
        json.WriteStrings("understood", Data.UnderstoodWorded(word));
    }
}
