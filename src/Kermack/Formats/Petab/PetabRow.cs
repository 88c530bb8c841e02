using System.Globalization;
using Kermack.Diagnostics;
using Kermack.Tables;

namespace Kermack.Formats.Petab;

/// <summary>The columns of one kind of table.</summary>
/// <param name="Required">Those that it must have.</param>
/// <param name="Optional">Those that it may have.</param>
/// <param name="Refused">Those that drafts of the format had here. They would change the problem, so they cannot be passed over.</param>
internal sealed record TableKind(string[] Required, string[] Optional, string[] Refused);

/// <summary>A row of a PEtab table, with its cells by their headings. A column that is absent is empty.</summary>
internal sealed class PetabRow(Row heading, Dictionary<string, int> columns, Row cells)
{
    public IEnumerable<string> Columns => columns.Keys;

    /// <summary>The cell; empty too where it holds one of the ways in which programs write "nothing".</summary>
    public string this[string column] => Written(column) is var text && text is not ("NaN" or "nan" or "NA" or "N/A" or "#N/A") ? text : "";

    /// <summary>The rows of several files of one kind, in order.</summary>
    public static List<PetabRow> Read(IEnumerable<NamedFile> files, TableKind kind, Problems problems) =>
        [
            .. files.SelectMany(file =>
            {
                List<Row> rows = file.Read(stream =>
                {
                    using var source = RowSource.Open(stream, file.Name, null, CancellationToken.None, prefersTabs: true);
                    return source.Take(int.MaxValue);
                });
                Row heading = rows.FirstOrDefault()
                    ?? throw new InputException(
                        Code.BadPetabColumn,
                        $"{file.Name} is empty.",
                        $"It needs the columns {Printable.List(kind.Required)}.",
                        file.Place
                    );
                Dictionary<string, int> columns = ColumnsOf(heading, kind, problems);
                return rows.Skip(1)
                    .Select(row =>
                        row.Width <= heading.Width
                            ? new PetabRow(heading, columns, row)
                            : throw new InputException(
                                Code.BadPetabColumn,
                                "The row has more cells than there are headings.",
                                "Look for a tab too many.",
                                row.Place(row.Width - 1)
                            )
                    );
            }),
        ];

    /// <summary>The rows by the ids in a column, which must all differ.</summary>
    public static Dictionary<string, PetabRow> ById(List<PetabRow> rows, string column)
    {
        Dictionary<string, PetabRow> found = [];
        foreach (PetabRow row in rows)
        {
            if (row[column] is not [not (>= '0' and <= '9'), ..] id || !id.All(InfixParser.IsNameLetter))
            {
                throw row.Wrong(column, "an id of letters, digits and _ that starts with no digit");
            }

            if (!found.TryAdd(id, row))
            {
                throw row.Error(
                    column,
                    Code.BadPetabId,
                    $"{id} is already defined at {found[id].Place(column)}.",
                    "Keep one of the two rows."
                );
            }
        }

        return found;
    }

    public static double? Parse(string text) =>
        text.ToLowerInvariant() switch
        {
            "inf" or "+inf" => double.PositiveInfinity,
            "-inf" => double.NegativeInfinity,
            _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value)
                ? value
                : null,
        };

    public static string Hint(string id, IEnumerable<string> known, string otherwise) =>
        Spelling.Nearest(id, known) is { } nearest ? $"Did you mean {nearest}?" : otherwise;

    public string Written(string column) => columns.TryGetValue(column, out int at) ? cells[at] : "";

    public Place Place(string column) => cells.Place(columns.GetValueOrDefault(column));

    public Place HeadingPlace(string column) => heading.Place(columns[column]);

    public double Number(string column, Func<double, bool> isAllowed, string wanted) =>
        Parse(this[column]) is double value && isAllowed(value) ? value : throw Wrong(column, wanted);

    /// <summary>The cell's position among some words; the default's where it is empty and has one.</summary>
    public int Choice(string column, string[] words, string? otherwise = null) =>
        Array.IndexOf(words, this[column] is { Length: > 0 } word ? word : otherwise) is >= 0 and int at
            ? at
            : throw Wrong(column, Printable.List(words, "or"));

    public string[] List(string column) => this[column] is { Length: > 0 } text ? text.Split(';', StringSplitOptions.TrimEntries) : [];

    /// <summary>What the cell refers to in another table.</summary>
    public T Referred<T>(string column, Dictionary<string, T> table, string kind) =>
        table.TryGetValue(this[column], out T? found)
            ? found
            : throw Error(
                column,
                Code.BadPetabId,
                $"There is no {kind} '{Printable.Shortened(this[column])}'.",
                Hint(this[column], table.Keys, $"Add it to the {kind} table.")
            );

    public InputException Error(string column, string code, string message, string mend) =>
        new(code, $"{column}: {message}", mend, Place(column));

    public InputException Wrong(string column, string wanted) =>
        Error(
            column,
            Code.BadPetabCell,
            Written(column).Length == 0 ? "The cell is empty." : $"'{Printable.Shortened(Written(column))}' cannot stand here.",
            $"Write {wanted}."
        );

    private static Dictionary<string, int> ColumnsOf(Row heading, TableKind kind, Problems problems)
    {
        // A first column without a heading is the row number that data frames write.
        Dictionary<string, int> columns = [];
        for (int at = heading[0].Length == 0 ? 1 : 0; at < heading.Width; at++)
        {
            if (kind.Refused.Contains(heading[at]))
            {
                throw new InputException(
                    Code.UnsupportedPetab,
                    $"The column {heading[at]} is not supported in this table.",
                    "Convert the problem to version 1.",
                    heading.Place(at)
                );
            }

            if (heading[at].Length == 0 || !columns.TryAdd(heading[at], at))
            {
                throw new InputException(
                    Code.BadPetabColumn,
                    "The heading is empty or is used twice.",
                    "Give each column its own.",
                    heading.Place(at)
                );
            }
        }

        string[] known = [.. kind.Required, .. kind.Optional];
        foreach (string absent in known.Where(name => !columns.ContainsKey(name)))
        {
            string? meant = columns
                .Keys.Except(known)
                .FirstOrDefault(name =>
                    Math.Abs(name.Length - absent.Length) <= 2 && Spelling.Distance(name.ToLowerInvariant(), absent.ToLowerInvariant()) <= 2
                );
            Place place = heading.Place(meant is null ? 0 : columns[meant]);
            if (kind.Required.Contains(absent))
            {
                throw new InputException(
                    Code.BadPetabColumn,
                    $"The table lacks the column {absent}.",
                    meant is null ? "Add it. Tabs separate the columns." : $"Rename {meant}.",
                    place
                );
            }

            if (meant is not null)
            {
                problems.Add(Diagnostic.Warning(Code.IgnoredPetab, $"The column {meant} has no effect.", $"Did you mean {absent}?", place));
            }
        }

        return columns;
    }
}
