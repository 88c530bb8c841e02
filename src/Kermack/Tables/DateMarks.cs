using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Settles what the dates of a table mark, and moves each to the last day of its row's period, where a fit expects it.</summary>
internal static class DateMarks
{
    // Summer time moves a daily report by an hour. The rest allows for the rounding of a spreadsheet's fractions of a day.
    private const double SameHour = 1.001 / 24;

    /// <summary>Drops the time of day where each series has one row for a date, as a daily report has. Tells whether it is kept.</summary>
    /// <param name="days">Changed in place.</param>
    /// <param name="series">Tells the series of the row at a position.</param>
    /// <param name="reading">The options, and the record to add to.</param>
    public static bool SettleClock(double[] days, Func<int, string> series, Reading reading)
    {
        DateMark? asked = reading.Options.DateMarks;
        if (Array.TrueForAll(days, double.IsInteger))
        {
            return asked == DateMark.Moment;
        }

        if (asked == DateMark.Moment || days.Index().CountBy(each => (series(each.Index), Math.Floor(each.Item))).Any(day => day.Value > 1))
        {
            reading.Note($"The time of day is kept, as {(asked == DateMark.Moment ? "asked" : "some dates have several rows")}.");
            return true;
        }

        reading.Note("The time of day is dropped.");
        if (asked is null && days.Max(day => day % 1) - days.Min(day => day % 1) > SameHour)
        {
            reading.Warnings.Add(
                ClockDropped($"The rows of {reading.Name} are from different times of day, but each is taken at its date alone.")
            );
        }
        else if (asked is null)
        {
            reading.DroppedHour = ClockDropped(
                $"The rows of {reading.Name} have a time of day, but each is compared with the model at the midnight that begins its date."
            );
        }

        for (int i = 0; i < days.Length; i++)
        {
            days[i] = Math.Floor(days[i]);
        }

        return false;
    }

    /// <summary>Moves the dates that begin their periods to the ends, and tells whether the periods are weeks.</summary>
    /// <param name="days">Changed in place. They may repeat, and come in any order.</param>
    /// <param name="heading">That of their column.</param>
    /// <param name="isLineList">Whether the rows are cases, whose spacing tells of no period.</param>
    /// <param name="reading">The options, and the record to add to.</param>
    public static bool MoveToEnds(double[] days, string heading, bool isLineList, Reading reading)
    {
        DateMark? asked = reading.Options.DateMarks;
        if (asked is DateMark.End or DateMark.Moment || (asked is null && reading.Options.IsForSeries))
        {
            return false;
        }

        TimeWord unit = Headings.Period(heading);
        bool isToldByDates = unit == TimeWord.Month && Array.TrueForAll(days, day => DateOnly.FromDayNumber((int)day).Day == 1);
        bool begins = asked == DateMark.Start || isToldByDates || (Headings.NamesStart(heading) && !(isLineList && unit == TimeWord.None));
        Rhythm? length =
            begins && unit != TimeWord.None ? (unit == TimeWord.Week ? new(7, 0) : new(0, 1))
            : isLineList && !begins ? null
            : Rhythm.Of(days, isDated: true);
        if (length is not (int span, int months))
        {
            if (asked == DateMark.Start)
            {
                throw new InputException(
                    Code.WhichPeriod,
                    $"The dates of {reading.Name} are not evenly spaced, so they do not tell how long the period is that each begins.",
                    "Head their column \"week start\" or \"month start\", or give each row the last day of its period."
                );
            }

            return false;
        }

        if (span == 1)
        {
            return false;
        }

        string period =
            months > 0 ? (months == 1 ? "month" : $"{months} months")
            : span == 7 ? "week"
            : $"{span} days";
        if (!begins)
        {
            // Under a bare "week" the first day is as likely as the last.
            Action<string>? tell =
                Headings.NamesEnd(heading) ? null
                : unit == TimeWord.None ? reading.Note
                : reading.Remark;
            tell?.Invoke($"A date is taken as the last day of its {period} ({Mention.DateMarks.With("start")} changes that).");
            return false;
        }

        double first = days[0];
        for (int i = 0; i < days.Length; i++)
        {
            days[i] = length.After(Math.Floor(days[i])) - 1;
        }

        reading.Remark(
            $"A date is the first day of its {period}, and the row stands at the last: {Calendars.Text(first)} becomes {Calendars.Text(days[0])}"
                + (asked is null ? $" ({Mention.DateMarks.With("end")} changes that)." : ".")
        );
        return span == 7;
    }

    /// <summary>Refuses the option for times that are numbers, weeks or months.</summary>
    public static void RequireUnasked(Reading reading)
    {
        if (reading.Options.DateMarks is not null)
        {
            throw new InputException(
                Code.WhichPeriod,
                $"{Mention.DateMarks} is for dates that name a day, and {reading.Name} has none.",
                "Leave it out. A numbered week or a month stands for its last day, and a number for the end of its period."
            );
        }
    }

    private static Diagnostic ClockDropped(string message) =>
        Diagnostic.Warning(
            Code.ClockDropped,
            message,
            $"If the hours matter, give {Mention.DateMarks.With("moment")}. If each row is a day's report, give {Mention.DateMarks.With("end")}."
        );
}
