using System.Text.RegularExpressions;
using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Language.Lexing;

namespace Kermack.Language.Reading;

/// <summary>Finds the parameters in equations that come without values: b in <c>S' = -bSI</c>.</summary>
internal static partial class UndeclaredNames
{
    private const int LongestSplit = 24;

    /// <summary>The names, with their groups, that would make the unknown words readable. Null where one looks like a slip.</summary>
    /// <param name="errors">The text's errors.</param>
    /// <param name="declared">The names that the text does declare.</param>
    public static List<string>? In(IEnumerable<Diagnostic> errors, IEnumerable<string> declared)
    {
        List<(Token Word, string Groups)> words = [];
        foreach (Place? place in errors.Where(error => error.Code == Code.UnknownName).Select(error => error.Place))
        {
            string rest = place?.LineText[Math.Min(place.Column - 1, place.LineText.Length)..] ?? "";
            if (Lexer.Tokens(new SourceText("model", rest)) is not [{ Kind: TokenKind.Word } word, ..])
            {
                return null;
            }

            words.Add((word, Groups().Match(rest[word.Span.End..]).Value));
        }

        string[] own = [.. declared];
        HashSet<string> known = [.. own];
        List<string> found = [];
        Token[] inOrder = [.. words.Select(each => each.Word)];

        // Each name that is found helps to split other words, so those that would stay whole wait until last.
        for (words = [.. words.OrderBy(each => each.Word.Text.Length)]; words.Count > 0;)
        {
            int next = Math.Max(0, words.FindIndex(each => IsSymbol(each.Word.Text) || Pieces(each.Word, known).Length > 1));
            (Token word, string groups) = words[next];
            words.RemoveAt(next);
            string[] pieces = Pieces(word, known);
            if (pieces is [var whole] && IsSlip(whole, own))
            {
                return null;
            }

            found.AddRange(pieces.Where(known.Add).Select(piece => piece == pieces[^1] ? piece + groups : piece));
        }

        List<string> written = [.. inOrder.SelectMany(word => Pieces(word, known))];
        return [.. found.OrderBy(name => written.IndexOf(Modeling.Family.StemOf(name)))];
    }

    private static bool IsSlip(string name, string[] declared) =>
        name is "t" or "per" or "people"
        || Functions.Find(name) is not null
        || (name.Length > 2 && Modeling.TimeUnits.InDays(name) is not null)
        || (name.Length > 3 && name.All(char.IsLetter) && !Greek.IsName(name) && Spelling.Nearest(name, declared) is not null);

    // The split with the fewest new names. A word of several small letters, such as "births" beside s, stays whole.
    private static string[] Pieces(Token word, HashSet<string> known)
    {
        string text = word.Text;
        if (text.Length > LongestSplit || Greek.IsName(text))
        {
            return [text];
        }

        int Cost(string[] pieces) => pieces.Sum(piece => known.Contains(piece) ? 1 : 3);
        var best = new string[]?[text.Length + 1];
        best[text.Length] = [];
        for (int start = text.Length - 1; start >= 0; start--)
        {
            for (int end = start + 1; end <= text.Length && (word.Joints >> start & 1) == 0; end++)
            {
                string piece = text[start..end];
                if (best[end] is { } rest && (known.Contains(piece) || IsSymbol(piece)))
                {
                    string[] split = [piece, .. rest];
                    best[start] = best[start] is { } other && Cost(other) <= Cost(split) ? other : split;
                }
            }
        }

        string[] pieces = best[0] ?? [text];
        int letters = pieces.Count(piece => !known.Contains(piece) && piece.Length == 1 && char.IsLower(piece[0]));
        bool hasCapital = pieces.Any(piece => known.Contains(piece) && char.IsUpper(piece[0]));
        bool hasAnchor = pieces.Any(piece => known.Contains(piece) || Greek.IsName(piece));
        return hasAnchor && letters <= (hasCapital ? 2 : 1) && !pieces.Contains("t") ? pieces : [text];
    }

    private static bool IsSymbol(string piece) =>
        Symbol().Match(piece) is { Success: true } match && match.Groups[1].Value is var stem && (stem.Length == 1 || Greek.IsName(stem));

    [GeneratedRegex(@"^(\p{L}+)(_?[0-9]+|_\p{L})?$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"^\[[\p{L}, ]+\]")]
    private static partial Regex Groups();
}
