namespace Kermack.Reports.Diagrams;

/// <summary>Gives each box a column and a row: progress runs left to right, and each population has rows of its own.</summary>
internal sealed class BoxGrid
{
    private const int MostColumns = 9;

    private readonly ILookup<int, int> _successors,
        _neighbours;
    private readonly List<int>[] _before;
    private readonly bool[] _entered,
        _finished;
    private readonly List<int> _finishOrder = [];
    private readonly (int Column, double Row)[] _cells;

    private BoxGrid(FlowDiagram diagram)
    {
        (int From, int To)[] links =
        [
            .. diagram
                .Arrows.Where(arrow => arrow is { From: not null, To: not null, Dashed: false } && arrow.From != arrow.To)
                .Select(arrow => (arrow.From!.Value, arrow.To!.Value))
                .Distinct()
                .Order(),
        ];
        _successors = links.ToLookup(link => link.From, link => link.To);
        _neighbours = links.Concat(links.Select(link => (From: link.To, To: link.From))).ToLookup(link => link.From, link => link.To);
        _before = [.. diagram.Boxes.Select(_ => new List<int>())];
        (_entered, _finished, _cells) = (new bool[_before.Length], new bool[_before.Length], new (int, double)[_before.Length]);
    }

    public static (int Column, double Row)[] Arrange(FlowDiagram diagram)
    {
        var grid = new BoxGrid(diagram);
        double top = 0;
        int alone = 0;
        for (int box = 0; box < diagram.Boxes.Count; box++)
        {
            if (!grid._entered[box] && grid._neighbours[box].Any())
            {
                top = grid.Place(grid.Population(box), top, diagram) + 1.25;
            }
        }

        foreach (int box in Enumerable.Range(0, diagram.Boxes.Count).Where(box => !grid._entered[box]))
        {
            grid._cells[box] = (alone % 6, top + 1.25 * (alone++ / 6));
        }

        return grid._cells;
    }

    private List<int> Population(int first)
    {
        List<int> members = [first];
        for (int index = 0; index < members.Count; index++)
        {
            members.AddRange([.. _neighbours[members[index]].Except(members)]);
        }

        return [.. members.Order()];
    }

    // A link to a box that is still being searched closes a cycle: it is a return, and is left out of the ordering.
    private void Search(int box)
    {
        if (_entered[box])
        {
            return;
        }

        _entered[box] = true;
        foreach (int next in _successors[box].Where(next => !_entered[next] || _finished[next]))
        {
            _before[next].Add(box);
            Search(next);
        }

        _finished[box] = true;
        _finishOrder.Insert(0, box);
    }

    // Returns the lowest row used.
    private double Place(List<int> members, double top, FlowDiagram diagram)
    {
        _finishOrder.Clear();
        members.ForEach(Search);
        foreach (int box in _finishOrder)
        {
            _cells[box].Column = _before[box].Select(earlier => _cells[earlier].Column + 1).DefaultIfEmpty().Max();
        }

        // A detour from the main chain, such as S to V to I beside S to I, steps off its row.
        HashSet<int> detours =
        [
            .. members.Where(box =>
                !diagram.Boxes[box].Highlighted
                && members.Any(next =>
                    _before[next].Contains(box)
                    && _before[next].Intersect(_before[box]).Any()
                    && members.Any(last => _before[last].Contains(next))
                )
            ),
        ];
        foreach (var column in members.GroupBy(box => _cells[box].Column).OrderBy(column => column.Key))
        {
            Spread([.. column.Select(box => (box, Wish(box, detours))).OrderBy(wish => wish.Item2)]);
        }

        double highest = members.Min(box => _cells[box].Row),
            depth = members.Max(box => _cells[box].Row) - highest + 1.25;
        int columns = members.Max(box => _cells[box].Column) + 1;
        int bands = (columns - 1) / MostColumns + 1,
            across = (columns - 1) / bands + 1;
        foreach (int box in members)
        {
            // A long chain winds back and forth down the page.
            (int band, int column) = Math.DivRem(_cells[box].Column, across);
            _cells[box] = (band % 2 == 0 ? column : across - 1 - column, top + _cells[box].Row - highest + band * depth);
        }

        return members.Max(box => _cells[box].Row);
    }

    private double Wish(int box, HashSet<int> detours)
    {
        int[] main = [.. _before[box].Except(detours)];
        return (main.Length > 0 ? main : [.. _before[box]]).Select(earlier => _cells[earlier].Row).DefaultIfEmpty().Average()
            + (detours.Contains(box) ? 1 : 0);
    }

    // The rows nearest to the wishes that are at least one apart, by pooling adjacent violators.
    private void Spread((int Box, double Wish)[] column)
    {
        List<(double Sum, int Count)> pools = [];
        foreach ((int index, (_, double wish)) in column.Index())
        {
            pools.Add((wish - index, 1));
            while (pools is [.., var upper, var lower] && upper.Sum / upper.Count > lower.Sum / lower.Count)
            {
                pools.RemoveAt(pools.Count - 1);
                pools[^1] = (upper.Sum + lower.Sum, upper.Count + lower.Count);
            }
        }

        foreach ((int index, double start) in pools.SelectMany(pool => Enumerable.Repeat(pool.Sum / pool.Count, pool.Count)).Index())
        {
            _cells[column[index].Box].Row = start + index;
        }
    }
}
