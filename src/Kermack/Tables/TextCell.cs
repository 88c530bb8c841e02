using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>A cell that holds a label or a date.</summary>
internal sealed class TextCell(Row row, int column)
{
    public Row Row => row;

    public int Column => column;

    public string Text => row[column];

    public Place Place => row.Place(column);

    public static List<TextCell> Down(List<Row> rows, int column) => rows.ConvertAll(row => new TextCell(row, column));

    /// <summary>The cells of a row from a column on.</summary>
    public static List<TextCell> Across(Row row, int from)
    {
        List<TextCell> cells = [];
        for (int i = from; i < row.Width; i++)
        {
            cells.Add(new TextCell(row, i));
        }

        return cells;
    }
}
