using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A number for each time of a <see cref="TimeTable"/>.</summary>
/// <param name="Stem">The heading in the file.</param>
/// <param name="Values">Null where the number is missing or censored.</param>
/// <param name="PlaceOf">The cell that a value came from, for messages; null for a count of rows.</param>
internal sealed record DataColumn(string Stem, double?[] Values, Func<int, Place?> PlaceOf)
{
    /// <summary>The heading, with the labels of its group: <c>cases[north, young]</c>.</summary>
    public string Name { get; private init; } = Stem;

    public string[] Labels
    {
        get;
        init => (field, Name) = (value, NameOf(Stem, value));
    } = [];

    /// <summary>What is known of each censored number; null for a column that has none.</summary>
    public Censored?[]? Censored { get; init; }

    /// <summary>For the rises of a running total, the time of the report from which each is counted.</summary>
    public double[]? Since { get; init; }

    /// <summary>Whether each number is the sum of several days.</summary>
    public bool IsSummed { get; init; }

    /// <summary>What should be told to whoever uses this column.</summary>
    public IReadOnlyList<ColumnDoubt> Doubts { get; init; } = [];

    /// <summary>Why the column cannot be used, where it holds text.</summary>
    public Diagnostic? Fault { get; init; }

    public static string NameOf(string stem, string[] labels) => labels.Length == 0 ? stem : $"{stem}[{string.Join(", ", labels)}]";

    /// <summary>One warning for all the columns that share a doubt.</summary>
    public static IEnumerable<Diagnostic> Warnings(IEnumerable<DataColumn> columns) =>
        columns
            .SelectMany(column => column.Doubts, (column, doubt) => (column.Name, Doubt: doubt))
            .GroupBy(each => each.Doubt, each => each.Name)
            .Select(same =>
                Diagnostic.Warning(same.Key.Code, $"In {Printable.List(same.Distinct(), most: 6)}, {same.Key.Cause}", same.Key.Mend)
            );

    /// <summary>Whether a row has a number or limits for one.</summary>
    public bool Has(int row) => Values[row] is not null || Censored?[row] is not null;

    /// <summary>A row's number or limits for a message.</summary>
    public string Text(int row) => Values[row] is double value ? Algebra.NumberText.Rounded(value, 10) : $"{Censored?[row]}";

    /// <summary>A column of some of the rows.</summary>
    public DataColumn Rows(int[] rows) =>
        this with
        {
            Values = Array.ConvertAll(rows, row => Values[row]),
            Censored = Censored is null ? null : Array.ConvertAll(rows, row => Censored[row]),
            Since = Since is null ? null : Array.ConvertAll(rows, row => Since[row]),
            PlaceOf = at => PlaceOf(rows[at]),
        };
}

/// <summary>A warning without the name of its column. The cause continues a sentence.</summary>
internal sealed record ColumnDoubt(string Code, string Cause, string Mend);
