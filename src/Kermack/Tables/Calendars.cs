using System.Globalization;

namespace Kermack.Tables;

/// <summary>Dates as their <see cref="DateOnly.DayNumber"/>, counted from 0001-01-01. One that does not exist is NaN.</summary>
internal static class Calendars
{
    private const int LastYear = 9000;

    public static double Day(int year, int month, int day) =>
        IsMonth(year, month) && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber
            : double.NaN;

    public static double LastOfMonth(int year, int month) =>
        IsMonth(year, month) ? Day(year, month, DateTime.DaysInMonth(year, month)) : double.NaN;

    /// <summary>In both calendars week 1 is the first with four days in the year, so it is the one that holds 4 January.</summary>
    public static double LastOfWeek(int year, int week, WeekCalendar calendar)
    {
        double last = EndOfWeek(Day(year, 1, 4), calendar) + (7.0 * (week - 1));
        return week >= 1 && last < EndOfWeek(Day(year + 1, 1, 4), calendar) ? last : double.NaN;
    }

    /// <summary>The Sunday (ISO) or Saturday (MMWR) that ends a day's week. Day 0 was a Monday.</summary>
    public static double EndOfWeek(double day, WeekCalendar calendar) => day + 6 - ((day + (calendar == WeekCalendar.Iso ? 0 : 1)) % 7);

    /// <summary>A spreadsheet's serial number, which from March 1900 counts days since 30 December 1899.</summary>
    public static double FromSerial(double serial) => Day(1899, 12, 30) + serial;

    public static string Describe(WeekCalendar calendar) =>
        calendar == WeekCalendar.Iso ? "ISO weeks (Monday to Sunday)" : "MMWR weeks (Sunday to Saturday)";

    /// <summary>In ISO 8601, with the time of day where there is one.</summary>
    public static string Text(double day) =>
        DateTime
            .MinValue.AddTicks((long)Math.Round(day * 86400) * TimeSpan.TicksPerSecond)
            .ToString(day % 1 == 0 ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);

    private static bool IsMonth(int year, int month) => year is >= 1 and <= LastYear && month is >= 1 and <= 12;
}
