using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Puts times of day from several zones on one clock, so that a change to summer time makes no gap and no repeat.</summary>
internal static partial class TimeZones
{
    private const double SecondsInDay = 86_400;

    /// <param name="days">As written, with the time of day as a fraction. Changed in place.</param>
    /// <param name="dates">The cell of each.</param>
    /// <param name="reading">The options, and the record to add to.</param>
    public static void Align(double[] days, List<DateText> dates, Reading reading)
    {
        string[] zones = [.. dates.Select(date => date.Zone).Where(zone => zone.Length > 0).Distinct()];
        if (zones.Select(zone => (object?)Offset(zone) ?? zone).Distinct().Count() < 2)
        {
            return;
        }

        void Warn(string why, string mend) =>
            reading.Warn(
                Code.ZonesIgnored,
                $"The time zone changes in {reading.Name}, but the times stand as written, since {why}.",
                mend,
                null
            );

        List<int?> offsets = dates.ConvertAll(date => Offset(date.Zone));
        if (offsets.Contains(null))
        {
            Warn("not every row has an offset in figures", "Write each time as in 2021-03-28T03:00+02:00, or all in one zone.");
            return;
        }

        int earliest = Array.IndexOf(days, days.Min());
        double[] aligned =
        [
            .. days.Select((day, i) => Math.Floor(day) + (dates[i].Clock + ((offsets[earliest] - offsets[i])!.Value / SecondsInDay))),
        ];

        // Reports at 06:00 and 18:00 would lose the even spacing that gives a count its period. An hour that comes twice is no such schedule.
        bool repeats = days.Distinct().Count() < aligned.Distinct().Count();
        if (reading.Options.DateMarks != DateMark.Moment && !repeats && Grid(days) > Grid(aligned))
        {
            Warn("the rows keep to the local clock", $"For the hours that really passed, give {Mention.DateMarks.With("moment")}.");
            return;
        }

        aligned.CopyTo(days, 0);
        reading.Remark(
            $"The time zone changes, so all times are given in that of the earliest row, {dates[earliest].Zone.ToUpperInvariant()}."
        );
    }

    /// <summary>The longest step, in seconds, of a grid that has all the times.</summary>
    private static BigInteger Grid(double[] days) =>
        days.Select(day => new BigInteger(Math.Round((day - days[0]) * SecondsInDay))).Aggregate(BigInteger.GreatestCommonDivisor);

    /// <summary>The seconds by which a zone is ahead of UTC. Other names have several meanings, as CST has, and give null.</summary>
    private static int? Offset(string zone)
    {
        if (InFigures().Match(zone) is not { Success: true } match)
        {
            return zone is "z" or "utc" or "gmt" ? 0 : null;
        }

        int Part(int group) => int.Parse("0" + match.Groups[group].Value, CultureInfo.InvariantCulture);

        return (match.Groups[1].Value == "+" ? 60 : -60) * ((60 * Part(2)) + Part(3));
    }

    [GeneratedRegex("^(?:utc|gmt)? ?([-+−])([0-9]{1,2})(?::?([0-9]{2}))?$")]
    private static partial Regex InFigures();
}
