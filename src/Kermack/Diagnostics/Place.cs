namespace Kermack.Diagnostics;

/// <summary>A stretch of one line of input.</summary>
/// <param name="File">The file's name as it was given, or the option that held the text.</param>
/// <param name="Line">The line, from 1.</param>
/// <param name="Column">The column, from 1, in UTF-16 units.</param>
/// <param name="Length">How many units are at fault.</param>
/// <param name="LineText">The whole line; empty where there is none to show.</param>
public sealed record Place(string File, int Line, int Column, int Length, string LineText)
{
    private const int ExcerptWidth = 100;

    /// <summary>The place as <c>FILE:LINE:COLUMN</c>.</summary>
    public override string ToString() => $"{Printable.Text(File)}:{Line}:{Column}";

    /// <summary>The line, cut to a window where it is long, and a row of carets under the fault.</summary>
    internal (string Line, string Marker)? Excerpt()
    {
        if (LineText.Length == 0)
        {
            return null;
        }

        int at = Math.Min(Column - 1, LineText.Length);
        int from = LineText.Length <= ExcerptWidth ? 0 : Math.Max(0, at - (ExcerptWidth / 2));
        int to = Math.Min(LineText.Length, from + ExcerptWidth);
        string lead = from > 0 ? "..." : "";
        string before = lead + LineText[from..at];
        int indent = new System.Globalization.StringInfo(before).LengthInTextElements;
        return (
            Printable.Text(before + LineText[at..to]) + (to < LineText.Length ? "..." : ""),
            new string(' ', indent) + new string('^', Math.Clamp(Length, 1, Math.Max(1, to - at)))
        );
    }
}
