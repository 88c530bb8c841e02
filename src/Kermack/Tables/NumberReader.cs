using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Reads the numbers of a table, and settles a cell such as 1,234 from the cells around it.</summary>
/// <param name="rows">The rows that are evidence.</param>
/// <param name="columns">The columns that hold numbers. Labels and codes are no evidence.</param>
/// <param name="given">The decimal mark, where the user has named it.</param>
internal sealed class NumberReader(List<Row> rows, List<int> columns, DecimalMark? given)
{
    private readonly Dictionary<int, Evidence> _byColumn = [];
    private readonly Dictionary<int, double> _leastShown = [];
    private Evidence? _ofTable;
    private string? _example;

    /// <summary>The number in a cell, or NaN where it holds none.</summary>
    public double Read(Row row, int column) => Read(row, column, row[column]);

    /// <summary>A series of cells as numbers, missing or censored. The first that is none of these becomes the column's fault.</summary>
    /// <param name="heading">The column's name.</param>
    /// <param name="count">How many cells there are.</param>
    /// <param name="cellAt">Gives each, or null where the file has no row for it.</param>
    /// <param name="peers">The file's columns that hold this kind of number.</param>
    /// <param name="reading">The options, and the record to add to.</param>
    public DataColumn Column(string heading, int count, Func<int, TextCell?> cellAt, List<int> peers, Reading reading)
    {
        var column = new DataColumn(heading, new double?[count], k => cellAt(k)?.Place);
        for (int k = 0; k < count; k++)
        {
            if (cellAt(k) is not { } cell || cell.Row.IsMissing(cell.Column))
            {
                continue;
            }

            double value = Read(cell.Row, cell.Column);
            if (!double.IsNaN(value))
            {
                column.Values[k] = value;
            }
            else if (reading.Options.IsForSeries || Limits(cell, peers, reading) is not { } limits)
            {
                return column with { Fault = NotNumber(cell.Row, cell.Column, heading).Diagnostics[0] };
            }
            else if (limits.Low == limits.High)
            {
                column.Values[k] = limits.Low;
            }
            else
            {
                column = column.Censored is null ? column with { Censored = new Censored?[count] } : column;
                column.Censored![k] = limits;
            }
        }

        return column;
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
            row.IsMissing(column)
                ? $"Row {row.Line} has no number in column {Words.Quoted(heading)}."
                : $"{row.Quoted(column)} in row {row.Line}, column {Words.Quoted(heading)}, is not a number.",
            row.IsMissing(column) ? "Write the number, or 0 where there are none."
                : row.IsOfFrame && !row.IsTyped(column) ? "The data frame does not hold this column as numbers. Turn it into numbers first."
                : Cells.IsNumber(row[column]) ? $"It does not fit the decimal mark given with {Mention.Decimal}."
                : "Write the number alone, without a unit or a remark.",
            row.Place(column)
        );

    private double Read(Row row, int column, string text)
    {
        var numeral = Numeral.Parse(text);
        if (row.IsTyped(column) || !numeral.IsNumber)
        {
            return numeral.WithPoint;
        }

        // The text of a data frame follows no convention that its other cells could show.
        if (row.IsOfFrame)
        {
            return text.Contains(',', StringComparison.Ordinal) ? double.NaN : numeral.WithPoint;
        }

        DecimalMark mark = given ?? numeral.Proves ?? (numeral.IsAmbiguous ? Settle(row, column, numeral) : DecimalMark.Point);
        double value = mark == DecimalMark.Point ? numeral.WithPoint : numeral.WithComma;
        if (_example is null && !double.IsNaN(value) && text.AsSpan().ContainsAny(mark == DecimalMark.Comma ? ".,%" : ",%"))
        {
            _example = $"{Words.Quoted(text)} is read as {Algebra.NumberText.Exact(value)}.";
        }

        return value;
    }

    // An agency that prints its zeros and hides only the counts from 1 to 4 does not mean 0 by "<5".
    private Censored? Limits(TextCell cell, List<int> peers, Reading reading)
    {
        var limits = Censored.Parse(cell.Text, text => Read(cell.Row, cell.Column, text));
        if (limits is not { Low: double.NegativeInfinity, AsCounts.High: >= 1 and var most } || !(LeastShownBesideZero(peers) > most))
        {
            return limits;
        }

        reading.Remark($"Since zeros are shown as such, {Words.Quoted(cell.Text)} is a count from 1 to {Algebra.NumberText.Exact(most)}.");
        return new Censored(1, most);
    }

    // The least count above zero; NaN unless the numbers are all whole, and some are zero.
    private double LeastShownBesideZero(List<int> peers)
    {
        if (!_leastShown.TryGetValue(peers[0], out double least))
        {
            double[] shown =
            [
                .. rows.SelectMany(row => peers.Select(i => Numeral.Parse(row[i])))
                    .Where(each => each is { IsNumber: true, IsAmbiguous: false })
                    .Select(each => each.Either),
            ];
            _leastShown[peers[0]] = least =
                shown.Contains(0) && Array.TrueForAll(shown, double.IsInteger)
                    ? shown.Where(value => value > 0).DefaultIfEmpty(double.PositiveInfinity).Min()
                    : double.NaN;
        }

        return least;
    }

    private DecimalMark Settle(Row row, int column, Numeral numeral)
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
