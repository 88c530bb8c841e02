using System.Globalization;
using System.Text;
using Kermack.Tables;

namespace Kermack.Reports.Output;

/// <summary>Writes CSV (RFC 4180, with line feeds) a row at a time. Numbers round-trip, and an undefined one is an empty cell.</summary>
internal sealed class CsvRows(Stream stream, char separator = ',') : IDisposable
{
    private readonly StreamWriter _writer = new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
    private bool _isInRow;

    public void Header(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>Text that a spreadsheet would take for a formula gets an apostrophe before it.</summary>
    public void Text(string text)
    {
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? "'" + text : text;
        Cell(!text.Any("\",;\t\r\n".Contains) ? text : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");
    }

    public void Numbers(params ReadOnlySpan<double> values)
    {
        Span<char> digits = stackalloc char[32];
        foreach (double value in values)
        {
            Cell(
                double.IsFinite(value) && (value + 0.0).TryFormat(digits, out int length, "R", CultureInfo.InvariantCulture)
                    ? digits[..length]
                    : []
            );
        }
    }

    /// <summary>A number of the data, or its limits where it is censored.</summary>
    public void Observed(double value, Censored? limits)
    {
        if (limits is null)
        {
            Numbers(value);
        }
        else
        {
            Text(limits.ToString());
        }
    }

    /// <summary>A whole row: a time, and the values then.</summary>
    public void Row(double time, ReadOnlySpan<double> values)
    {
        Numbers(time);
        Numbers(values);
        EndRow();
    }

    /// <summary>A whole table, given by its columns.</summary>
    public void Columns(IReadOnlyDictionary<string, IReadOnlyList<double>> table)
    {
        IReadOnlyList<double>[] columns = [.. table.Values];
        Header(table.Keys);
        for (int row = 0; row < columns[0].Count; row++)
        {
            foreach (IReadOnlyList<double> column in columns)
            {
                Numbers(column[row]);
            }

            EndRow();
        }
    }

    public void EndRow()
    {
        _writer.Write('\n');
        _isInRow = false;
    }

    /// <summary>Ends the row with cells that are CSV already.</summary>
    public void EndRow(string written)
    {
        Cell(written);
        EndRow();
    }

    public void Dispose() => _writer.Dispose();

    private void Cell(ReadOnlySpan<char> text)
    {
        if (_isInRow)
        {
            _writer.Write(separator);
        }

        _writer.Write(text);
        _isInRow = true;
    }
}
