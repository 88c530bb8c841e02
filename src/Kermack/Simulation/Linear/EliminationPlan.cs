using Kermack.Diagnostics;

namespace Kermack.Simulation.Linear;

/// <summary>
/// An order in which to eliminate the unknowns of a sparse matrix, and the entries that its factors then have. Taking the
/// unknown with the fewest neighbours each time (minimum degree; Tinney and Walker 1967) keeps them few. Where they would
/// still be too many, as among regions that are all a few links apart, the plan is incomplete: it keeps only the matrix's own.
/// </summary>
internal sealed class EliminationPlan
{
    public EliminationPlan(int[] rowStarts, int[] columns)
    {
        int size = rowStarts.Length - 1;
        HashSet<int>[] neighbours = Neighbours(rowStarts, columns);
        int[]? order = MinimumDegree(neighbours, budget: 3_000_000 + (30L * columns.Length));
        IsComplete = order is not null;
        (Order, neighbours) = order is null ? ([.. Enumerable.Range(0, size)], Neighbours(rowStarts, columns)) : (order, neighbours);
        Rank = new int[size];
        for (int i = 0; i < size; i++)
        {
            Rank[Order[i]] = i;
        }

        List<int>[] rows = [.. Enumerable.Range(0, size).Select(row => new List<int> { row })];
        for (int row = 0; row < size; row++)
        {
            foreach (int later in neighbours[Order[row]].Select(other => Rank[other]).Where(other => other > row))
            {
                rows[row].Add(later);
                rows[later].Add(row);
            }
        }

        (RowStarts, Diagonals) = (new int[size + 1], new int[size]);
        for (int row = 0; row < size; row++)
        {
            rows[row].Sort();
            (RowStarts[row + 1], Diagonals[row]) = (RowStarts[row] + rows[row].Count, RowStarts[row] + rows[row].BinarySearch(row));
        }

        Columns = [.. rows.SelectMany(row => row)];
    }

    public bool IsComplete { get; }

    /// <summary>The unknown that is eliminated at each turn.</summary>
    public int[] Order { get; }

    /// <summary>The turn of each unknown. The factors' rows and columns are numbered by turn.</summary>
    public int[] Rank { get; }

    public int[] RowStarts { get; }

    public int[] Columns { get; }

    public int[] Diagonals { get; }

    /// <summary>Where an entry of the matrix stands among the factors' entries.</summary>
    public int PlaceOf(int row, int column) =>
        Array.BinarySearch(Columns, RowStarts[Rank[row]], RowStarts[Rank[row] + 1] - RowStarts[Rank[row]], Rank[column]);

    private static HashSet<int>[] Neighbours(int[] rowStarts, int[] columns)
    {
        HashSet<int>[] neighbours = [.. Enumerable.Range(0, rowStarts.Length - 1).Select(_ => new HashSet<int>())];
        for (int row = 0; row < neighbours.Length; row++)
        {
            foreach (int column in columns.AsSpan(rowStarts[row]..rowStarts[row + 1]))
            {
                _ = column != row && neighbours[row].Add(column) && neighbours[column].Add(row);
            }
        }

        return neighbours;
    }

    // Leaves each unknown with the neighbours that it had when its turn came. Null where the work passes the budget.
    private static int[]? MinimumDegree(HashSet<int>[] neighbours, long budget)
    {
        var queue = new PriorityQueue<int, int>(neighbours.Select((set, unknown) => (unknown, set.Count)));
        (List<int> order, bool[] isDone) = ([], new bool[neighbours.Length]);
        while (queue.TryDequeue(out int next, out int degree))
        {
            Interruption.Check();
            if (isDone[next] || degree != neighbours[next].Count)
            {
                continue;
            }

            if ((budget -= (long)degree * degree) < 0)
            {
                return null;
            }

            isDone[next] = true;
            order.Add(next);
            foreach (int other in neighbours[next])
            {
                neighbours[other].UnionWith(neighbours[next]);
                neighbours[other].Remove(other);
                neighbours[other].Remove(next);
                queue.Enqueue(other, neighbours[other].Count);
            }
        }

        return [.. order];
    }
}
