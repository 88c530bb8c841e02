using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A row, which is blank only in a data frame: its cells, trimmed, without the empty ones at its end.</summary>
/// <param name="file">The file's name, for messages.</param>
/// <param name="line">The line on which the row starts, or its number in the sheet.</param>
/// <param name="cells">The text of the cells.</param>
internal sealed class Row(string file, int line, string[] cells)
{
    public int Line => line;

    public int Width => cells.Length;

    /// <summary>The row as it is written in a text file; empty for a workbook.</summary>
    public string Text { get; init; } = "";

    public char Separator { get; init; }

    /// <summary>Which cells a workbook or a data frame holds as numbers, so that their text has a decimal point for certain.</summary>
    public bool[]? Typed { get; init; }

    /// <summary>A data frame has no titles, notes or totals, and no words for what is missing.</summary>
    public bool IsOfFrame { get; init; }

    public int Filled => Count(cell => cell.Length > 0);

    /// <summary>The first cell that is not empty.</summary>
    public string Opening => Array.Find(cells, cell => cell.Length > 0) ?? "";

    /// <summary>A cell in quotation marks is text, unless it stands alone, as a comment with a comma does once a spreadsheet has saved it.</summary>
    public bool IsComment => !IsOfFrame && Opening[0] == '#' && !(Filled > 1 && Text.TrimStart(Separator, ' ').StartsWith('"'));

    public string this[int column] => (uint)column < (uint)cells.Length ? cells[column] : "";

    public int Count(Predicate<string> test)
    {
        int count = 0;
        foreach (string cell in cells)
        {
            count += test(cell) ? 1 : 0;
        }

        return count;
    }

    public bool Any(Predicate<string> test) => Array.Exists(cells, test);

    public bool IsTyped(int column) => Typed is not null && column < Typed.Length && Typed[column];

    public bool IsMissing(int column) => IsOfFrame ? this[column].Length == 0 : Cells.IsMissing(this[column]);

    public string Quoted(int column) => Words.Quoted(this[column]);

    public Place Place(int column)
    {
        if (Text.Length == 0)
        {
            return new Place(file, line, column + 1, 1, "");
        }

        int at = 0;
        for (int i = 0; i < column; i++)
        {
            int next = Text.IndexOf(Separator, Math.Min(Find(i, at) + this[i].Length, Text.Length));
            at = next < 0 ? Text.Length : next + 1;
        }

        return new Place(file, line, Find(column, at) + 1, this[column].Length, Text.Replace('\r', ' ').Replace('\n', ' '));
    }

    private int Find(int column, int from) => Math.Max(from, Text.IndexOf(this[column], from, StringComparison.Ordinal));
}
