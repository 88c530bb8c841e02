namespace Kermack.Diagnostics;

/// <summary>Users' text made fit to show.</summary>
internal static class Printable
{
    /// <summary>Without control characters other than the line feed, which a terminal would obey.</summary>
    public static string Text(string text) =>
        string.Concat(
            text.Select(letter =>
                letter == '\t' ? ' '
                : char.IsControl(letter) && letter != '\n' ? '\uFFFD'
                : letter
            )
        );

    public static string Shortened(string text, int longest = 60) => text.Length <= longest ? text : text[..(longest - 3)] + "...";

    /// <summary>"a, b and c", cut short where there are many.</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 8)
    {
        string[] all = [.. items];
        return all.Length > most + 1 ? $"{string.Join(", ", all[..most])} {conjunction} {all.Length - most} more"
            : all.Length > 1 ? $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}"
            : string.Concat(all);
    }
}
