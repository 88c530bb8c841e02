namespace Kermack.Tables;

/// <summary>Tells what separates the cells of a text file. Counting marks is not enough: titles and decimals hold commas too.</summary>
internal static class Separators
{
    private const string Candidates = "\t;|,";
    private const int TrialRows = 100;

    /// <summary>The separator that leaves the most text in cells that read as numbers or dates.</summary>
    public static char Detect(byte[] head)
    {
        if (head.AsSpan().StartsWith("sep="u8) && head.Length > 4 && Candidates.Contains((char)head[4], StringComparison.Ordinal))
        {
            return (char)head[4];
        }

        char best = ',';
        long bestScore = 0;
        bool splitsMost = false;
        foreach (char candidate in Candidates)
        {
            List<Row> rows = Trial(head, candidate);
            rows.RemoveRange(0, Math.Max(0, rows.FindIndex(row => !row.IsComment)));
            List<Row> split = rows.FindAll(row => row.Width > 1);
            long score = split.Count;
            foreach (Row row in split)
            {
                for (int i = 0; i < row.Width; i++)
                {
                    score += Cells.IsValue(row[i]) ? row[i].Length : 0;
                }
            }

            if (score > bestScore)
            {
                (best, bestScore, splitsMost) = (candidate, score, split.Count * 2 >= rows.Count);
            }
        }

        return !splitsMost && IsSpaced(Trial(head, ' ')) ? ' ' : best;
    }

    public static string Name(char separator) =>
        separator switch
        {
            '\t' => "tabs",
            ';' => "semicolons",
            '|' => "bars",
            ' ' => "spaces",
            _ => "commas",
        };

    // One column of text such as "Region 1" or "11 Mar 2021" has spaces too, so the rows must line up under their heading.
    private static bool IsSpaced(List<Row> rows)
    {
        rows.RemoveAll(row => row[0].StartsWith('#'));
        if (rows.Count < 2)
        {
            return false;
        }

        int width = rows[1].Width;
        return width > 1
            && (rows[0].Width == width || (rows[0].Width == width - 1 && rows[0].Text.StartsWith('"')))
            && rows[1..].TrueForAll(row => row.Width == width && DateText.Parse(row.Text) is null)
            && rows[1].Any(Cells.IsNumber);
    }

    private static List<Row> Trial(byte[] head, char separator)
    {
        if (!head.AsSpan().Contains((byte)separator))
        {
            return [];
        }

        using var rows = new TextRows(head, separator);
        return rows.Take(TrialRows);
    }
}
