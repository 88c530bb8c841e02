using Kermack.Diagnostics;

namespace Kermack.Tables;

/// <summary>Reads a run of dates together, because only the whole run can show the order of day and month or the week calendar.</summary>
internal sealed class DateReader
{
    private static readonly string[] OrderWords = ["day first", "month first", "year first"];

    private readonly List<TextCell> _cells;
    private readonly List<DateText> _dates;
    private readonly string _heading;
    private readonly Reading _reading;

    /// <param name="cells">Where each date stands.</param>
    /// <param name="dates">What each cell holds.</param>
    /// <param name="heading">The heading, which may say that the dates are weeks, and of which calendar.</param>
    /// <param name="reading">The options, and the record to add to.</param>
    public DateReader(List<TextCell> cells, List<DateText> dates, string heading, Reading reading)
    {
        (_cells, _heading, _reading) = (cells, heading, reading);
        bool inWeeks =
            Headings.Mentions(heading, TimeWord.Week) || (!Headings.Mentions(heading, TimeWord.Month) && reading.Options.Weeks is not null);
        _dates = dates.ConvertAll(date => inWeeks && date.Form == DateForm.Month ? new(DateForm.Week, date.First, date.Second, 0) : date);
    }

    /// <summary>The calendar, once the dates have been read as weeks.</summary>
    public WeekCalendar? Weeks { get; private set; }

    /// <summary>A date written as one number: 20210311, the week or month 202110, or a spreadsheet's serial 44266.</summary>
    public static DateText? FromNumber(string cell, string heading)
    {
        double value = Numeral.Parse(cell).Either;
        int whole = value is >= 1 and < 1e8 ? (int)value : 0;
        bool inWeeks = Headings.Time(heading) == TimeWord.Week;
        if (whole / 10_000 is >= 1500 and < 2200 && !double.IsNaN(Calendars.Day(whole / 10_000, whole / 100 % 100, whole % 100)))
        {
            return new DateText(DateForm.Day, whole / 10_000, whole / 100 % 100, whole % 100);
        }

        if (inWeeks && whole / 100 is >= 1500 and < 2200 && whole % 100 is >= 1 and <= 53)
        {
            return new DateText(DateForm.Week, whole / 100, whole % 100, 0);
        }

        if (
            Headings.Time(heading) == TimeWord.Month
            && whole == value
            && whole / 100 is >= 1500 and < 2200
            && whole % 100 is >= 1 and <= 12
        )
        {
            return new DateText(DateForm.Month, whole / 100, whole % 100, 0);
        }

        // From 1927 to 2118. Smaller numbers are more likely to be years or counts of days.
        if (
            whole is >= 10_000 and < 80_000
            && (inWeeks || Headings.Time(heading) == TimeWord.Date || Words.Split(heading).Contains("date"))
        )
        {
            var day = DateOnly.FromDayNumber((int)Calendars.FromSerial(whole));
            return new DateText(DateForm.Day, day.Year, day.Month, day.Day) { Clock = value - whole };
        }

        return null;
    }

    /// <summary>A date in any form, with those that are dates only under the right heading.</summary>
    public static DateText? Parse(string cell, string heading) =>
        DateText.Parse(cell)
        ?? FromNumber(cell, heading)
        ?? (
            cell.Split('-') is [var name, { Length: 2 } year] && Cells.IsDigits(year) && Headings.Time(heading) == TimeWord.Month
                ? DateText.Parse($"{name} {DateText.FullYear(TimeColumns.Part(year))}")
                : null
        );

    public static InputException NotTime(TextCell cell, string text, string why) =>
        new(
            Code.CellNotTime,
            text.Length == 0 ? $"Row {cell.Row.Line} has numbers but no time." : $"{Words.Quoted(text)} in row {cell.Row.Line} {why}.",
            "Correct the cell, with a date in full as in 2021-03-11, or remove the row. "
                + $"If the time is in another column, name it with {Mention.TimeColumn}.",
            cell.Place
        );

    /// <summary>The day numbers, with the time of day as a fraction.</summary>
    /// <param name="others">Dates of the same column in rows that are not kept. They too can show the order.</param>
    public double[] Read(List<DateText> others)
    {
        DateOrder order = _dates.Exists(date => date.Form == DateForm.Unordered) ? SettleOrder(others) : DateOrder.Ymd;
        Weeks = _dates.Exists(date => date.Form == DateForm.Week) ? SettleWeeks() : null;
        if (_dates.Exists(date => date.Form == DateForm.Month))
        {
            _reading.Note("A month stands for its last day.");
        }

        if (_dates.Exists(date => date.HasShortYear))
        {
            _reading.Note("A year of two digits is one from 1940 to 2039.");
        }

        double[] days = new double[_dates.Count];
        for (int i = 0; i < days.Length; i++)
        {
            days[i] = Day(_dates[i], order, Weeks ?? WeekCalendar.Iso) + _dates[i].Clock;
            if (double.IsNaN(days[i]))
            {
                throw NotTime(
                    _cells[i],
                    _cells[i].Text,
                    _dates[i].Form switch
                    {
                        DateForm.Unordered => $"is not a date when read {OrderWords[(int)order]} ({Mention.Dates.With(Flag(order))})",
                        DateForm.Week => $"is not one of the {Calendars.Describe(Weeks!.Value)} of {_dates[i].First} (see {Mention.Weeks})",
                        DateForm.Month =>
                            $"is not a month; if these are weeks, give {Mention.Weeks.With("iso")} or {Mention.Weeks.With("mmwr")}",
                        _ => "is not a day of the calendar",
                    }
                );
            }
        }

        return days;
    }

    /// <summary>Puts each of the days that were read at the end of its period, and tells whether the periods are weeks.</summary>
    /// <param name="days">Changed in place.</param>
    /// <param name="series">Tells the series of the row at a position.</param>
    /// <param name="isLineList">Whether each row is a case.</param>
    public bool SettleMarks(double[] days, Func<int, string> series, bool isLineList)
    {
        bool areWeeks = MoveToEnds(days, series, isLineList);
        Rhythm? unit =
            areWeeks || Headings.Mentions(_heading, TimeWord.Week) ? new(7, 0)
            : _dates.Exists(date => date.Form == DateForm.Month) || Headings.Mentions(_heading, TimeWord.Month) ? Rhythm.MonthEnds(1)
            : null;
        _reading.Unit = !isLineList && unit?.Fits(days) == true ? unit : null;
        return areWeeks;
    }

    private bool MoveToEnds(double[] days, Func<int, string> series, bool isLineList)
    {
        if (_dates.Exists(date => date.Form == DateForm.Month || date is { Form: DateForm.Week, Third: 0 }))
        {
            DateMarks.RequireUnasked(_reading);
            return Weeks is not null;
        }

        if (!isLineList && DateMarks.SettleClock(days, series, _reading))
        {
            TimeZones.Align(days, _dates, _reading);
        }

        return DateMarks.MoveToEnds(days, _heading, isLineList, _reading) || Weeks is not null;
    }

    private static string Flag(DateOrder order) => order.ToString().ToLowerInvariant();

    private static double Day(DateText date, DateOrder order, WeekCalendar weeks) =>
        date.Form switch
        {
            DateForm.Day => Calendars.Day(date.First, date.Second, date.Third),
            DateForm.Month => Calendars.LastOfMonth(date.First, date.Second),
            DateForm.Week => date.Third > 7
                ? double.NaN
                : Calendars.LastOfWeek(date.First, date.Second, weeks) - (date.Third == 0 ? 0 : 7 - date.Third),
            _ => Day(date, order),
        };

    private static double Day(DateText date, DateOrder order) =>
        order switch
        {
            DateOrder.Dmy => Calendars.Day(DateText.FullYear(date.Third), date.Second, date.First),
            DateOrder.Mdy => Calendars.Day(DateText.FullYear(date.Third), date.First, date.Second),
            _ => Calendars.Day(DateText.FullYear(date.First), date.Second, date.Third),
        };

    private static int Failures(List<DateText> unordered, DateOrder order) =>
        unordered.FindAll(date => double.IsNaN(Day(date, order))).Count;

    /// <summary>The days from the first to the last; NaN where one does not exist.</summary>
    private static double Extent(List<DateText> unordered, DateOrder order)
    {
        (double first, double last) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (DateText date in unordered)
        {
            (first, last) = (Math.Min(first, Day(date, order)), Math.Max(last, Day(date, order)));
        }

        return last - first;
    }

    private DateOrder SettleOrder(List<DateText> others)
    {
        DateOrder order = _reading.Options.Dates ?? TellOrder(others);
        int at = _dates.FindIndex(date => date.Form == DateForm.Unordered);
        if (Day(_dates[at], order) is var day && !double.IsNaN(day))
        {
            _reading.Note($"Dates are {OrderWords[(int)order]}: {Words.Quoted(_cells[at].Text)} is {Calendars.Text(day)}.");
        }

        return order;
    }

    private DateOrder TellOrder(List<DateText> others)
    {
        List<DateText> own = _dates.FindAll(date => date.Form == DateForm.Unordered);
        int lead = Failures(own, DateOrder.Mdy) - Failures(own, DateOrder.Dmy);
        if (lead == 0)
        {
            others = others.FindAll(date => date.Form == DateForm.Unordered);
            lead = Failures(others, DateOrder.Mdy) - Failures(others, DateOrder.Dmy);
        }

        // Nobody who puts the month first writes dots.
        DateOrder order = lead < 0 ? DateOrder.Mdy : DateOrder.Dmy;
        if (lead == 0 && Failures(own, order) == 0 && own.Find(date => !date.IsDotted && date.First != date.Second) is { } doubtful)
        {
            throw Undecided(doubtful, DateOrder.Dmy, DateOrder.Mdy);
        }

        // 21-03-11, 21-03-12 are either two days in 2021 or the same day of two years.
        double byYearFirst = own.TrueForAll(date => date.HasShortYear) ? Extent(own, DateOrder.Ymd) : double.NaN;
        return byYearFirst * 4 < Extent(own, order) && Failures(own, order) == 0 ? throw Undecided(own[0], order, DateOrder.Ymd) : order;
    }

    private InputException Undecided(DateText date, DateOrder one, DateOrder other)
    {
        TextCell cell = _cells[_dates.IndexOf(date)];
        return new InputException(
            Code.WhichDateOrder,
            $"{Words.Quoted(cell.Text)} could be {Calendars.Text(Day(date, one))} or {Calendars.Text(Day(date, other))}, "
                + $"and no date in {_reading.Name} settles which.",
            $"Give {Mention.Dates.With(Flag(one))} for {OrderWords[(int)one]} or {Mention.Dates.With(Flag(other))} for {OrderWords[(int)other]}, "
                + "or write dates as in 2021-03-11.",
            cell.Place
        );
    }

    private WeekCalendar SettleWeeks()
    {
        DateText? Lacking(WeekCalendar calendar) =>
            _dates.Find(date => date.Form == DateForm.Week && double.IsNaN(Calendars.LastOfWeek(date.First, date.Second, calendar)));

        string plain = Words.Plain(_heading);
        (WeekCalendar weeks, string reason) =
            _reading.Options.Weeks is { } given ? (given, "as asked")
            : plain.Contains("iso", StringComparison.Ordinal) ? (WeekCalendar.Iso, "as the heading says")
            : plain.Contains("mmwr", StringComparison.Ordinal) ? (WeekCalendar.Mmwr, "as the heading says")
            : Lacking(WeekCalendar.Iso) is { } extra && Lacking(WeekCalendar.Mmwr) is null
                ? (WeekCalendar.Mmwr, $"because {extra.First} has no ISO week {extra.Second}")
            : plain.Contains("epi", StringComparison.Ordinal) && Lacking(WeekCalendar.Mmwr) is null
                ? (WeekCalendar.Mmwr, $"as epidemiological weeks usually are ({Mention.Weeks.With("iso")} changes that)")
            : (WeekCalendar.Iso, $"by default ({Mention.Weeks.With("mmwr")} changes that)");
        _reading.Note($"Weeks are {Calendars.Describe(weeks)}, {reason}. A week stands for its last day.");
        return weeks;
    }
}
