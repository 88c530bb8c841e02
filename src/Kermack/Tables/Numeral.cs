using System.Globalization;

namespace Kermack.Tables;

/// <summary>A cell read as a number in both conventions. A reading that the text rules out is NaN.</summary>
/// <param name="WithPoint">Its value where the decimal mark is a point.</param>
/// <param name="WithComma">Its value where the decimal mark is a comma.</param>
internal readonly record struct Numeral(double WithPoint, double WithComma)
{
    private const int Longest = 400;

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>Such as 1,234, which is either a little over one or over a thousand.</summary>
    public bool IsAmbiguous => !double.IsNaN(WithPoint) && !double.IsNaN(WithComma) && WithPoint != WithComma;

    /// <summary>The decimal mark, where the text is a number in one convention alone.</summary>
    public DecimalMark? Proves =>
        double.IsNaN(WithPoint) == double.IsNaN(WithComma) ? null
        : double.IsNaN(WithComma) ? DecimalMark.Point
        : DecimalMark.Comma;

    /// <summary>Good enough to tell what a column holds, before its convention is known.</summary>
    public double Either => double.IsNaN(WithPoint) ? WithComma : WithPoint;

    public static Numeral Parse(string cell)
    {
        cell = cell is [>= '\uFF01', ..] ? string.Concat(cell.Select(Cells.Narrow)) : cell;

        // A spreadsheet marks text with a leading apostrophe, and a report marks a footnote after the number.
        ReadOnlySpan<char> text = cell.AsSpan().TrimStart('\'').TrimEnd("*†‡");
        string scale = text is [.., '%'] ? "e-2" : "";
        text = scale.Length == 0 ? text : text[..^1].TrimEnd();
        double sign = text.Length > 0 && Cells.IsDash(text[0]) ? -1 : 1;
        text = sign < 0 || text is ['+', ..] ? text[1..] : text;
        if (text.Length is 0 or > Longest || !(char.IsAsciiDigit(text[0]) || text[0] is '.' or ','))
        {
            return new Numeral(double.NaN, double.NaN);
        }

        double withPoint = sign * Read(text, '.', ',', scale);
        return new Numeral(withPoint, Cells.IsDigits(text) ? withPoint : sign * Read(text, ',', '.', scale));
    }

    private static double Read(ReadOnlySpan<char> text, char mark, char grouping, string scale)
    {
        char[] plain = new char[text.Length + scale.Length];
        int length = 0,
            digits = 0,
            groups = 0,
            at = 0;
        bool hasPairs = false;
        for (; at < text.Length && text[at] != mark && text[at] is not ('e' or 'E'); at++)
        {
            if (char.IsAsciiDigit(text[at]))
            {
                plain[length++] = text[at];
                digits++;
                continue;
            }

            // Groups have three digits, or two before the last as in India's 1,23,456.
            bool separates = text[at] == grouping || text[at] is ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’';
            bool isPair = groups > 0 && digits == 2 && text[at] == ',';
            if (!separates || (groups == 0 ? digits is 0 or > 3 || text[0] == '0' : !isPair && (digits != 3 || hasPairs)))
            {
                return double.NaN;
            }

            (groups, digits, hasPairs) = (groups + 1, 0, hasPairs || isPair);
        }

        if (groups > 0 && (digits != 3 || text[at..].ContainsAny('e', 'E')))
        {
            return double.NaN;
        }

        for (; at < text.Length; at++)
        {
            plain[length++] =
                text[at] == mark ? '.'
                : text[at] == grouping ? '?'
                : Cells.IsDash(text[at]) ? '-'
                : text[at];
        }

        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        scale.CopyTo(plain.AsSpan(length));
        length += scale.Length;
        return double.TryParse(plain.AsSpan(0, length), Style, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : double.NaN;
    }
}
