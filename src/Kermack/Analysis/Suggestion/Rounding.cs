using System.Globalization;

namespace Kermack.Analysis.Suggestion;

internal static class Rounding
{
    /// <summary>The nearest number that is written with so many figures.</summary>
    public static double To(double value, int figures) =>
        double.IsFinite(value)
            ? double.Parse(value.ToString($"E{figures - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : value;
}
