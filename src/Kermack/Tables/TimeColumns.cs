using Kermack.Diagnostics;

namespace Kermack.Tables;

internal enum TimeForm
{
    Number,
    Date,

    /// <summary>A column of years and a column of weeks.</summary>
    YearAndWeek,

    /// <summary>Columns of years and months, and perhaps of days.</summary>
    YearAndMonth,

    /// <summary>A column of years and a column of days of the year.</summary>
    YearAndDay,
}

/// <summary>Which columns hold the time, and in what form.</summary>
internal sealed class TimeColumns(TimeForm form, List<int> columns, Layout layout)
{
    public TimeForm Form => form;

    public List<int> Columns => columns;

    /// <summary>The column that a message points at: the finest, where there are several.</summary>
    public int Main => columns[^1];

    public string Heading => layout.Headings[Main];

    public string Names => $"column{(columns.Count > 1 ? "s" : "")} {Words.List(columns.ConvertAll(i => layout.Names[i]))}";

    /// <param name="layout">The headings.</param>
    /// <param name="sample">The first rows.</param>
    /// <param name="labels">The columns that label groups, and so are not the time.</param>
    /// <param name="reading">The options, and the record to add to.</param>
    public static TimeColumns Find(Layout layout, List<Row> sample, List<int> labels, Reading reading)
    {
        TimeWord[] words = Headings.Times(layout.Headings);
        labels.ForEach(i => words[i] = TimeWord.None);
        List<int> dates = [],
            numbers = [];
        foreach (int i in layout.Columns.Except(labels))
        {
            string heading = layout.Headings[i];
            bool isNamed = words[i] != TimeWord.None || Words.Split(heading).Contains("date");
            ColumnType? type = reading.Options.Types?[i];
            Predicate<string> isDate =
                type == ColumnType.Number ? cell => isNamed && DateReader.FromNumber(cell, heading) is not null
                : isNamed ? cell => DateReader.Parse(cell, heading) is not null
                : Cells.IsDate;
            if (Layout.IsMostly(sample, i, isDate))
            {
                dates.Add(i);
            }
            else if (
                (isNamed || type != ColumnType.Text)
                && Layout.IsMostly(sample, i, cell => Cells.IsNumber(cell) || (isNamed && Ordinal(cell) is not null))
            )
            {
                numbers.Add(i);
            }
        }

        TimeColumns? composite = Composite(layout, sample, words, numbers, labels, reading)
            ?? (dates.Count == 0 ? YearAndDay(layout, sample, words, numbers, reading) : null);
        if (reading.Options.TimeColumn is { } named)
        {
            int column = Words.FindColumn(layout.Names, named, reading.Name, layout.HeaderPlace);
            return labels.Contains(column)
                    ? throw new InputException(
                        Code.WhichTimeColumn,
                        $"{Words.Quoted(layout.Names[column])} cannot both hold the time and label the groups.",
                        "Name another column for one of the two."
                    )
                : composite?.Main == column ? composite
                : Single(column, !numbers.Contains(column));
        }

        // Beside year and week, a column such as "season" only looks like dates.
        if (dates.Count > 0 && (composite is null || dates.Exists(i => Headings.Time(layout.Headings[i]) != TimeWord.None)))
        {
            return Single(ChooseDates(dates, layout, reading), isDated: true);
        }

        if (composite is not null)
        {
            return composite;
        }

        // A column headed as the time is the time even if its cells cannot be read, so that the error names a cell.
        int unread = Array.FindIndex(words, word => word != TimeWord.None);
        if (unread >= 0 && !numbers.Exists(i => words[i] != TimeWord.None))
        {
            return Single(unread, isDated: true);
        }

        return Single(ChooseNumbers(numbers, words, layout, sample, reading), isDated: false);

        // Eight figures that all spell a date are one, under any heading.
        TimeColumns Single(int column, bool isDated) =>
            new(
                isDated || Layout.IsMostly(sample, column, cell => cell.Length == 8 && DateReader.FromNumber(cell, "") is not null)
                    ? TimeForm.Date
                    : TimeForm.Number,
                [column],
                layout
            );
    }

    /// <summary>The time as the row writes it.</summary>
    public string Text(Row row) => columns.Count == 1 ? row[Main] : string.Join(' ', columns.ConvertAll(i => row[i]));

    /// <summary>Whether the row has something in the shape of a time.</summary>
    public bool IsIn(Row row) =>
        form switch
        {
            TimeForm.Date => DateReader.Parse(row[Main], Heading) is not null,
            TimeForm.Number => Cells.IsNumber(row[Main]) || Ordinal(row[Main]) is not null,
            _ => columns.TrueForAll(i => Part(row[i]) > 0),
        };

    /// <summary>A year, a month, a week or a day, such as 2021, Mar or W05; 0 for anything else.</summary>
    public static int Part(string cell)
    {
        string plain = Words.Plain(cell).TrimEnd('.');
        return Whole(plain) ?? Ordinal(cell) ?? DateText.Month(plain);
    }

    /// <summary>The number in "Day 3", "Week 12" or "W05".</summary>
    public static int? Ordinal(string cell) =>
        cell is [> '9', ..] && Words.Split(cell) is [var word] && (word == "w" || Headings.Time(word) != TimeWord.None)
            ? Whole(cell[word.Length..].TrimStart())
            : null;

    private static int? Whole(string text) =>
        text.Length <= 4 && Cells.IsDigits(text) ? int.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : null;

    private static TimeColumns? Composite(
        Layout layout,
        List<Row> sample,
        TimeWord[] words,
        List<int> numbers,
        List<int> labels,
        Reading reading
    )
    {
        int Holding(TimeWord word, int least, int most)
        {
            for (int i = 0; i < words.Length; i++)
            {
                if (words[i] == word && Layout.IsMostly(sample, i, cell => Part(cell) is var part && part >= least && part <= most))
                {
                    return i;
                }
            }

            return -1;
        }

        int year = Holding(TimeWord.Year, 1000, 9000);
        if (year < 0 || !numbers.Contains(year))
        {
            return null;
        }

        (int month, int week, int day) = (Holding(TimeWord.Month, 1, 12), Holding(TimeWord.Week, 1, 53), Holding(TimeWord.Day, 1, 31));
        if (month >= 0)
        {
            (week, day) = (UnlessDuration(week), UnlessDuration(day));
        }

        // With one row for each month, "days" is likelier the number of days that were reported than the day of the month.
        int UnlessDuration(int column)
        {
            if (
                column < 0
                || !Headings.NamesDuration(layout.Headings[column])
                || (reading.Options.TimeColumn is { } named && Words.IndexOfColumn(layout.Names, named) == column)
                || sample
                    .GroupBy(row => string.Join('\n', labels.Append(year).Append(month).Select(i => row[i])))
                    .Any(rows => rows.DistinctBy(row => row[column]).Count() > 1)
            )
            {
                return column;
            }

            if (reading.Options.TimeColumn is null)
            {
                string name = Words.Quoted(layout.Names[column]);
                reading.Warn(
                    Code.WhichTimeColumn,
                    $"Column {name} of {reading.Name} is taken as a number for each month, and not as a part of the date.",
                    $"If it is a part, give {Mention.TimeColumn.With(name)}. If not, give {Mention.TimeColumn.With(Words.Quoted(layout.Names[month]))}.",
                    layout.HeaderPlace
                );
            }

            return -1;
        }

        bool hasMoreWeeks = week >= 0 && sample.Exists(row => Part(row[week]) > 54);
        bool hasMoreDays = day >= 0 && sample.Exists(row => Part(row[day]) > 32);
        return month >= 0 && day >= 0 && !hasMoreDays ? new(TimeForm.YearAndMonth, [year, month, day], layout)
            : week >= 0 && !hasMoreWeeks ? new(TimeForm.YearAndWeek, [year, week], layout)
            : month >= 0 ? new(TimeForm.YearAndMonth, [year, month], layout)
            : null;
    }

    // Days may as well count from an outbreak's start. They are days of the year only where they start again with it.
    private static TimeColumns? YearAndDay(Layout layout, List<Row> sample, TimeWord[] words, List<int> numbers, Reading reading)
    {
        if (
            numbers.FindAll(i => words[i] == TimeWord.Year) is not [int year]
            || numbers.FindAll(i => words[i] >= TimeWord.Day) is not [int day]
            || words[day] != TimeWord.Day
        )
        {
            return null;
        }

        var filters = new RowFilters(layout, reading.Branch());
        List<Row> rows = sample.FindAll(row => Part(row[year]) >= 1000 && filters.Keeps(column => row[column]));
        HashSet<int> ended = [.. rows.Where(row => Cycle.DaysOfYear.IsLate(Part(row[day]))).Select(row => Part(row[year]))];
        return rows.Exists(row => Cycle.DaysOfYear.IsEarly(Part(row[day])) && ended.Contains(Part(row[year]) - 1))
            ? new(TimeForm.YearAndDay, [year, day], layout)
            : null;
    }

    private static int ChooseDates(List<int> dates, Layout layout, Reading reading)
    {
        List<int> plain = dates.FindAll(i =>
            Headings.Time(layout.Headings[i]) != TimeWord.None && Words.Split(layout.Headings[i]).Count == 1
        );
        List<int> daily = plain.FindAll(i => Headings.Time(layout.Headings[i]) >= TimeWord.Day);
        List<int> ends = dates.FindAll(i => !Headings.NamesStart(layout.Headings[i]));
        return dates is [var only] ? only
            : ends is [var end] && Headings.NamesEnd(layout.Headings[end]) && Headings.Period(layout.Headings[end]) != TimeWord.None ? end
            : (daily.Count > 0 ? daily : plain) is [var named] ? Preferred(named, dates, layout, reading)
            : throw Undecided(
                $"{reading.Name} has several columns of dates: {Words.List(dates.ConvertAll(i => layout.Names[i]))}.",
                dates,
                layout
            );
    }

    private static int ChooseNumbers(List<int> numbers, TimeWord[] words, Layout layout, List<Row> sample, Reading reading)
    {
        // Of year, week and time, the one that does not repeat; where all do, the most telling.
        List<int> named = numbers.FindAll(i => words[i] != TimeWord.None);
        bool IsDistinct(int i) => sample.Select(row => row[i]).Where(Cells.IsNumber).CountBy(cell => cell).All(pair => pair.Value == 1);

        named = named.Count > 1 && named.FindAll(IsDistinct) is { Count: > 0 } distinct ? distinct : named;
        int best = -1;
        foreach (int i in named)
        {
            best = best < 0 || words[i] > words[best] ? i : best;
        }

        if (best >= 0)
        {
            return Preferred(best, named, layout, reading);
        }

        // Without a telling heading, the first column will do if it moves as time does. Row numbers from R or pandas have no heading.
        if (numbers is [var first, _, ..] && layout.Headings[..first].All(heading => heading.Length == 0))
        {
            first =
                layout.Header is not null && layout.Headings[first].Length == 0 && numbers.Count > 2 && MovesLikeTime(sample, numbers[1])
                    ? numbers[1]
                    : first;
            if (MovesLikeTime(sample, first))
            {
                reading.Warn(
                    Code.WhichTimeColumn,
                    $"No heading of {reading.Name} names the time, so it is taken from {Words.Quoted(layout.Names[first])}.",
                    $"Head the column \"time\", or name it with {Mention.TimeColumn}.",
                    layout.HeaderPlace
                );
                return first;
            }
        }

        throw Undecided($"No column of {reading.Name} is plainly the time. Its columns are {Words.List(layout.Names)}.", numbers, layout);
    }

    /// <summary>The column that was chosen by its heading alone, with a warning if another could be the time as well.</summary>
    private static int Preferred(int chosen, List<int> candidates, Layout layout, Reading reading)
    {
        if (candidates.FindAll(i => i != chosen).ConvertAll(i => layout.Names[i]) is [var rival, ..] rivals)
        {
            reading.Warn(
                Code.WhichTimeColumn,
                $"The time of {reading.Name} is taken from {Words.Quoted(layout.Names[chosen])}, but could also be in {Words.List(rivals, "or")}.",
                $"Name its column, as in {Mention.TimeColumn.With(Words.Quoted(rival))}.",
                layout.HeaderPlace
            );
        }

        return chosen;
    }

    /// <summary>Whether the numbers only rise, only fall, or are evenly spaced in some other order.</summary>
    private static bool MovesLikeTime(List<Row> sample, int column)
    {
        List<Row> rows = sample.FindAll(row => Cells.IsNumber(row[column]));
        double[] values = new double[rows.Count];
        bool rises = true,
            falls = true,
            isEven = true;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Numeral.Parse(rows[i][column]).Either;
            rises &= i == 0 || values[i] >= values[i - 1];
            falls &= i == 0 || values[i] <= values[i - 1];
        }

        Array.Sort(values);
        for (int i = 2; i < values.Length; i++)
        {
            isEven &= values[i] - values[i - 1] == values[1] - values[0];
        }

        return rises || falls || isEven;
    }

    private static InputException Undecided(string message, List<int> candidates, Layout layout) =>
        new(
            Code.WhichTimeColumn,
            message,
            candidates.Count > 0
                ? $"Name the time, as in {Mention.TimeColumn.With(Words.Quoted(layout.Names[candidates[0]]))}, or head that column \"time\"."
                : $"Add a column of dates, as in 2021-03-11, or of numbers headed \"time\". If there is one, name it with {Mention.TimeColumn}.",
            layout.HeaderPlace
        );
}
