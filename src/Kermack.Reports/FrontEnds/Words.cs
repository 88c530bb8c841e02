using Kermack.Algebra;
using Kermack.Diagnostics;
using Kermack.Ensembles.Parts;
using Kermack.Files;
using Kermack.Reports.Output;

namespace Kermack.Reports.FrontEnds;

/// <summary>Lets a front end write its own messages as all others are written.</summary>
public static class Words
{
    /// <summary>A user's text without what a terminal would obey.</summary>
    public static string Safe(string text) => Printable.Text(text);

    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 8) =>
        Printable.List(items, conjunction, most);

    public static string Count(double value) => NumberText.Count(value);

    public static string Rounded(double value) => NumberText.Rounded(value);

    public static string Exact(double value) => NumberText.Exact(value);

    /// <summary>Rising numbers as "1-3,7".</summary>
    public static string Ranges(IEnumerable<int> numbers, string separator) => PartSet.Ranges(numbers, separator);

    public static string Table(IEnumerable<string[]> rows, int textColumns = 1, int indent = 2) =>
        TextTable.Format(rows, textColumns, indent);

    /// <summary>The name that was probably meant, if any is close.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names) => Spelling.Nearest(typed, names);

    /// <summary>An option as the command's flag.</summary>
    public static string Flag(Option option) => Option.AsFlag(option);

    /// <summary>The text of a file in any encoding that a model may have.</summary>
    public static string Decoded(byte[] bytes) => TextEncodings.Decode(bytes);
}
