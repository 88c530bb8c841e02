using System.Text;
using Kermack.Diagnostics;

namespace Kermack.Reports.Output;

/// <summary>Aligned columns for a person to read.</summary>
internal static class TextTable
{
    /// <param name="rows">The cells; rows may be short.</param>
    /// <param name="textColumns">How many of the first columns are set to the left. The rest hold numbers, and are set to the right.</param>
    /// <param name="indent">The blanks before each row.</param>
    public static string Format(IEnumerable<string[]> rows, int textColumns = 1, int indent = 2)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, Printable.Text))];
        int[] widths = new int[cells.Length == 0 ? 0 : cells.Max(row => row.Length)];
        foreach (string[] row in cells)
        {
            for (int column = 0; column < row.Length; column++)
            {
                widths[column] = Math.Max(widths[column], Math.Min(row[column].Length, 60));
            }
        }

        var text = new StringBuilder();
        foreach (string[] row in cells)
        {
            IEnumerable<string> padded = row.Select(
                (cell, column) => column < textColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column])
            );
            text.Append(' ', indent).Append(string.Join("   ", padded).TrimEnd()).Append('\n');
        }

        return text.ToString();
    }
}
