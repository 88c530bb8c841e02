namespace Kermack.Modeling;

/// <summary>Names for the values that a model brings without writing them.</summary>
internal static class MadeNames
{
    /// <summary>Some words as a name that a model can write: <c>beta[young]</c> gives <c>beta_young</c>.</summary>
    public static string Plain(string words) =>
        string.Join(
            '_',
            string.Concat(words.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        )
            is var name
        && name.Length > 0
        && char.IsAsciiLetter(name[0])
            ? name
            : "x" + name;

    /// <summary>The wish, or else the first of wish_2, wish_3 and so on that is not taken. It is then taken.</summary>
    public static string Take(string wish, HashSet<string> taken) =>
        Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? wish : $"{wish}_{number}").First(taken.Add);
}
