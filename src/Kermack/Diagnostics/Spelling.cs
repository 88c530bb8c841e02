namespace Kermack.Diagnostics;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestCompared = 64;

    /// <summary>The nearest name, if any is near enough to be worth suggesting.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        string? best = null;
        int least =
            typed.Length <= 2 ? 1
            : typed.Length <= 5 ? 2
            : 3;
        string plain = Plain(typed);
        foreach (string name in names)
        {
            if (
                name != typed
                && Math.Abs(name.Length - typed.Length) <= 2
                && Distance(plain, Plain(name)) is var distance
                && distance < least
            )
            {
                (best, least) = (name, distance);
            }
        }

        return best;
    }

    /// <summary>Insertions, deletions, replacements and swaps of neighbours that turn one word into the other.</summary>
    public static int Distance(string from, string to)
    {
        if (Math.Max(from.Length, to.Length) > LongestCompared)
        {
            return from == to ? 0 : LongestCompared;
        }

        int[,] cost = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[from.Length, to.Length];
    }

    private static string Plain(string name) => name.Replace("_", "", StringComparison.Ordinal).ToUpperInvariant();
}
