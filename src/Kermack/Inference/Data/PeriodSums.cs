using Kermack.Diagnostics;
using Kermack.Tables;

namespace Kermack.Inference.Data;

/// <summary>Adds the days of a table up to weeks or months. A part of a period never passes for the whole.</summary>
internal sealed class PeriodSums
{
    private readonly TimeTable _daily;
    private readonly SummingPeriod _period;
    private readonly WeekCalendar _calendar;
    private readonly Stretch[] _stretches;

    /// <exception cref="InputException">The rows are not days.</exception>
    public PeriodSums(TimeTable daily, SummingPeriod period)
    {
        (_daily, _period, _calendar) = (daily, period, daily.Reading.Options.Weeks ?? WeekCalendar.Iso);
        RequireDays();
        _stretches =
        [
            .. Enumerable
                .Range(0, daily.Times.Count)
                .GroupBy(row => EndOf(daily.Times[row]))
                .Select(same => new Stretch(same.Key, [.. same], same.Count() == same.Key - Before(same.Key))),
        ];
    }

    /// <summary>The spacing of the sums, which holds however few of them are whole.</summary>
    public Period Period => _period == SummingPeriod.Week ? new(7, 0, false) : new(31, 1, true);

    private string Noun => _period == SummingPeriod.Week ? "week" : "month";

    /// <summary>The last day of the period before the one that ends at a time.</summary>
    public double Before(double end) => end - (_period == SummingPeriod.Week ? 7 : DateOnly.FromDayNumber((int)end).Day);

    /// <summary>The table of sums.</summary>
    /// <param name="totals">The running totals, which become their rises between the ends of periods.</param>
    /// <param name="stocks">The columns that keep their value on each period's last day.</param>
    /// <exception cref="InputException">No period is whole.</exception>
    public TimeTable Table(IReadOnlyList<string> totals, IReadOnlyList<string> stocks)
    {
        Reading reading = _daily.Reading.Branch();
        reading.Unit = null;
        double[] ends = Array.ConvertAll(_stretches, stretch => stretch.End);
        string[] present = [.. _daily.Columns.Where(IsPopulation).Select(column => column.Name).Union(stocks).Except(totals)];
        List<DataColumn> columns = _daily.All.ConvertAll(column =>
            column.Fault is not null ? column
            : totals.Contains(column.Name) ? Rise(column, ends)
            : present.Contains(column.Name) ? AtEnds(column)
            : Sum(column)
        );

        // A rise between two ends is whole, whatever days are missing between them.
        bool IsKept(int at) => _stretches[at].IsWhole || columns.Exists(column => column.Since is not null && column.Has(at));
        int[] kept = [.. Enumerable.Range(0, _stretches.Length).Where(IsKept)];
        if (kept.Length == 0)
        {
            throw new InputException(
                Code.CannotSum,
                $"No {Noun} of {reading.Name} has a row for each of its days.",
                $"If the days without a row had no cases, give {Mention.FillZeros}. Otherwise leave {Mention.Sum} out."
            );
        }

        Describe(reading, kept, present);
        return _daily with
        {
            Reading = reading,
            Times = Array.ConvertAll(kept, at => ends[at]),
            All = columns.ConvertAll(column => column.Fault is null ? column.Rows(kept) : column),
        };
    }

    private static bool IsPopulation(DataColumn column) =>
        Headings.NamesPopulation(column.Stem) && column.Values.OfType<double>().All(value => value >= 1);

    // The numbers can only hint that a column counts something other than what happened on each day.
    private static ColumnDoubt? Suspicion(DataColumn column)
    {
        double[] values = [.. column.Values.OfType<double>()];
        string stock = $"{Mention.Stock.With("COLUMN")} keeps the last number of each period.";
        return values.Length < 2 ? null
            : values[0] != 0 && Array.TrueForAll(values, value => value == values[0])
                ? new(Code.DoubtfulSum, "the number is the same on every day, like a population, but it is added up.", stock)
            : Headings.NamesStock(column.Stem)
                ? new(Code.DoubtfulSum, "the heading suggests a number present on each day, but the days are added up.", stock)
            : SeriesChecks.LooksCumulative(values)
                ? new(
                    Code.DoubtfulSum,
                    "the numbers hardly ever fall, like a running total, but they are added up.",
                    $"If it is one, give {Mention.Difference.With("COLUMN")} too. If the outbreak is still growing, all is well."
                )
            : !Array.TrueForAll(values, double.IsInteger)
                ? new(Code.DoubtfulSum, "the numbers have fractions, like shares or averages, but they are added up.", stock)
            : null;
    }

    private static double EndOfMonth(DateOnly date) => Calendars.LastOfMonth(date.Year, date.Month);

    private double EndOf(double day) =>
        !_daily.IsDated ? Math.Ceiling(day / 7) * 7
        : _period == SummingPeriod.Week ? Calendars.EndOfWeek(day, _calendar)
        : EndOfMonth(DateOnly.FromDayNumber((int)day));

    private void RequireDays()
    {
        IReadOnlyList<double> times = _daily.Times;
        double least = times.Zip(times.Skip(1), (earlier, later) => later - earlier).DefaultIfEmpty(1).Min();
        string? cause =
            !_daily.IsDated && _period == SummingPeriod.Month ? "has no dates, which months need"
            : !_daily.IsDated && Modeling.TimeUnits.OfHeading(_daily.TimeHeading) is not (null or 1)
                ? $"counts its time by {_daily.TimeHeading}"
            : !times.All(double.IsInteger) ? "has times within days"
            : least > 1 ? $"has at least {Algebra.NumberText.Exact(least)} days between its rows"
            : null;
        if (cause is not null)
        {
            throw new InputException(
                Code.CannotSum,
                $"{Mention.Sum} adds up a row for each day, but {_daily.Reading.Name} {cause}.",
                "Leave it out. A fit with new(...) takes periods of any length."
            );
        }
    }

    private DataColumn AtEnds(DataColumn column)
    {
        DataColumn last = column.Rows(Array.ConvertAll(_stretches, stretch => stretch.Rows[^1]));
        foreach ((int at, Stretch _) in _stretches.Index().Where(each => _daily.Times[each.Item.Rows[^1]] != each.Item.End))
        {
            last.Values[at] = null;
            last.Censored?[at] = null;
        }

        return last;
    }

    private DataColumn Rise(DataColumn total, double[] ends) =>
        Rises.Of(AtEnds(total), ends) is var rises && !Array.Exists(rises.Values, value => value is not null)
            ? rises with
            {
                Doubts =
                [
                    .. rises.Doubts,
                    new(
                        Code.DataLeftOut,
                        $"fewer than two {Noun}s have a total on their last day, so there is no rise.",
                        $"Leave {Mention.Sum} out: each rise then covers the time since the report before it."
                    ),
                ],
            }
            : rises;

    private DataColumn Sum(DataColumn column)
    {
        double?[] sums = new double?[_stretches.Length];
        Censored?[]? limits = column.Censored is null ? null : new Censored?[_stretches.Length];
        bool areCounts = column.Values.OfType<double>().All(double.IsInteger);
        Censored Limits(int row) =>
            column.Censored?[row] is not { } own ? new(column.Values[row]!.Value, column.Values[row]!.Value)
            : areCounts ? own.AsCounts
            : own with { Low = double.IsFinite(own.Low) ? own.Low : Math.Min(0, own.High) };
        List<double> holed = [];
        foreach ((int at, Stretch stretch) in _stretches.Index())
        {
            if (stretch.IsWhole && Array.TrueForAll(stretch.Rows, column.Has))
            {
                (double low, double high) = (stretch.Rows.Sum(row => Limits(row).Low), stretch.Rows.Sum(row => Limits(row).High));
                sums[at] = low == high ? low : null;
                limits?[at] = low == high ? null : new Censored(low, high);
            }
            else if (stretch.IsWhole && Array.Exists(stretch.Rows, column.Has))
            {
                holed.Add(stretch.End);
            }
        }

        ColumnDoubt? gaps =
            holed.Count == 0
                ? null
                : new(
                    Code.DataLeftOut,
                    $"a day has no number in {Listed(holed)}, so there is no sum.",
                    "If an empty cell means that there were none, write 0."
                );
        return new DataColumn(column.Stem, sums, at => column.PlaceOf(_stretches[at].Rows[^1]))
        {
            Labels = column.Labels,
            Censored = limits,
            IsSummed = true,
            Doubts = [.. column.Doubts, .. new[] { gaps, Suspicion(column) }.OfType<ColumnDoubt>()],
        };
    }

    private void Describe(Reading reading, int[] kept, string[] present)
    {
        string by =
            _period == SummingPeriod.Month ? "months"
            : _daily.IsDated ? Calendars.Describe(_calendar)
            : "runs of 7";
        reading.Remark($"The days are added up to {by}, each standing for its last day.");
        if (present.Length > 0)
        {
            reading.Remark($"Not added up, but taken on the last day: {Printable.List(present)}.");
        }

        int[] dropped = [.. Enumerable.Range(0, _stretches.Length).Except(kept)];
        if (dropped.Length > 0)
        {
            reading.Remark($"Left out as incomplete: {Listed(dropped.Select(at => _stretches[at].End))}.");
        }

        // A file begins and ends where it will, but a day that is missing inside it may be a surprise.
        if (Array.FindAll(dropped, at => at > 0 && at < _stretches.Length - 1) is [_, ..] inner)
        {
            reading.Warn(
                Code.DataLeftOut,
                $"{reading.Name} lacks a row for some day in {Listed(inner.Select(at => _stretches[at].End))}, so there is no sum.",
                $"If the days without a row had no cases, give {Mention.FillZeros}.",
                null
            );
        }
    }

    private string Listed(IEnumerable<double> ends) =>
        ends.Select(end => TimeTable.Text(end, _daily.IsDated)).ToArray() is var texts && texts is [var only]
            ? $"the {Noun} ending {only}"
            : $"the {Noun}s ending {Printable.List(texts, most: 3)}";

    private sealed record Stretch(double End, int[] Rows, bool IsWhole);
}
