using System.Globalization;

namespace Kermack.Algebra;

/// <summary>Numbers as text, the same in every locale and in a form that the model language reads back.</summary>
internal static class NumberText
{
    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => Tidy((value + 0.0).ToString("R", CultureInfo.InvariantCulture));

    /// <summary>Rounded for a person to read, with an exponent only for the very small and the very large.</summary>
    public static string Rounded(double value, int figures = 6)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "undefined"
                : value > 0 ? "infinity"
                : "-infinity";
        }

        string text = (value + 0.0).ToString("G" + figures.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Abs(value) is >= 1 and < 1e12 ? Exact(double.Parse(text, CultureInfo.InvariantCulture)) : Tidy(text);
    }

    /// <summary>A whole number with commas between its thousands.</summary>
    public static string Count(double value) => value < 1e18 ? value.ToString("N0", CultureInfo.InvariantCulture) : Rounded(value, 3);

    // "1E-05" becomes "1e-5": a capital E may be a compartment.
    private static string Tidy(string text)
    {
        int mark = text.IndexOf('E');
        return mark < 0
            ? text
            : text[..mark] + "e" + int.Parse(text.AsSpan(mark + 1), CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture);
    }
}
