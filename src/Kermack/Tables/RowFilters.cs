using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Chooses rows by <c>--filter</c>, and remembers enough of the others to say what there is to choose from.</summary>
internal sealed class RowFilters
{
    private const int MostRemembered = 1_000;

    private readonly List<Filter> filters = [];
    private readonly Reading reading;
    private long seen,
        kept;

    public RowFilters(Layout layout, Reading reading)
    {
        this.reading = reading;
        foreach (RowFilter given in reading.Options.Filters)
        {
            int column = Words.FindColumn(layout.Names, given.Column, reading.Name, layout.HeaderPlace);
            if (filters.Find(other => other.Column == column) is not { } filter)
            {
                filters.Add(filter = new Filter(column, layout.Names[column]));
            }

            filter.Wanted.Add(given.Value.Trim());
        }
    }

    public bool Keeps(Func<int, string> cell)
    {
        bool keeps = true;
        foreach (Filter filter in filters)
        {
            keeps &= filter.Matches(cell(filter.Column));
        }

        seen++;
        kept += keeps ? 1 : 0;
        return keeps;
    }

    /// <summary>Notes what was kept, or explains why nothing was.</summary>
    public void Conclude()
    {
        if (filters.Count == 0)
        {
            return;
        }

        foreach (Filter filter in filters)
        {
            if (filter.Wanted.Find(value => !filter.Found.Contains(Words.Plain(value))) is { } absent)
            {
                throw new InputException(
                    Code.NoRowMatches,
                    $"No row of {reading.Name} has {Words.Quoted(absent)} in column {Words.Quoted(filter.Name)}. "
                        + $"It holds {Words.List(filter.Met.Keys)}.",
                    Spelling.Nearest(absent, filter.Met.Keys) is { } near
                        ? $"Did you mean {Words.Quoted(near)}?"
                        : "Give --filter one of these."
                );
            }
        }

        string condition = string.Join(
            " and ",
            filters.ConvertAll(filter => $"{Words.Quoted(filter.Name)} is {Words.List(filter.Wanted, "or")}")
        );
        if (kept == 0)
        {
            throw new InputException(Code.NoRowMatches, $"{reading.Name} has no row where {condition}.", "Change or leave out a --filter.");
        }

        reading.Note($"Kept {Words.Count(kept, "row")} of {Algebra.NumberText.Count(seen)}, where {condition}.");
    }

    private sealed class Filter(int column, string name)
    {
        public int Column => column;

        public string Name => name;

        public List<string> Wanted { get; } = [];

        /// <summary>The wanted values that some row has, in their plain form.</summary>
        public HashSet<string> Found { get; } = [];

        /// <summary>The column's first values, and whether each matches.</summary>
        public Dictionary<string, bool> Met { get; } = [];

        public bool Matches(string cell)
        {
            if (Met.TryGetValue(cell, out bool matches))
            {
                return matches;
            }

            string plain = Words.Plain(cell);
            matches = Wanted.Exists(value => Words.Plain(value) == plain);
            if (matches)
            {
                Found.Add(plain);
            }

            if (Met.Count < MostRemembered)
            {
                Met[cell] = matches;
            }

            return matches;
        }
    }
}
