using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Binding;

/// <summary>Splits an undeclared word into declared names: <c>βSI</c> into β, S and I.</summary>
internal static class WordSplitter
{
    private const int LongestWord = 63;

    /// <summary>No split, the one split, or two of the several.</summary>
    /// <param name="word">The word.</param>
    /// <param name="isPiece">Whether a name may be a piece, given whether it would be the last.</param>
    public static List<string[]> Splits(Token word, Func<string, bool, bool> isPiece)
    {
        // A missing "beta" is a missing value, and never b*e*t*a.
        string text = word.Text;
        if (text.Length > LongestWord || (text.Length > 3 && Greek.IsName(text)))
        {
            return [];
        }

        var from = new List<string[]>[text.Length + 1];
        from[text.Length] =
        [
            [],
        ];
        for (int start = text.Length - 1; start >= 0; start--)
        {
            from[start] = [];
            for (int end = start + 1; end <= text.Length && (word.Joints >> start & 1) == 0; end++)
            {
                if (from[end].Count > 0 && from[start].Count < 2 && text[start..end] is var piece && isPiece(piece, end == text.Length))
                {
                    from[start].AddRange(from[end].Select(rest => (string[])[piece, .. rest]));
                }
            }
        }

        return from[0];
    }

    /// <summary>The one letter or Greek name without which a word would split, as β is for βSI where S and I are declared.</summary>
    public static string? MissingPiece(Token word, Func<string, bool> isKnown)
    {
        string text = word.Text;
        for (int length = Math.Min(text.Length - 1, 7); length > 0 && text.Length <= 16; length--)
        {
            for (int start = 0; start + length <= text.Length; start++)
            {
                string piece = text.Substring(start, length);
                if (
                    (Greek.IsName(piece) || (length == 1 && char.IsLetter(piece[0]) && text.Any(char.IsUpper)))
                    && !isKnown(piece)
                    && Splits(word, (other, _) => other == piece || isKnown(other)).Count > 0
                )
                {
                    return piece;
                }
            }
        }

        return null;
    }

    /// <summary>A longer name of which the split word may be a misspelling, as <c>bta</c> is of <c>beta</c>.</summary>
    public static string? Resembles(Token word, string[] pieces, IEnumerable<string> names) =>
        word.Text.Length < 3 || word.Joints != 0 || !word.Text.All(char.IsAsciiLetter)
            ? null
            : names.FirstOrDefault(name =>
                name.Length >= 3
                && Math.Abs(name.Length - word.Text.Length) <= 1
                && !pieces.Contains(name)
                && name.All(char.IsAsciiLetter)
                && Spelling.Distance(word.Text, name) == 1
            );
}
