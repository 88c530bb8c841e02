using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Chooses rows by <c>--filter</c>, and remembers enough of the others to say what there is to choose from.</summary>
internal sealed class RowFilters
{
    private const int MostRemembered = 1_000;

    private readonly List<Filter> _filters = [];
    private readonly Reading _reading;
    private long _seen,
        _kept;

    public RowFilters(Layout layout, Reading reading)
    {
        _reading = reading;
        foreach (RowFilter given in reading.Options.Filters)
        {
            int column = Words.FindColumn(layout.Names, given.Column, reading.Name, layout.HeaderPlace);
            if (_filters.Find(other => other.Column == column) is not { } filter)
            {
                _filters.Add(filter = new Filter(column, layout.Names[column], reading));
            }

            filter.Wanted.Add(Label(given.Value.Trim()));
        }
    }

    public bool Keeps(Func<int, string> cell)
    {
        bool keeps = true;
        foreach (Filter filter in _filters)
        {
            keeps &= filter.Matches(Label(cell(filter.Column)));
        }

        _seen++;
        _kept += keeps ? 1 : 0;
        return keeps;
    }

    /// <summary>Notes what was kept, or explains why nothing was.</summary>
    public void Conclude()
    {
        if (_filters.Count == 0)
        {
            return;
        }

        foreach (Filter filter in _filters)
        {
            if (filter.Wanted.Find(value => !filter.Found.ContainsKey(Words.Plain(value))) is { } absent)
            {
                throw new InputException(
                    Code.NoRowMatches,
                    $"No row of {_reading.Name} has {Words.Quoted(absent)} in column {Words.Quoted(filter.Name)}. "
                        + $"It holds {Words.List(filter.Met.Keys)}.",
                    Spelling.Nearest(absent, filter.Met.Keys) is { } near
                        ? $"Did you mean {Words.Quoted(near)}?"
                        : $"Give {Mention.Filter} one of these."
                );
            }
        }

        string condition = string.Join(
            " and ",
            _filters.ConvertAll(filter => $"{Words.Quoted(filter.Name)} is {Words.List(filter.Wanted, "or")}")
        );
        if (_kept == 0)
        {
            throw new InputException(
                Code.NoRowMatches,
                $"{_reading.Name} has no row where {condition}.",
                $"Change or leave out a {Mention.Filter}."
            );
        }

        _reading.Note($"Kept {Words.Count(_kept, "row")} of {Algebra.NumberText.Count(_seen)}, where {condition}.");
    }

    private static string Label(string cell) => cell.Length == 0 ? RowLabels.Blank : cell;

    private sealed class Filter(int column, string name, Reading reading)
    {
        public int Column => column;

        public string Name => name;

        public List<string> Wanted { get; } = [];

        /// <summary>The wanted values that some row has, in their plain form, each with its first spelling.</summary>
        public Dictionary<string, string> Found { get; } = [];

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
            if (matches && !Found.TryAdd(plain, cell))
            {
                reading.WarnIfDistinct(name, Found[plain], cell);
            }

            if (Met.Count < MostRemembered)
            {
                Met[cell] = matches;
            }

            return matches;
        }
    }
}
