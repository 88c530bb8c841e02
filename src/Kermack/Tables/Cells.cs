namespace Kermack.Tables;

/// <summary>Tells what kind of thing the text of a cell is.</summary>
internal static class Cells
{
    private const string MissingMarks =
        " na n/a n.a. n.a nan null none nd n.d. n/d nr x missing unknown <na> \\n ? : . .. ... … "
        + "* ** -- --- #n/a #na #nv #div/0! #value! #ref! #num! #name? #null! ";

    private const string TotalWords = " total totals sum subtotal gesamt summe insgesamt totale totaal ";
    private const string NoteWords = " source sources note notes footnote quelle fonte fuente copyright ";

    public static bool IsDash(char letter) => letter is '-' or (>= '\u2010' and <= '\u2015') or '\u2212';

    /// <summary>The ASCII character for a full-width one, as East Asian keyboards type them.</summary>
    public static char Narrow(char letter) => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter;

    public static bool IsDigits(ReadOnlySpan<char> text)
    {
        foreach (char letter in text)
        {
            if (!char.IsAsciiDigit(letter))
            {
                return false;
            }
        }

        return text.Length > 0;
    }

    public static bool IsMissing(string cell) =>
        cell.Length == 0
        || (cell.Length == 1 && IsDash(cell[0]))
        || (cell.Length <= 7 && !char.IsAsciiDigit(cell[0]) && Words.IsIn(cell.ToLowerInvariant(), MissingMarks));

    public static bool IsNumber(string cell) => Numeral.Parse(cell).IsNumber;

    /// <summary>Whether it is a number, or plainly gives limits for one.</summary>
    public static bool IsAmount(string cell) => IsNumber(cell) || (Censored.IsIn(cell) && !Censored.CouldBeLabel(cell));

    public static bool IsDate(string cell) => DateText.Parse(cell) is not null;

    public static bool IsValue(string cell) => IsNumber(cell) || IsDate(cell);

    /// <summary>Whether it labels a row of totals.</summary>
    public static bool IsTotal(string cell) =>
        Words.Split(cell) is { Count: 1 or 2 } words && (words is ["all", "ages"] || words.Exists(word => Words.IsIn(word, TotalWords)));

    /// <summary>Whether a row that opens with it is plainly a comment, a footnote or a line such as "Updated: 3 May".</summary>
    public static bool IsNote(string cell) =>
        !IsMissing(cell)
        && !char.IsAsciiDigit(cell[0])
        && (
            cell[0] is '#' or '*' or '†' or '‡' or '©' or '¹' or '²' or '`'
            || cell[^1] == ':'
            || cell.StartsWith("sep=", StringComparison.Ordinal)
            || (Words.Split(cell) is [var first, _, ..] && Words.IsIn(first, NoteWords))
        );

    /// <summary>Whether it reads as a sentence rather than a label.</summary>
    public static bool IsProse(string cell) =>
        IsNote(cell) || cell.Contains(": ", StringComparison.Ordinal) || Words.Split(cell).Count >= 3;
}
