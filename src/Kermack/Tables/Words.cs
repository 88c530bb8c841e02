using System.Globalization;
using System.Text;
using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Compares and quotes the headings and labels of a table.</summary>
internal static class Words
{
    public static string Quoted(string text) => $"\"{Printable.Shortened(text).Replace('\n', ' ')}\"";

    public static string List(IEnumerable<string> items, string conjunction = "and") =>
        Printable.List(items.Select(Quoted), conjunction, most: 24);

    public static string Count(long count, string noun) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>What is left of a name when case, spaces, the style of dashes and the padding of a whole number are ignored.</summary>
    public static string Plain(string text)
    {
        var plain = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            if (letter is (>= '\u0300' and <= '\u036F') && plain.Length > 0 && Composed(plain[^1], letter) is { } accented)
            {
                plain[^1] = accented;
            }
            else if (!char.IsWhiteSpace(letter))
            {
                plain.Append(
                    Cells.IsDash(letter) ? '-'
                    : letter == '’' ? '\''
                    : char.ToLowerInvariant(Cells.Narrow(letter))
                );
            }
        }

        string result = plain.ToString();
        string whole = result.EndsWith(".0", StringComparison.Ordinal) ? result[..^2] : result;
        return Cells.IsDigits(whole) ? whole.TrimStart('0').PadLeft(1, '0') : result;
    }

    /// <summary>The runs of letters in a heading, in lower case. A capital after a small letter starts a new word.</summary>
    public static List<string> Split(string heading)
    {
        List<string> words = [];
        for (int i = 0, start = 0; i <= heading.Length; i++)
        {
            bool isLetter = i < heading.Length && char.IsLetter(heading[i]);
            if (!isLetter || (i > start && char.IsUpper(heading[i]) && char.IsLower(heading[i - 1])))
            {
                if (i > start)
                {
                    words.Add(heading[start..i].ToLowerInvariant());
                }

                start = isLetter ? i : i + 1;
            }
        }

        return words;
    }

    /// <summary>Whether a word is in a list that has a space before and after each entry.</summary>
    public static bool IsIn(string word, string list) => word.Length > 0 && list.Contains($" {word} ", StringComparison.Ordinal);

    /// <summary>The position of a column: its exact name, or else the only one that differs in case, spaces or underscores.</summary>
    public static int FindColumn(IReadOnlyList<string> names, string wanted, string file, Place? header) =>
        IndexOfColumn(names, wanted) is >= 0 and int at ? at : throw NoSuchColumn(names, wanted, file, header);

    /// <summary>As <see cref="FindColumn"/>, but -1 where there is none.</summary>
    public static int IndexOfColumn(IReadOnlyList<string> names, string wanted)
    {
        int found = -1,
            near = 0;
        string plain = Plain(wanted.Replace('_', ' '));
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == wanted.Trim())
            {
                return i;
            }

            if (Plain(names[i].Replace('_', ' ')) == plain)
            {
                (found, near) = (i, near + 1);
            }
        }

        return near == 1 ? found : -1;
    }

    private static InputException NoSuchColumn(IReadOnlyList<string> names, string wanted, string file, Place? header) =>
        new(
            Code.NoSuchColumn,
            $"{file} has no column {Quoted(wanted)}. Its columns are {List(names)}.",
            Spelling.Nearest(wanted, names) is { } nearest ? $"Did you mean {Quoted(nearest)}?" : "Name one of these.",
            header
        );

    // Text from a Mac may hold an accent apart from its letter, and string.Normalize does nothing without ICU.
    private static char? Composed(char letter, char accent)
    {
        string pairs = accent switch
        {
            '\u0300' => "aàeèiìoòuù",
            '\u0301' => "aáeéiíoóuúyý",
            '\u0302' => "aâeêiîoôuû",
            '\u0303' => "aãnñoõ",
            '\u0308' => "aäeëiïoöuü",
            '\u030A' => "aå",
            '\u0327' => "cç",
            _ => "",
        };
        return pairs.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var at && at % 2 == 0 ? pairs[at + 1] : null;
    }
}
