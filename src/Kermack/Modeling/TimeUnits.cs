namespace Kermack.Modeling;

internal static class TimeUnits
{
    private const double Year = 365.25;

    /// <summary>The length in days of the unit that a column's heading names, as <c>week</c> does; else null.</summary>
    public static double? OfHeading(string? heading) => heading?.Length > 2 ? InDays(heading) : null;

    /// <summary>The length of a unit in days, or null where it is not known. A model that names none counts in days.</summary>
    public static double? InDays(string? unit) =>
        unit?.ToLowerInvariant() switch
        {
            null or "day" or "days" or "d" => 1,
            "second" or "seconds" => 1.0 / 86_400,
            "minute" or "minutes" => 1.0 / 1_440,
            "hour" or "hours" or "h" => 1.0 / 24,
            "week" or "weeks" => 7,
            "month" or "months" => Year / 12,
            "year" or "years" or "yr" => Year,
            _ => null,
        };
}
