using System.Text.Json;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Inference.Data;
using Kermack.Modeling;
using Kermack.Reports.Charts;
using Kermack.Reports.Output;
using Kermack.Tables;

namespace Kermack.Reports.Fits;

/// <summary>How a table was read: in words, as a clean file and as a chart.</summary>
internal sealed class DataReport(Dataset data, IReadOnlyList<DataColumn> columns, Func<Option, string> word)
{
    private const int MostDrawn = 8;

    public string Text()
    {
        string span =
            $"{NumberText.Count(data.Times.Length)} {(data.Times.Length == 1 ? "row" : "rows")}, from {data.TimeText(0)} to {data.TimeText(data.Times.Length - 1)}";
        bool hasCensored = columns.Any(column => column.Censored is not null);
        string[] Row(DataColumn column)
        {
            (double[] known, int censored) = ([.. column.Values.OfType<double>()], column.Censored?.Count(each => each is not null) ?? 0);
            double[] shown = known.Length > 0 ? [known[0], known[^1], known.Min(), known.Max()] : [];
            return
            [
                column.Name,
                NumberText.Count(known.Length),
                .. hasCensored ? [NumberText.Count(censored)] : Array.Empty<string>(),
                NumberText.Count(data.Times.Length - known.Length - censored),
                .. shown.Select(value => NumberText.Rounded(value, 9)),
            ];
        }

        return Printable.Text($"{data.Name}: {span}.\n{string.Concat(data.UnderstoodWorded(word).Select(sentence => $"  {sentence}\n"))}\n")
            + TextTable.Format([
                [
                    "Column",
                    "Numbers",
                    .. hasCensored ? ["Censored"] : Array.Empty<string>(),
                    "Missing",
                    "First",
                    "Last",
                    "Least",
                    "Greatest",
                ],
                .. columns.Select(Row),
            ]);
    }

    /// <summary>A warning if the clean file would not show that some rises cover more or less than the usual period.</summary>
    public IEnumerable<Diagnostic> LostInCsv()
    {
        ColumnDoubt doubt = new(
            Code.UnevenRises,
            "the rises cover periods of different lengths, which the file that is written does not tell.",
            $"Fit the original file with {Mention.Difference}, and not this one."
        );
        return DataColumn.Warnings(
            columns.Where(column => Rises.AreUneven(data, column)).Select(column => column with { Doubts = [doubt] })
        );
    }

    public void WriteCsv(Stream stream, char separator)
    {
        using var csv = new CsvRows(stream, separator);

        // A heading such as "week" gives the numbers their unit, which a fit to the clean file needs too.
        // Days stay "time", which scripts have read since the first release.
        string time =
            data.IsDated ? "date"
            : TimeUnits.OfHeading(data.Table.TimeHeading) is null or 1 ? "time"
            : data.Table.TimeHeading!;
        csv.Header(columns.Select(column => column.Name).Prepend(time));
        for (int row = 0; row < data.Times.Length; row++)
        {
            if (data.IsDated)
            {
                csv.Text(data.TimeText(row));
            }
            else
            {
                csv.Numbers(data.Times[row]);
            }

            foreach (DataColumn column in columns)
            {
                csv.Observed(column.Values[row] ?? double.NaN, column.Censored?[row]);
            }

            csv.EndRow();
        }
    }

    public Chart Chart()
    {
        double zero = data.IsDated ? Math.Floor(data.Times[0]) : 0;
        double[] times = Array.ConvertAll(data.Times, time => time - zero);
        IEnumerable<Layer> Drawn(DataColumn column, int colour)
        {
            double[] values = [.. column.Values.Select(value => value ?? double.NaN)];
            yield return new Line(times, values, Dots: times.Length <= 100) { Label = column.Name, Colour = colour };

            // A number between two gaps makes no line.
            int[] lone =
            [
                .. Enumerable
                    .Range(0, values.Length)
                    .Where(row => (column.Values.ElementAtOrDefault(row - 1) ?? column.Values.ElementAtOrDefault(row + 1)) is null),
            ];
            yield return new Markers([.. lone.Select(row => times[row])], [.. lone.Select(row => values[row])]) { Colour = colour };
            if (column.Censored is { } limits)
            {
                yield return new Markers(times, [.. limits.Select(each => each?.Typical ?? double.NaN)], Filled: false)
                {
                    Colour = colour,
                    Label = $"{column.Name}, censored",
                };
            }
        }

        return new Chart(
            Path.GetFileName(data.Name),
            data.IsDated ? "Date" : "Time",
            columns.Count == 1 ? columns[0].Name : "Value",
            [.. columns.Take(MostDrawn).SelectMany(Drawn)]
        )
        {
            DayZero = data.IsDated ? DateOnly.FromDayNumber((int)zero) : null,
            Note =
                columns.Count > MostDrawn
                    ? $"The first {MostDrawn} of {columns.Count} columns. Choose others with {word(Mention.Columns.Option)}."
                    : null,
        };
    }
}
