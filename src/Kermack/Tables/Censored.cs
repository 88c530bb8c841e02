using System.Text.RegularExpressions;
using Kermack.Algebra;

namespace Kermack.Tables;

/// <summary>A number of which only limits are known, as where an agency prints "&lt;5" for a small count.</summary>
/// <param name="Low">Minus infinity where there is no lower limit.</param>
/// <param name="High">Infinity where there is no upper limit.</param>
/// <param name="IsStrict">Whether the limit itself is ruled out. Only a single limit can be.</param>
internal sealed partial record Censored(double Low, double High, bool IsStrict = false)
{
    /// <summary>The least and the greatest count that it allows.</summary>
    public Censored AsCounts =>
        new(Math.Max(0, IsStrict ? Math.Floor(Low) + 1 : Math.Ceiling(Low)), IsStrict ? Math.Ceiling(High) - 1 : Math.Floor(High));

    /// <summary>A number that stands for it in a plot or a first guess. It is whole where the limits are.</summary>
    public double Typical
    {
        get
        {
            double middle = double.IsInfinity(High) ? Low : ((double.IsFinite(Low) ? Low : Math.Min(0, High)) + High) / 2;
            return double.IsInteger(High) && High > 1 && Math.Floor(middle) >= Low ? Math.Floor(middle) : middle;
        }
    }

    /// <summary>Whether a cell has one of the forms, whatever its decimal mark.</summary>
    public static bool IsIn(string cell) => Parse(cell, text => Numeral.Parse(text).Either) is not null;

    /// <summary>Whether a cell is a range that may as well be a label, as 5-14 and "15 to 24" are for ages.</summary>
    public static bool CouldBeLabel(string cell) =>
        cell is [>= '0' and <= '9', ..] && !cell.Contains("..", StringComparison.Ordinal) && !Cells.IsDigits(cell) && IsIn(cell);

    /// <summary>Null for a cell of another form.</summary>
    /// <param name="cell">Such as &lt;5, ≤4, &gt;=100, 1-4 or 1..4.</param>
    /// <param name="number">Reads a limit, and gives NaN where it is no number.</param>
    public static Censored? Parse(string cell, Func<string, double> number)
    {
        string text = cell.TrimStart('\'');
        if (text is ['<' or '≤' or '≦' or '＜' or '>' or '≥' or '≧' or '＞', _, ..])
        {
            double limit = number(text[(text[1] == '=' ? 2 : 1)..].Trim());
            bool isStrict = text[0] is '<' or '＜' or '>' or '＞' && text[1] != '=';
            return double.IsNaN(limit) ? null
                : text[0] is '<' or '≤' or '≦' or '＜' ? new(double.NegativeInfinity, limit, isStrict)
                : new(limit, double.PositiveInfinity, isStrict);
        }

        return
            text is [>= '0' and <= '9', _, _, ..]
            && !Cells.IsNumber(text)
            && Range().Match(text) is { Success: true, Groups: var ends }
            && new Censored(number(ends[1].Value), number(ends[2].Value)) is var range
            && range.Low < range.High
            ? range
            : null;
    }

    /// <summary>As a table may write it. Two dots keep a spreadsheet from taking a range for a date.</summary>
    public override string ToString() =>
        double.IsInfinity(Low) ? (IsStrict ? "<" : "<=") + NumberText.Exact(High)
        : double.IsInfinity(High) ? (IsStrict ? ">" : ">=") + NumberText.Exact(Low)
        : $"{NumberText.Exact(Low)}..{NumberText.Exact(High)}";

    [GeneratedRegex(@"^([0-9]+(?:[.,][0-9]+)?) ?(?:[-\u2010-\u2015\u2212]|\.\.|to) ?([0-9]+(?:[.,][0-9]+)?)$")]
    private static partial Regex Range();
}
