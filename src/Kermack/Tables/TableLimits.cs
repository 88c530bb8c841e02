using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>The sizes past which a table is refused. The manual lists them.</summary>
internal static class TableLimits
{
    public const long FileBytes = 1L << 30;
    public const int RowBytes = 4 << 20;
    public const int KeptCells = 20_000_000;
    public const int CountedPeriods = 100_000;

    public static void CheckBytes(long bytes, string name)
    {
        if (bytes > FileBytes)
        {
            throw Limits.Exceeded($"{name} holds too much to read", "1 GB", "Save the rows and columns that you need as a smaller file.");
        }
    }

    public static void CheckCells(long cells, string name)
    {
        if (cells > KeptCells)
        {
            throw Limits.Exceeded(
                $"{name} has too many cells to keep",
                "20 million",
                $"Use fewer rows; for data, choose them with {Mention.Filter}."
            );
        }
    }
}
