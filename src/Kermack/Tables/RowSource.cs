using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>The rows of a file, one at a time. A row costs no memory until it is taken.</summary>
internal abstract class RowSource(string name) : IDisposable
{
    /// <summary>How many rows are looked at to tell how a file is laid out.</summary>
    public const int SampleRows = 300;

    private const int MostComments = 10_000;

    public string Name => name;

    /// <summary>The kind of file in words, complete once every row is read.</summary>
    public abstract string Description { get; }

    /// <summary>How many cells the current row has, empty ones included.</summary>
    protected abstract int Width { get; }

    /// <summary>Whether it is a data frame, in which a blank row is a row of gaps.</summary>
    protected virtual bool IsFrame => false;

    /// <summary>The stream is left open. In a format that prefers tabs, a single one settles the separator. With types, it is a data frame.</summary>
    public static RowSource Open(
        Stream stream,
        string name,
        string? sheet,
        CancellationToken cancellation,
        bool prefersTabs = false,
        IReadOnlyList<ColumnType>? types = null
    )
    {
        var input = new TableStream(stream, name, cancellation);
        return input.Head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] when types is null => OpenWorkbook(
                input,
                name,
                sheet,
                cancellation
            ),
            _ when sheet is not null => throw new InputException(
                Code.WhichSheet,
                $"{name} is text, and has no sheets.",
                $"Leave out {Mention.Sheet}."
            ),
            _ when types is not null => new TextRows(input, name, types),
            _ => new TextRows(input, name, prefersTabs),
        };
    }

    public abstract bool MoveNext();

    /// <summary>A cell of the current row, trimmed; empty beyond the row's end.</summary>
    public abstract string Cell(int column);

    /// <summary>The current row, or null where it is blank.</summary>
    public virtual Row? Take()
    {
        string[] cells = new string[Width];
        int width = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = Cell(i);
            width = cells[i].Length > 0 ? i + 1 : width;
        }

        Array.Resize(ref cells, width);
        return width == 0 && !IsFrame ? null : Create(cells);
    }

    /// <summary>The next rows that are not blank. Comments at their head come on top of the number.</summary>
    public List<Row> Take(int most)
    {
        List<Row> rows = [];
        long cells = 0;
        int comments = 0;
        while (rows.Count - comments < most && MoveNext())
        {
            if (Take() is { } row)
            {
                TableLimits.CheckCells(cells += row.Width, name);
                comments += comments == rows.Count && comments < MostComments && row.IsComment ? 1 : 0;
                rows.Add(row);
            }
        }

        return rows;
    }

    public abstract void Dispose();

    protected abstract Row Create(string[] cells);

    /// <summary>Without the spaces and invisible marks that pasting and joining files leave around a cell.</summary>
    protected static string Trimmed(string cell) => cell.Trim().Trim('\uFEFF', '\u200B', '\u200E', '\u200F', '\u001A').Trim();

    // Kept apart so that the workbook library is loaded only for a workbook.
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static RowSource OpenWorkbook(TableStream input, string name, string? sheet, CancellationToken cancellation)
    {
        RowSource rows = new WorkbookRows(input.Seekable(), name, sheet, cancellation);
        return rows;
    }
}
