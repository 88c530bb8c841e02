using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Reads the numbers of a table, and settles a cell such as 1,234 from the cells around it.</summary>
/// <param name="rows">The rows that are evidence.</param>
/// <param name="columns">The columns that hold numbers. Labels and codes are no evidence.</param>
/// <param name="given">The decimal mark, where the user has named it.</param>
internal sealed class NumberReader(List<Row> rows, List<int> columns, DecimalMark? given)
{
    private readonly Dictionary<int, Evidence> _byColumn = [];
    private Evidence? _ofTable;
    private string? _example;

    /// <summary>The number in a cell, or NaN where it holds none.</summary>
    public double Read(Row row, int column)
    {
        var numeral = Numeral.Parse(row[column]);
        if (row.IsTyped(column) || !numeral.IsNumber)
        {
            return numeral.WithPoint;
        }

        DecimalMark mark = given ?? numeral.Proves ?? (numeral.IsAmbiguous ? Settle(row, column) : DecimalMark.Point);
        double value = mark == DecimalMark.Point ? numeral.WithPoint : numeral.WithComma;
        if (_example is null && !double.IsNaN(value) && row[column].AsSpan().ContainsAny(mark == DecimalMark.Comma ? ".,%" : ",%"))
        {
            _example = $"{row.Quoted(column)} is read as {Algebra.NumberText.Exact(value)}.";
        }

        return value;
    }

    /// <summary>The number in a cell that must hold one.</summary>
    public double Require(Row row, int column, string heading) =>
        Read(row, column) is var value && !double.IsNaN(value) ? value : throw NotNumber(row, column, heading);

    /// <summary>Notes an example, where numbers had a decimal comma, thousands separators or a per cent sign.</summary>
    public void Conclude(Reading reading)
    {
        if (_example is not null)
        {
            reading.Note(_example);
        }
    }

    public static InputException NotNumber(Row row, int column, string heading) =>
        new(
            Code.CellNotNumber,
            Cells.IsMissing(row[column])
                ? $"Row {row.Line} has no number in column {Words.Quoted(heading)}."
                : $"{row.Quoted(column)} in row {row.Line}, column {Words.Quoted(heading)}, is not a number.",
            Cells.IsMissing(row[column]) ? "Write the number, or 0 where there are none."
                : Cells.IsNumber(row[column]) ? $"It does not fit the decimal mark given with {Mention.Decimal}."
                : "Write the number alone, without a unit or a remark.",
            row.Place(column)
        );

    private DecimalMark Settle(Row row, int column)
    {
        if (!_byColumn.TryGetValue(column, out Evidence? near))
        {
            _byColumn[column] = near = new Evidence(rows, [column]);
        }

        Evidence evidence = near.Point || near.Comma ? near : _ofTable ??= new Evidence(rows, columns);
        bool hasComma = row[column].Contains(',', StringComparison.Ordinal);
        if (evidence.Point != evidence.Comma)
        {
            return evidence.Point ? DecimalMark.Point : DecimalMark.Comma;
        }

        if (!evidence.Point)
        {
            // Spreadsheets separate by commas only where the decimal mark is a point.
            if (row.Separator == ',')
            {
                return DecimalMark.Point;
            }

            // Three decimals are common, but not beside 987, nor in the countries that separate by semicolons.
            if (!hasComma && row.Separator != ';' && !near.Hundreds)
            {
                return DecimalMark.Point;
            }
        }

        var numeral = Numeral.Parse(row[column]);
        (string withPoint, string withComma) = (Algebra.NumberText.Exact(numeral.WithPoint), Algebra.NumberText.Exact(numeral.WithComma));
        throw new InputException(
            Code.WhichDecimalMark,
            $"{row.Quoted(column)} in row {row.Line} could be {withPoint} or {withComma}, and the file does not show which.",
            $"Give {Mention.Decimal.With("point")} for {withPoint} or {Mention.Decimal.With("comma")} for {withComma}.",
            row.Place(column)
        );
    }

    private sealed class Evidence
    {
        public Evidence(List<Row> rows, List<int> columns)
        {
            foreach (Row row in rows)
            {
                foreach (int column in columns)
                {
                    if (!row.IsTyped(column))
                    {
                        string cell = row[column];
                        DecimalMark? mark = Numeral.Parse(cell).Proves;
                        Point |= mark == DecimalMark.Point;
                        Comma |= mark == DecimalMark.Comma;
                        Hundreds |= cell.Length >= 3 && Cells.IsDigits(cell);
                    }
                }
            }
        }

        public bool Point { get; }

        public bool Comma { get; }

        public bool Hundreds { get; }
    }
}
