namespace Kermack.Formats;

/// <summary>Hands out names that no other thing has.</summary>
internal sealed class NamePool(IEnumerable<string> taken, StringComparer? comparer = null)
{
    private readonly HashSet<string> _taken = new(taken, comparer);
    private readonly Dictionary<string, int> _tried = new(comparer);

    /// <summary>A name in what every format allows: a letter, and then letters, digits and underscores.</summary>
    public static string Spelt(string name)
    {
        string plain = string.Concat(
            name.Where(letter => letter is not (']' or '"')).Select(letter => InfixParser.IsNameLetter(letter) ? letter : '_')
        );
        return plain is [var first, ..] && char.IsAsciiLetter(first) ? plain : "x" + plain;
    }

    public bool TryTake(string name) => _taken.Add(name);

    /// <summary>The name wished for, or else that name with a number after it.</summary>
    public string Take(string wish, int longest = int.MaxValue)
    {
        for (int count = _tried.GetValueOrDefault(wish) + 1; ; count++)
        {
            string tail = count == 1 ? "" : $"_{count}",
                name = wish[..Math.Min(wish.Length, longest - tail.Length)] + tail;
            if (_taken.Add(name))
            {
                _tried[wish] = count;
                return name;
            }
        }
    }
}
