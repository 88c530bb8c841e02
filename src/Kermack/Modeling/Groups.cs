using Kermack.Algebra;

namespace Kermack.Modeling;

/// <summary>The groups that an index runs over.</summary>
internal sealed class GroupSet
{
    private readonly Dictionary<string, int> _positions = [];

    /// <param name="labels">Distinct labels.</param>
    /// <param name="first">The first number, where the groups are a range of whole numbers.</param>
    public GroupSet(IReadOnlyList<string> labels, int? first = null)
    {
        (Labels, First) = (labels, first);
        Spelt = [.. labels.Select(Spell)];
        for (int i = 0; i < labels.Count; i++)
        {
            _positions[labels[i]] = i;
        }
    }

    public IReadOnlyList<string> Labels { get; }

    /// <summary>The labels as a model writes them: quoted where they are no name or number.</summary>
    public IReadOnlyList<string> Spelt { get; }

    public int? First { get; }

    public int Count => Labels.Count;

    public int PositionOf(string label) => _positions.GetValueOrDefault(label, -1);

    public bool HasSameLabels(GroupSet other) => this == other || Labels.SequenceEqual(other.Labels);

    private static string Spell(string label) =>
        label.Length > 0 && (label.All(char.IsAsciiDigit) || (char.IsAsciiLetter(label[0]) && label.All(IsNameLetter)))
            ? label
            : "\"" + label.Replace("\"", "\"\"", StringComparison.Ordinal) + "\"";

    private static bool IsNameLetter(char letter) => char.IsAsciiLetterOrDigit(letter) || letter == '_';
}

/// <summary>The members of a grouped name. A member's key counts through the groups, the last index fastest.</summary>
internal sealed class Family(string name, GroupSet[] sets)
{
    public string Name => name;

    public GroupSet[] Sets => sets;

    /// <summary>The symbol of each member that exists.</summary>
    public Dictionary<long, Expr> Members { get; } = [];

    /// <summary>Whether it was read from a list of pairs, so that a member that does not exist is zero.</summary>
    public bool IsSparse { get; set; }

    /// <summary>Whether the name without an index means the sum, as it does for compartments and flows.</summary>
    public bool HasTotal { get; set; }

    /// <summary>Whether it is a list or a table inside an expression, whose name is made up and is never shown.</summary>
    public bool IsAnonymous { get; init; }

    public static string StemOf(string name) => name.IndexOf('[') is > 0 and int open ? name[..open] : name;

    public int[] Positions(long key)
    {
        int[] positions = new int[sets.Length];
        for (int i = sets.Length - 1; i >= 0; key /= sets[i--].Count)
        {
            positions[i] = (int)(key % sets[i].Count);
        }

        return positions;
    }

    public string NameOf(long key)
    {
        string labels = "]";
        for (int i = sets.Length - 1; i > 0; key /= sets[i--].Count)
        {
            labels = string.Concat(",", sets[i].Spelt[(int)(key % sets[i].Count)], labels);
        }

        return string.Concat(name, "[", sets[0].Spelt[(int)key], labels);
    }

    /// <summary>The keys of the members that exist, in the order of the groups.</summary>
    public long[] Keys()
    {
        long[] keys = [.. Members.Keys];
        Array.Sort(keys);
        return keys;
    }
}
